#include "tools/digitize/digitizer.h"

#include "base/quantity.h"
#include "tools/common/truncated.h"

#include <stdlib.h>

#define PLATEAU_TOLERANCE_PERCENT 1.0
#define MIN_PIXELS_FOR_DRIFT 32
#define MIN_SIGNAL_V 0.05 /* the tolerance of a smaller signal is taken of this one */

static const afe_rule off_plateau = {"settling", AFE_SEVERITY_WARNING, "%",
                                     "the samples give another signal than the two plateaus do",
                                     "Move the sampling clocks; " AFE_ARG("sweep") " says where."};
static const afe_rule no_plateau = {
    "no-plateau", AFE_SEVERITY_WARNING, "%",
    "the waveform is still moving at its quietest instants",
    "Lower the pixel rate or the load on the output, and check the probe's bandwidth."};
static const afe_rule clipped = {
    "clipped", AFE_SEVERITY_WARNING, NULL, "a code is at the end of the range",
    "Change the gain or the offset, or check the mode's polarity and coupling."};
static const afe_rule guessed_black = {
    "black-level", AFE_SEVERITY_WARNING, NULL,
    "the waveform does not show which pixels are the dark ones, so the black level is a guess",
    "Capture a whole line, or give " AFE_ARG("black") "; and " AFE_ARG("invert") " if a buffer inverts."};
static const afe_rule missing_pulse = {
    "missing-pulse", AFE_SEVERITY_WARNING, NULL,
    "one reset pulse of a regular series was not found, so its pixel is left out",
    "Sample faster, or give " AFE_ARG("pixel_rate") " and " AFE_ARG("phase") "."};
static const afe_rule doubtful_resets = {
    "pixel-rate", AFE_SEVERITY_WARNING, NULL,
    "the pulses taken for resets may be a clock's feedthrough or a pattern in the scene",
    "Name the " AFE_ARG("sensor") ", or give " AFE_ARG("pixel_rate") "."};
static const afe_rule paused = {
    "clock-pause", AFE_SEVERITY_WARNING, NULL,
    "the steps between pixels shift in time, as after a pause, whose length is counted as pixels",
    "Cut the waveform to one line, or discard the repeated codes before that time."};
static const afe_rule gaps = {"gaps", AFE_SEVERITY_WARNING, "samples",
                              "the waveform has samples with no value, which are bridged",
                              "If they were out of the oscilloscope's range, widen it."};

/* A `sign` of 1 turns clock edges into sampling times, and -1 does the reverse. */
static afe_sample_times add_apertures(afe_sample_times sample_times, afe_apertures apertures,
                                      double sign)
{
    return (afe_sample_times){sample_times.reference_s +
                                  sign * (double)apertures.reference_ps * 1e-12,
                              sample_times.video_s + sign * (double)apertures.video_ps * 1e-12};
}

/*
 * Tries every value of the delay register, for the one that samples closest to the best times. A
 * tie goes to the value that changes the lowest bits, which leaves the other fields alone.
 */
static void choose_delays(afe_digitizer *d)
{
    afe_model *chip = d->converter.board.chip;
    const afe_frontend_class *frontend = chip->part->frontend;
    const unsigned current = afe_frontend_register(chip, frontend->delay_slot);
    double min_error_s = HUGE_VAL;

    for (unsigned change = 0; change < 1U << frontend->register_bits; change++) {
        frontend->store(chip, frontend->delay_slot, current ^ change);
        const afe_sample_times at = add_apertures(d->edges, frontend->apertures(chip), 1);
        const double error_s = fabs(at.reference_s - d->sweep.best.reference_s) +
                               fabs(at.video_s - d->sweep.best.video_s);
        d->best_delays = error_s < min_error_s ? (int)(current ^ change) : d->best_delays;
        min_error_s = fmin(min_error_s, error_s);
    }
    frontend->store(chip, frontend->delay_slot, current);
}

/* Sets the clock edges: as requested, or else where the chip samples at the best times. */
static bool place_edges(afe_digitizer *d, afe_error *error)
{
    const afe_sample_times given = d->setup.edges;
    const char *mismatch = afe_wave_converter_mismatch(&d->converter);
    const afe_quantity_text period = afe_format_quantity(d->clock.period_s, "s");

    if (!d->clock.has_resets && isnan(given.reference_s) && mismatch)
        return afe_fail(
            error, "the waveform has no reset pulses, so %s; change the mode, or give %s", mismatch,
            d->setup.sensor ? AFE_ARG("reference") : AFE_ARG("sensor") " or " AFE_ARG("reference"));
    if (fabs(given.reference_s) > 2 * d->clock.period_s ||
        fabs(given.video_s) > 2 * d->clock.period_s)
        return afe_fail(error, "%s and %s count from a pixel's start, and a pixel lasts %s",
                        AFE_ARG("reference"), AFE_ARG("video"), period.text);

    d->best_edges = add_apertures(d->sweep.best, d->converter.apertures, -1);
    d->edges =
        (afe_sample_times){isnan(given.reference_s) ? d->best_edges.reference_s : given.reference_s,
                           isnan(given.video_s) ? d->best_edges.video_s : given.video_s};
    d->sample_times = add_apertures(d->edges, d->converter.apertures, 1);
    d->best_delays = -1;
    if (d->setup.chip->part->frontend->delay_slot)
        choose_delays(d);
    return true;
}

