/* periodic-noise, along the lines or as bands across them. */
#include "tools/common/fft.h"
#include "tools/doctor/rules.h"
#include "tools/doctor/tone.h"

/* Limits for a tone's amplitude: as shares of full scale, and as shares of the frame's noise. */
#define WARNING_AMPLITUDE 0.0002
#define ERROR_AMPLITUDE 0.002
#define WARNING_OF_NOISE 0.05
#define ERROR_OF_NOISE 0.7

enum { MAX_SEGMENTS = 96, MAX_LINE_LENGTH = 1 << 15 };

static const char remedy_along[] =
    "The pixel rate over this period is the source's frequency. Filter the supplies, or lock a "
    "switching one to the pixel clock.";
static const char remedy_across[] =
    "The line rate over this period is the source's frequency, or an alias. Look at the supplies' "
    "ripple and the lamp's flicker.";

static afe_rows rows_of(const afe_analysis *analysis, unsigned channel, bool along)
{
    const afe_frame *frame = &analysis->frame;
    const size_t line = afe_frame_line_length(frame);

    return along ? (afe_rows){frame->values + channel, frame->height, frame->width, line,
                              frame->channels}
                 : (afe_rows){frame->values + channel, frame->width, frame->height, frame->channels,
                              line};
}

/* The mean amplitude spectrum, over the middle parts of some of the rows. */
static bool measure_spectrum(const afe_rows *s, afe_spectrum *spectrum, afe_error *error)
{
    const size_t length = s->length < AFE_MAX_SEGMENT ? s->length : AFE_MAX_SEGMENT;
    const size_t stride = afe_stride_for(s->count, MAX_SEGMENTS);
    const size_t taken = (s->count + stride - 1) / stride;
    afe_fft fft;

    if (length < AFE_MIN_SEGMENT)
        return true;
    const bool done = afe_fft_open(&fft, length, error);
    for (size_t row = 0; done && row < s->count; row += stride) {
        for (size_t i = 0; i < length; i++)
            fft.samples[i] = *afe_row_value(s, row, (s->length - length) / 2 + i);
        afe_fft_run_windowed(&fft, length);
        for (size_t bin = 0; bin < fft.bin_count; bin++)
            spectrum->amplitude[bin] += sqrt(afe_fft_power(&fft, bin)) / (double)taken;
    }
    spectrum->count = fft.bin_count;
    spectrum->cycles_per_bin = 1 / (double)fft.size;
    afe_fft_close(&fft);
    return done;
}

static bool lacks_lines(const afe_analysis *analysis)
{
    return analysis->frame.is_stream && analysis->frame.width > MAX_LINE_LENGTH;
}

/*
 * In a single line, a wave may just as well be the scene's, such as an etalon's fringes in a
 * spectrum. So it is never an error there.
 */
static double error_amplitude(const afe_analysis *analysis)
{
    return analysis->frame.height == 1
               ? HUGE_VAL
               : fmax(ERROR_AMPLITUDE * analysis->full_scale, ERROR_OF_NOISE * analysis->noise);
}

static void add_tone(afe_analysis *analysis, const afe_tone *tone, bool along)
{
    const double share = tone->amplitude / analysis->full_scale;
    const double period = 1 / tone->frequency;
    const char *unit = along ? "pixels" : "lines";
    const char *remedy = along ? remedy_along : remedy_across;

    if (lacks_lines(analysis))
        remedy = "If the file has lines, this may be their length: give " AFE_ARG("width") ".";
    afe_add_defect(
        analysis,
        (afe_defect){"periodic-noise", tone->amplitude >= error_amplitude(analysis), remedy, period,
                     unit, .is_repaired = tone->is_removed},
        "a wave with a period of %.4g %s and an amplitude of %.5g, %.2g %% of full scale, "
        "is all over the frame",
        period, unit, tone->amplitude, 100 * share);
}

static bool detect_in_direction(afe_analysis *analysis, bool along, bool *found, afe_error *error)
{
    afe_tone worst = {0};

    for (unsigned channel = 0; channel < analysis->frame.channels; channel++) {
        afe_tone t = {0};
        const afe_rows rows = rows_of(analysis, channel, along);
        if (!afe_find_tone(analysis, &rows, along, &t.frequency, error) ||
            (t.frequency > 0 &&
             !afe_measure_tone(analysis, &rows, &t, error_amplitude(analysis), error)))
            return false;
        worst = t.amplitude > worst.amplitude ? t : worst;
    }

    *found = worst.amplitude / analysis->full_scale >= WARNING_AMPLITUDE &&
             worst.amplitude >= fmax(analysis->scale.step / 2, WARNING_OF_NOISE * analysis->noise);
    if (*found)
        add_tone(analysis, &worst, along);
    return true;
}

bool afe_detect_periodic_noise(afe_analysis *analysis, afe_error *error)
{
    const afe_rows lines = rows_of(analysis, analysis->frame.channels / 2, true);
    const afe_rows columns = rows_of(analysis, analysis->frame.channels / 2, false);
    bool found = false;

    /* A wave along the lines also shows across them, at an alias, so it is reported only once. */
    return measure_spectrum(&lines, &analysis->along, error) &&
           measure_spectrum(&columns, &analysis->across, error) &&
           detect_in_direction(analysis, true, &found, error) &&
           (found || afe_analysis_finding(analysis, "stray-lines") ||
            detect_in_direction(analysis, false, &found, error));
}
