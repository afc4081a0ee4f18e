#include "tools/measure/transfer.h"

#include "tools/measure/emva.h"

#include <math.h>

#define UNKNOWN ((afe_estimate){(double)NAN, (double)NAN})

/* A gain is given if its uncertainty is under this share of it. */
#define MAX_GAIN_UNCERTAINTY 0.5

/* Over fewer standard deviations of the darkest noise, the levels differ by that noise alone. */
#define MIN_SPAN_SIGMAS 16.0

/* Points are off the line if both their misfit and the gain's relative uncertainty exceed these. */
#define MAX_MISFIT 3.0
#define MAX_MISFIT_UNCERTAINTY 0.05

/* Light that could explain all of the darkest noise is next to none under this share of the top. */
#define MAX_DARK_LIGHT 0.03

/* A level with this share of an uneven scene's pixels is the floor between a spectrum's lines. */
#define MIN_FLOOR_SHARE 0.15

static const afe_rule no_gain = {
    "no-shot-noise", AFE_SEVERITY_WARNING, NULL,
    "the noise does not rise clearly with the level, so there is no gain",
    "Give exposures from dark to over half of saturation, and more of them, under a steady light."};
static const afe_rule off_line = {
    "not-shot-noise", AFE_SEVERITY_WARNING, "standard deviations",
    "the variance is no straight line against the level, so there is no gain",
    "Keep the light and the settings steady, and turn off smoothing, gamma and compression."};
static const afe_rule no_black = {
    "no-black", AFE_SEVERITY_WARNING, NULL,
    "no pixel is known to be unlit, so dark noise, saturation and dynamic range are left out",
    "Give exposures without light by " AFE_ARG("dark") ", or name the " AFE_ARG("sensor") "."};
static const afe_rule assumed_black = {
    "assumed-black", AFE_SEVERITY_UNDECIDABLE, NULL,
    "the darkest pixels are taken to be unlit; if they had light, the dark noise is too high",
    "To be sure, give exposures without light by " AFE_ARG("dark") ", or name the " AFE_ARG("sensor") "."};
static const afe_rule clipped_black = {
    "clipped-black", AFE_SEVERITY_WARNING, "%",
    "dark pixels are clipped, so dark noise and dynamic range are left out",
    "Move the offset into the converter's range."};
static const afe_rule too_quiet = {
    "dark-noise-unresolved", AFE_SEVERITY_WARNING, NULL,
    "the dark noise is lost in the steps between codes, so it and dynamic range are left out",
    "Raise the gain, or take more bits."};
static const afe_rule unsaturated = {
    "no-saturation", AFE_SEVERITY_WARNING, NULL,
    "the noise still rises at the brightest level, so saturation and dynamic range are left out",
    "Add brighter exposures, until some pixels are clipped."};

static afe_estimate divide(afe_estimate a, afe_estimate b)
{
    const double ratio = a.value / b.value;

    return (afe_estimate){ratio, ratio * hypot(a.uncertainty / a.value, b.uncertainty / b.value)};
}

static double span_of(const afe_transfer_curve *c, size_t count)
{
    return fabs(c->points[count - 1].level - c->points[0].level);
}

static void take_gain(afe_transfer *t)
{
    const afe_transfer_curve *c = &t->curve;

    if (c->fitted < 2 || !(c->gain.uncertainty < MAX_GAIN_UNCERTAINTY * c->gain.value) ||
        span_of(c, c->fitted) < MIN_SPAN_SIGMAS * sqrt(c->points[0].variance)) {
        afe_flag(&t->findings, &no_gain, AFE_NO_TIME);
        return;
    }
    if (c->misfit > MAX_MISFIT && c->gain.uncertainty > MAX_MISFIT_UNCERTAINTY * c->gain.value) {
        afe_flag_value(&t->findings, &off_line, AFE_NO_TIME, c->misfit, MAX_MISFIT);
        return;
    }
    t->gain_dn_per_e = c->gain;
    t->gain_e_per_dn = divide((afe_estimate){1, 0}, c->gain);
}