/* Unless asked for a black level, the chip gets the waveform of a held output as it is. */
static bool find_black(afe_digitizer *d, afe_error *error)
{
    const afe_digitizer_setup *setup = &d->setup;
    const bool is_given = !isnan(setup->black_v);
    const bool is_below_ground = setup->hints.is_inverted && d->wave->highest_v <= 0;

    if (d->clock.has_resets || (setup->sensor && setup->hints.sensor->has_reference) ||
        !isnan(setup->edges.reference_s))
        return !is_given ||
               afe_fail(error, AFE_ARG("black") " is for pixels with no reference level");
    d->has_black = is_given || setup->sensor || is_below_ground;
    return !d->has_black || afe_find_black_level(&d->black, d->clock, d->sweep.best.video_s,
                                                 &setup->hints, setup->black_v, error);
}

static bool prepare(afe_digitizer *d, afe_error *error)
{
    const afe_digitizer_setup *setup = &d->setup;

    if (!afe_trace_open(&d->trace, d->wave, error) ||
        !afe_pixel_clock_find(&d->clock, &d->trace, &setup->hints, error) ||
        !afe_sweep_run(&d->sweep, d->wave, d->clock, error)) {
        afe_error_prefix(error, d->wave->names[d->wave->channel]);
        return false;
    }
    return afe_wave_converter_open(&d->converter, setup->chip, setup->sensor, &setup->config,
                                   setup->model, d->clock.period_s, error) &&
           find_black(d, error) && place_edges(d, error);
}

afe_digitizer *afe_digitizer_open(afe_wave *wave, const afe_digitizer_setup *setup,
                                  afe_error *error)
{
    afe_digitizer *digitizer = calloc(1, sizeof *digitizer);

    if (digitizer) {
        digitizer->setup = *setup;
        digitizer->wave = wave;
    }
    if (digitizer ? prepare(digitizer, error) : afe_fail_memory(error))
        return digitizer;
    afe_digitizer_close(digitizer);
    return NULL;
}

void afe_digitizer_close(afe_digitizer *digitizer)
{
    if (digitizer) {
        afe_wave_converter_close(&digitizer->converter);
        afe_trace_close(&digitizer->trace);
    }
    free(digitizer);
}

/* Runs one line of pixels through the chip, and passes the codes to the sink. */
static void convert(afe_digitizer *d, const afe_pixel *pixels, size_t count, afe_sample_sink sink)
{
    const afe_format *format = &d->converter.plan.format;
    const uint16_t *codes = afe_wave_converter_run(&d->converter, pixels, count);

    for (size_t i = 0; i < count * format->channel_count; i++, d->sample_count++) {
        const afe_pixel *pixel = &pixels[i / format->channel_count];
        const uint64_t number = d->pixel_count + i / format->channel_count;
        const uint8_t channel = (uint8_t)afe_wave_converter_channel(&d->converter, i);
        const bool is_striped =
            format->channel_count == 1 && afe_wave_converter_channel(&d->converter, 1) !=
                                              afe_wave_converter_channel(&d->converter, 0);
        const afe_sample sample = {.time_ps = afe_seconds_to_ps(pixel->time_s),
                                   .column = (int64_t)(is_striped ? number / 3 : number),
                                   .code = codes[i],
                                   .channel = channel,
                                   .colour = channel};

        d->lowest_code =
            d->sample_count == 0 || codes[i] < d->lowest_code ? codes[i] : d->lowest_code;
        d->highest_code = codes[i] > d->highest_code ? codes[i] : d->highest_code;
        if (number < AFE_KEPT_CODES && i % format->channel_count == 0)
            d->first_codes[number] = codes[i];
        if (codes[i] == 0 || codes[i] == (1U << format->bits) - 1)
            afe_flag(&d->findings, &clipped, sample.time_ps);
        sink.take(sink.context, &sample);
    }
    d->pixel_count += count;
}

