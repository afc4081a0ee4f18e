#include "tools/measure/record.h"

#include "base/median.h"
#include "tools/common/fft.h"

#include <math.h>
#include <stdlib.h>

/* Noise distorts the histogram for this many standard deviations from each end of the input. */
#define END_SIGMAS 4.0

/* With fewer samples per code, some codes are missing by chance. */
#define MIN_HITS 16.0

/* An INL over this share of the codes covered is blamed on the input. */
#define MAX_INL_SHARE 0.05

/* The chance that some code's error exceeds the stated uncertainty. */
#define RISK 0.05

/* A DNL that is less certain than this, and than half of itself, gets a warning. */
#define MAX_UNCERTAINTY_LSB 0.5

#define MAX_CLIPPED_PERCENT 2

static const afe_rule missing = {
    "missing-codes", AFE_SEVERITY_ERROR, "codes", "some codes never came",
    "Decouple the ADC's references and keep to its clock rate; 'afekit doctor' tells a stuck bit."};
static const afe_rule short_record = {
    "short-record", AFE_SEVERITY_WARNING, "samples a code",
    "the record is too short for DNL, INL and missing codes, which are left out",
    "Take more samples, or cover fewer codes."};
static const afe_rule within_noise = {
    "uncertain-dnl", AFE_SEVERITY_WARNING, "LSB",
    "the DNL's uncertainty is too large to tell a good converter from a bad one",
    "Take more samples: four times as many halve it."};
static const afe_rule few_phases = {
    "few-phases", AFE_SEVERITY_WARNING, "LSB",
    "the samples keep falling on the same points of the sine, so there is no DNL or INL",
    "Choose a frequency that is no simple fraction of the sample rate."};
static const afe_rule not_straight = {
    "input-shape", AFE_SEVERITY_WARNING, "LSB",
    "the INL is so large that it is more likely the input's",
    "Keep to whole sweeps of a straight ramp, with no rest at either end."};
static const afe_rule clipped = {"clipped-input", AFE_SEVERITY_WARNING, "%",
                                 "the sine is clipped, and SINAD leaves those samples out",
                                 "That suits DNL and INL. For SINAD, keep just under full scale."};

/* Makes the frame one line of codes. Two's complement becomes offset binary. */
static bool convert_to_codes(afe_frame *frame, unsigned bits, afe_error *error)
{
    const size_t count = frame->width * frame->height * frame->pages;
    unsigned width = 8;

    for (size_t i = 0; i < count; i++)
        frame->values[i] = frame->values[i * frame->channels + frame->channels / 2];
    frame->width = count;
    frame->height = frame->pages = frame->channels = 1;
    for (size_t i = 0; frame->word_bits == 0 && i < count; i++) {
        const float value = frame->values[i];
        if (value != floorf(value) || value < INT16_MIN || value > INT16_MAX)
            return afe_fail(error, "its values are not codes of up to 16 bits, as %g shows",
                            (double)value);
        while ((value < 0 ? -value - 1 : value) >= (float)(1 << (width - 1)))
            width += 2;
    }
    if (frame->word_bits)
        return true;

    width = bits > width ? bits : width;
    for (size_t i = 0; i < count; i++)
        frame->values[i] += (float)(1 << (width - 1));
    frame->word_bits = 16;
    return true;
}

static double level_of_ramp(const void *context, uint64_t samples)
{
    (void)context;
    return (double)samples;
}

typedef struct sorted_levels {
    const double *levels;
    size_t count;
} sorted_levels;

/* The sorted samples of the fitted sine give its distribution, so the cycles need not be whole. */
static double level_of_sine(const void *context, uint64_t samples)
{
    const sorted_levels *s = context;
    return s->levels[samples < s->count ? samples : s->count - 1];
}

