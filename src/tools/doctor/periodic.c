/* periodic-noise, along the lines or as bands across them. */
#include "tools/common/fft.h"
#include "tools/doctor/rules.h"
#include "tools/doctor/tone.h"

/* In amplitude, of full scale. */
#define WARNING_SIZE 0.0002
#define ERROR_SIZE 0.002
#define WARNING_OF_NOISE 0.05
#define ERROR_OF_NOISE 0.7

enum { MOST_STRETCHES = 96, LONGEST_LINE = 1 << 15 };

static afe_strands strands_of(const afe_exam *exam, unsigned channel, bool along)
{
    const afe_frame *frame = &exam->frame;
    const size_t line = afe_frame_line_length(frame);

    return along ? (afe_strands){frame->values + channel, frame->height, frame->width, line,
                                 frame->channels}
                 : (afe_strands){frame->values + channel, frame->width, frame->height,
                                 frame->channels, line};
}

static bool measure_spectrum(const afe_strands *s, afe_spectrum *spectrum, afe_error *error)
{
    const size_t length = s->length < AFE_LONGEST_STRETCH ? s->length : AFE_LONGEST_STRETCH;
    const size_t stride = afe_stride_for(s->count, MOST_STRETCHES);
    const size_t taken = (s->count + stride - 1) / stride;
    afe_fft fft;

    if (length < AFE_SHORTEST_STRETCH)
        return true;
    const bool done = afe_fft_open(&fft, length, error);
    for (size_t strand = 0; done && strand < s->count; strand += stride) {
        for (size_t i = 0; i < length; i++)
            fft.samples[i] = *afe_strand_value(s, strand, (s->length - length) / 2 + i);
        afe_fft_run_windowed(&fft, length);
        for (size_t bin = 0; bin < fft.bin_count; bin++)
            spectrum->amplitude[bin] += sqrt(afe_fft_power(&fft, bin)) / (double)taken;
    }
    spectrum->count = fft.bin_count;
    spectrum->cycles_per_bin = 1 / (double)fft.size;
    afe_fft_close(&fft);
    return done;
}

static bool examine_direction(afe_exam *exam, bool along, bool *found_any, afe_error *error)
{

    afe_tone worst = {0};

    for (unsigned channel = 0; channel < exam->frame.channels; channel++) {
        afe_tone t = {0};
        const afe_strands strands = strands_of(exam, channel, along);
        if (!afe_find_tone(exam, &strands, along, &t.frequency, error) ||
            (t.frequency > 0 &&
             !afe_measure_tone(exam, &strands, &t, WARNING_SIZE * exam->full_scale, error)))
            return false;
        worst = t.amplitude > worst.amplitude ? t : worst;
    }

    static const char *const remedies[] = {
        "The line rate over this period is the source's frequency, or an alias. Look at the "
        "supplies' ripple and the lamp's flicker.",
        "The pixel rate over this period is the source's frequency. Filter the supplies, or lock a "
        "switching one to the pixel clock."};
    const bool lacks_lines = exam->frame.is_stream && exam->frame.width > LONGEST_LINE;
    const double share = worst.amplitude / exam->full_scale;
    *found_any = share >= WARNING_SIZE &&
                 worst.amplitude >= fmax(exam->scale.step / 2, WARNING_OF_NOISE * exam->noise);
    if (*found_any)
        afe_diagnose(
            exam, (afe_verdict){"periodic-noise",
                                share >= ERROR_SIZE &&
                                    worst.amplitude >= ERROR_OF_NOISE * exam->noise && !lacks_lines,
                                lacks_lines
                                ? "If the file has lines, this may be their length: give " AFE_ARG("width") "." : remedies[along], 1 / worst.frequency,
                                      along ? "pixels" : "lines", worst.is_removed},
                                "a wave with a period of %.4g %s and an amplitude of %.5g, %.2g %% "
                                "of full scale, is "
                                "all over the frame",
                                1 / worst.frequency, along ? "pixels" : "lines", worst.amplitude,
                                100 * share);
    return true;
}

bool afe_examine_periodic(afe_exam *exam, afe_error *error)
{
    const afe_strands lines = strands_of(exam, exam->frame.channels / 2, true);
    const afe_strands columns = strands_of(exam, exam->frame.channels / 2, false);

    bool found = false;

    /* A wave along the lines shows across them too, at an alias. */
    return measure_spectrum(&lines, &exam->along, error) &&
           measure_spectrum(&columns, &exam->across, error) &&
           examine_direction(exam, true, &found, error) &&
           (found || examine_direction(exam, false, &found, error));
}