/* Gives the chip's two levels for a pixel, and returns its signal. */
static double sample_pixel(const afe_digitizer *d, double start_s, afe_sample_times at,
                           afe_pixel *pixel)
{
    const afe_hookup *hookup = &d->converter.board.hookup;
    const double video_v = d->sweep.sign * afe_wave_at(d->wave, start_s + at.video_s);
    const double reference_v = d->has_black
                                   ? d->black.volts
                                   : d->sweep.sign * afe_wave_at(d->wave, start_s + at.reference_s);
    const double signal_v = (d->has_black ? d->black.polarity : -1) * (video_v - reference_v);

    *pixel = (afe_pixel){start_s + at.video_s, (float)reference_v, (float)video_v};
    if (d->has_black && !hookup->buffer.is_absent) {
        /* A buffer of unity gain moves black to where the chip needs it. */
        pixel->reference_v = hookup->black_v + hookup->buffer.lift_v;
        pixel->video_v = pixel->reference_v + hookup->polarity * (float)signal_v;
    }
    return signal_v;
}

static void collect_findings(afe_digitizer *d, double best_signal_v)
{
    afe_findings *from_chip = &d->converter.board.chip->findings;

    /* The chip's times and counts refer to the simulated clocks, and not to the waveform. */
    for (size_t i = 0; i < from_chip->count; i++) {
        from_chip->items[i].first_time_ps = AFE_NO_TIME;
        from_chip->items[i].count = 1;
    }
    afe_findings_merge(&d->findings, from_chip);
    afe_findings_merge(&d->findings, &d->converter.findings);
    if (d->clock.has_resets) {
        const double percent_per_v = 100 / fmax(fabs(best_signal_v), MIN_SIGNAL_V);
        const double drift_v = fmax(afe_sweep_drift_v(&d->sweep, d->sweep.best.reference_s),
                                    afe_sweep_drift_v(&d->sweep, d->sweep.best.video_s));

        afe_check_range(&d->findings, &off_plateau, AFE_NO_TIME,
                        fabs(d->signal_v - best_signal_v) * percent_per_v, 0,
                        PLATEAU_TOLERANCE_PERCENT);
        /* In the mean of only a few pixels, the oscilloscope's noise would pass for drift. */
        if (d->sweep.pixel_count >= MIN_PIXELS_FOR_DRIFT)
            afe_check_range(&d->findings, &no_plateau, AFE_NO_TIME, drift_v * percent_per_v, 0,
                            PLATEAU_TOLERANCE_PERCENT);
    }
    if (d->clock.has_doubtful_resets)
        afe_flag(&d->findings, &doubtful_resets, AFE_NO_TIME);
    if (d->black.is_guess)
        afe_flag(&d->findings, &guessed_black, AFE_NO_TIME);
    afe_check_range(&d->findings, &gaps, AFE_NO_TIME, (double)d->wave->gaps, 0, 0);
    if (d->wave->is_cut)
        afe_flag_truncated(&d->findings, afe_seconds_to_ps(d->wave->end_s));
}

/* `last_s` is infinite for the first pixel. */
static void check_spacing(afe_digitizer *d, double last_s, double start_s)
{
    const double periods = (start_s - last_s) / d->clock.period_s;

    if (fabs(periods - 2) < 0.1)
        afe_flag(&d->findings, &missing_pulse, afe_seconds_to_ps(start_s - d->clock.period_s));
    if (!d->clock.has_resets && isfinite(periods) && fabs(periods - 1) > AFE_MAX_STEP_JITTER)
        afe_flag(&d->findings, &paused, afe_seconds_to_ps(start_s));
}

bool afe_digitizer_run(afe_digitizer *digitizer, afe_sample_sink sink, afe_error *error)
{
    afe_digitizer *d = digitizer;
    afe_pixel_clock clock = d->clock;
    afe_pixel pixels[AFE_LINE_PIXELS];
    double best_signal_v = 0;
    double start_s = 0;
    double last_s = -HUGE_VAL;

    for (size_t count = AFE_LINE_PIXELS; count == AFE_LINE_PIXELS;) {
        for (count = 0; count < AFE_LINE_PIXELS && afe_pixel_clock_next(&clock, &start_s);
             count++) {
            afe_pixel best;
            check_spacing(d, last_s, start_s);
            last_s = start_s;
            best_signal_v += sample_pixel(d, start_s, d->sweep.best, &best);
            d->signal_v += sample_pixel(d, start_s, d->sample_times, &pixels[count]);
        }
        if (!afe_context_continue(&d->setup.context, error))
            return false;
        if (count > 0)
            convert(d, pixels, count, sink);
    }
    d->signal_v /= (double)d->pixel_count;
    collect_findings(d, best_signal_v / (double)d->pixel_count);
    return true;
}