static int compare_levels(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/*
 * Leaves out a margin at each end that the input does not overdrive. A sine gets twice the margin,
 * because its samples crowd at its peaks.
 */
static void measure_between_ends(afe_record *r, afe_level_fn *level_of, const void *context)
{
    const unsigned top = afe_top_code(&r->scale);
    const unsigned margin = 1 + (unsigned)fmin(top, END_SIGMAS * (1 + r->is_sine) * r->noise_lsb);
    unsigned lowest = 0;
    unsigned highest = top;

    while (r->histogram[lowest] == 0)
        lowest++;
    while (r->histogram[highest] == 0)
        highest--;
    const bool overdrives = !r->is_sine || r->sine.amplitude >= top / 2.0 + margin;
    const unsigned first = lowest == 0 && overdrives ? 1 : lowest + margin;
    const unsigned cut = highest == top && overdrives ? 1 : margin;
    afe_measure_linearity(&r->linearity, r->histogram, first, highest > cut ? highest - cut : 0,
                          level_of, context);
}

/*
 * The rms noise, from second differences, whose variance is 6 times that of the noise. Their median
 * sets a limit that leaves out the returns of a sawtooth. The median itself cannot resolve noise
 * under one code, so the result is the rms of the rest.
 */
static double noise_of_ramp(const uint16_t *codes, size_t count, double *curvatures)
{
    double squares = 0;
    double taken = 0;

    for (size_t i = 2; i < count; i++)
        curvatures[i - 2] = abs(codes[i] - 2 * codes[i - 1] + codes[i - 2]);
    const double limit = 8 * (afe_median(curvatures, count - 2) + 1);
    for (size_t i = 0; i + 2 < count; i++) {
        squares += curvatures[i] < limit ? curvatures[i] * curvatures[i] : 0;
        taken += curvatures[i] < limit;
    }
    return sqrt(squares / taken / 6);
}

static bool measure_codes(afe_record *r, const uint16_t *codes, double *levels, afe_error *error)
{
    if (!r->is_sine) {
        r->noise_lsb = noise_of_ramp(codes, r->count, levels);
        measure_between_ends(r, level_of_ramp, NULL);
        return r->linearity.count > 0 || afe_fail(error, "it covers too few codes for a ramp");
    }
    if (!afe_fit_sine(&r->sine, codes, r->count, r->scale.bits, error))
        return false;

    double widest_gap = 0;
    r->noise_lsb = r->sine.residual;
    for (size_t i = 0; i < r->count; i++)
        levels[i] = afe_sine_at(&r->sine, i);
    qsort(levels, r->count, sizeof *levels, compare_levels);
    for (size_t i = 1; i < r->count; i++)
        widest_gap = fmax(widest_gap, levels[i] - levels[i - 1]);
    /* Evenly spread phases leave gaps of 2 pi amplitude / count. Allow about six times that. */
    if (widest_gap > fmax(1, 40 * r->sine.amplitude / (double)r->count))
        afe_flag_value(&r->findings, &few_phases, AFE_NO_TIME, widest_gap, 1);
    else
        measure_between_ends(r, level_of_sine, &(sorted_levels){levels, r->count});
    return true;
}

/* A sine passes the middle codes fastest, and gives them the fewest samples. */
static double fewest_hits(const afe_record *r)
{
    return r->is_sine ? (double)r->count / (AFE_PI * r->sine.amplitude)
                      : r->linearity.hits_per_code;
}

/*
 * With n samples a code and s LSB of white noise, the place of one edge has a variance of
 * s / (n sqrt(pi)). A code's width has twice that, but no more than that of a Poisson count. INL
 * adds the variance of the ends. The worst of many codes lies `sigmas` out, on either side. Small
 * counts have a longer tail than a normal distribution, which `skew` allows for.
 */
static void estimate_uncertainty(afe_record *r)
{
    const afe_linearity *l = &r->linearity;
    const double hits = fewest_hits(r);
    const double sigmas = sqrt(2 * log(2 * (double)l->count / RISK));
    const double skew = sigmas * sigmas / (6 * hits);
    const double two_edges = 2 * r->noise_lsb / sqrt(AFE_PI);
    const double widest = fmax(1, 1 + l->dnl_max - sigmas * sqrt(fmin(1, two_edges) / hits));

    r->is_short = hits < MIN_HITS;
    r->dnl_uncertainty_lsb = sigmas * sqrt(fmin(widest, two_edges) / hits) + skew;
    r->inl_uncertainty_lsb = sigmas * sqrt(two_edges / hits) + skew;
}

static void add_findings(afe_record *r)
{
    const afe_linearity *l = &r->linearity;
    const double at_ends = r->histogram[0] + r->histogram[afe_top_code(&r->scale)];

    if (r->is_sine)
        afe_check_range(&r->findings, &clipped, AFE_NO_TIME, 100 * at_ends / (double)r->count, 0,
                        MAX_CLIPPED_PERCENT);
    if (l->count == 0)
        return;
    afe_check_range(&r->findings, &short_record, AFE_NO_TIME, fewest_hits(r), MIN_HITS, HUGE_VAL);
    if (r->is_short)
        return;
    afe_check_range(&r->findings, &missing, AFE_NO_TIME, (double)l->missing_codes, 0, 0);
    afe_check_range(&r->findings, &within_noise, AFE_NO_TIME, r->dnl_uncertainty_lsb, 0,
                    fmax(MAX_UNCERTAINTY_LSB, fmax(l->dnl_max, -l->dnl_min) / 2));
    if (!r->is_sine)
        afe_check_range(&r->findings, &not_straight, AFE_NO_TIME, fmax(l->inl_max, -l->inl_min), 0,
                        fmax(4, MAX_INL_SHARE * (double)l->count));
}

afe_record *afe_measure_record(afe_frame *frame, unsigned bits, bool is_sine, afe_error *error)
{
    if (!convert_to_codes(frame, bits, error))
        return NULL;

    afe_record *r = calloc(1, sizeof *r);
    uint16_t *codes = calloc(frame->width, sizeof *codes);
    double *levels = calloc(frame->width, sizeof *levels);
    bool done = ((r && codes && levels) || afe_fail_memory(error)) &&
                (frame->width > 2 || afe_fail(error, "it has too few samples"));
    if (done) {
        r->is_sine = is_sine;
        r->count = frame->width;
        r->scale = afe_find_scale(frame, bits, r->histogram);
        for (size_t i = 0; i < r->count; i++)
            codes[i] = (uint16_t)afe_code_of(&r->scale, (double)frame->values[i]);
        done = measure_codes(r, codes, levels, error);
    }
    free(codes);
    free(levels);
    if (!done) {
        free(r);
        return NULL;
    }
    if (r->linearity.count > 0)
        estimate_uncertainty(r);
    add_findings(r);
    return r;
}