/* The darkest pixels of all pairs, or none if they may well be lit. */
static afe_noise guess_unlit(const afe_transfer *t, const afe_exposures *e)
{
    const afe_transfer_curve *c = &t->curve;
    const afe_pair_noise *const last = e->pairs + e->pair_count;
    const size_t end = c->polarity < 0;
    const afe_pair_noise *darkest = e->pairs;
    afe_noise unlit = {0};

    for (const afe_pair_noise *p = e->pairs; p < last; p++) {
        if (p->ends[end].degrees > 0 &&
            c->polarity * (p->ends[end].level - darkest->ends[end].level) < 0)
            darkest = p;
    }
    const afe_noise *bottom = &darkest->ends[end];
    for (const afe_pair_noise *p = e->pairs; p < last; p++) {
        if (fabs(p->ends[end].level - bottom->level) <= 2 * sqrt(bottom->variance))
            afe_noise_merge(&unlit, &p->ends[end]);
    }

    const bool is_floor =
        darkest->end_shares[end] >= MIN_FLOOR_SHARE &&
        fabs(darkest->ends[!end].level - bottom->level) > span_of(c, c->count) / 4;
    const double most_light = unlit.variance / t->gain_dn_per_e.value;
    return is_floor || most_light <= MAX_DARK_LIGHT * span_of(c, c->count) ? unlit : (afe_noise){0};
}

static void take_dark_noise(afe_transfer *t, const afe_noise *unlit, bool is_codes)
{
    if (100 * unlit->clipped_share > AFE_MAX_PERCENT_CLIPPED) {
        afe_flag_value(&t->findings, &clipped_black, AFE_NO_TIME, 100 * unlit->clipped_share,
                       AFE_MAX_PERCENT_CLIPPED);
        return;
    }
    if (unlit->variance <= (is_codes ? AFE_MIN_DARK_VARIANCE : 0)) {
        afe_flag(&t->findings, &too_quiet, AFE_NO_TIME);
        return;
    }
    const double noise = sqrt(unlit->variance);
    const double analog = sqrt(unlit->variance - (is_codes ? AFE_QUANTIZATION_VARIANCE : 0));

    t->dark_noise_dn = (afe_estimate){noise, 2 * noise / sqrt(2 * unlit->degrees)};
    t->dark_noise_e = divide((afe_estimate){analog, t->dark_noise_dn.uncertainty * noise / analog},
                             t->gain_dn_per_e);
}

/* The noise collapses somewhere between the saturated point and the one before it. */
static void take_saturation(afe_transfer *t)
{
    const afe_noise *full = &t->curve.points[t->curve.saturated];

    t->saturation_dn =
        (afe_estimate){fabs(full->level - t->black_dn), fabs(full->level - full[-1].level)};
    t->saturation_e = divide(t->saturation_dn, t->gain_dn_per_e);

    /* EMVA 1288 adds half an electron to the noise, for the shot noise of the faintest signal. */
    const afe_estimate range =
        divide(t->saturation_dn, (afe_estimate){t->dark_noise_dn.value + t->gain_dn_per_e.value / 2,
                                                t->dark_noise_dn.uncertainty});
    t->dynamic_range_db =
        (afe_estimate){20 * log10(range.value), -20 * log10(1 - range.uncertainty / range.value)};
}

void afe_measure_transfer(afe_transfer *transfer, const afe_exposures *exposures)
{
    afe_transfer *t = transfer;
    afe_noise unlit = exposures->unlit;

    *t = (afe_transfer){.black_dn = (double)NAN};
    t->gain_dn_per_e = t->gain_e_per_dn = t->dark_noise_dn = t->dark_noise_e = UNKNOWN;
    t->saturation_dn = t->saturation_e = t->dynamic_range_db = UNKNOWN;
    afe_fit_transfer_curve(&t->curve, exposures);
    take_gain(t);

    const bool has_gain = !isnan(t->gain_dn_per_e.value);
    if (unlit.degrees == 0) {
        unlit = has_gain ? guess_unlit(t, exposures) : unlit;
        afe_flag(&t->findings, unlit.degrees > 0 ? &assumed_black : &no_black, AFE_NO_TIME);
    }
    if (unlit.degrees > 0) {
        t->black_dn = unlit.level;
        take_dark_noise(t, &unlit, exposures->are_codes);
    }
    if (has_gain && t->curve.saturated == t->curve.count)
        afe_flag(&t->findings, &unsaturated, AFE_NO_TIME);
    else if (has_gain)
        take_saturation(t);
}
