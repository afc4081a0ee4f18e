/*
 * periodic-noise, along the lines or as bands across them. A scene's patterns are in some places,
 * and interference is everywhere: so each frequency is judged by the stretches where it is weakest.
 */
#include "analysis/doctor/rules.h"
#include "analysis/doctor/tone.h"
#include "analysis/fft.h"

#include <float.h>

#define WEAK_SHARE 0.25

/* In power, over the frequencies around it. Pixels' own gains make peaks that every line shares. */
#define LEAST_PROMINENCE 12.0
#define LEAST_SHARED_PROMINENCE 30.0

/* In amplitude, of full scale. */
#define WARNING_SIZE 0.0002
#define ERROR_SIZE 0.002

/* Shorter periods are those of odd and even pixels, and of mosaics. */
#define SHORTEST_PERIOD 2.2

/* Steps are cut down to this many times their median, which takes a scene's edges out. */
#define STEP_LIMIT 3.0

enum {
    SHORTEST = 32,
    LONGEST = 2048,
    MOST_STRETCHES = 96,
    FEWEST_CYCLES = 5,
    GUARD = 3,
    REACH = 16
};

typedef struct search {
    afe_exam *exam;
    afe_strands strands;
    size_t stretch;
    size_t versus; /* how far on the strand lies that is subtracted from each; 0 for none */
    afe_fft fft;
    float *powers; /* of each stretch */
    double weak[AFE_EXAM_BINS];
} search;

static void load_steps(search *s, size_t strand, size_t first)
{
    const size_t pitch = afe_pitch(s->exam);
    const size_t count = s->stretch - pitch;
    float *samples = s->fft.samples;

    for (size_t i = 0; i < s->stretch; i++)
        samples[i] =
            *afe_strand_value(&s->strands, strand, first + i) -
            (s->versus ? *afe_strand_value(&s->strands, strand + s->versus, first + i) : 0);
    for (size_t i = 0; i < count; i++) {
        samples[i] = samples[i + pitch] - samples[i];
        s->exam->samples[i] = fabs((double)samples[i]);
    }

    const float limit =
        (float)fmax(STEP_LIMIT * afe_median(s->exam->samples, count), s->exam->noise);
    for (size_t i = 0; i < count; i++)
        samples[i] = fmaxf(-limit, fminf(limit, samples[i]));
    afe_fft_run_windowed(&s->fft, count);
}

static void find_weak_powers(search *s)
{
    const size_t places = 1 + (s->strands.length - s->stretch / 2) / s->stretch;
    const size_t total = (s->strands.count - s->versus) * places;
    const size_t stride = afe_stride_for(total, MOST_STRETCHES);
    size_t count = 0;

    for (size_t i = 0, taken = 0; i < total; i += stride, taken++) {
        const size_t place = taken % places;
        load_steps(s, i / places,
                   place * (s->strands.length - s->stretch) / (places > 1 ? places - 1 : 1));
        double sum = 0;
        for (size_t bin = 0; bin < s->fft.bin_count; bin++)
            sum += (double)(s->powers[bin * MOST_STRETCHES + count] =
                                (float)afe_fft_power(&s->fft, bin));
        count += sum > 0; /* else it is clipped */
    }
    for (size_t bin = 0; bin < s->fft.bin_count; bin++) {
        for (size_t i = 0; i < count; i++)
            s->exam->samples[i] = (double)s->powers[bin * MOST_STRETCHES + i];
        s->weak[bin] = afe_quantile(s->exam->samples, count, WEAK_SHARE);
    }
}

static double background_of(search *s, size_t bin)
{
    size_t count = 0;

    for (size_t distance = GUARD; distance <= REACH; distance++) {
        if (bin > distance)
            s->exam->samples[count++] = s->weak[bin - distance];
        if (bin + distance < s->fft.bin_count)
            s->exam->samples[count++] = s->weak[bin + distance];
    }
    /* A tone is narrow, and the hump that a scene's features make is not. */
    const double flank = fmax(s->weak[bin - GUARD],
                              s->weak[bin + GUARD < s->fft.bin_count ? bin + GUARD : bin - GUARD]);
    return fmax(afe_quantile(s->exam->samples, count, 0.65), flank / 4) + DBL_MIN;
}

/* A wave that is no sine has harmonics, which steps favour. So the lowest clear peak is taken. */
static double find_peak(search *s)
{
    const double *weak = s->weak;
    const double size = (double)s->fft.size;

    find_weak_powers(s);
    for (size_t bin = FEWEST_CYCLES; (double)bin <= size / SHORTEST_PERIOD; bin++) {
        if (weak[bin] <= weak[bin - 1] || weak[bin] < weak[bin + 1])
            continue;
        const double prominence = weak[bin] / background_of(s, bin);
        if (prominence >= (s->versus || s->strands.length >= 3 * s->stretch
                               ? LEAST_PROMINENCE
                               : LEAST_SHARED_PROMINENCE))
            return ((double)bin + afe_peak_offset(weak[bin - 1], weak[bin], weak[bin + 1])) / size;
    }
    return 0;
}

static bool search_for_tone(search *s, double *frequency, afe_error *error)
{
    const bool done = afe_fft_open(&s->fft, s->stretch, error) &&
                      ((s->powers = calloc(s->fft.bin_count, MOST_STRETCHES * sizeof *s->powers)) ||
                       afe_fail_memory(error));

    if (done)
        *frequency = find_peak(s);
    free(s->powers);
    s->powers = NULL;
    afe_fft_close(&s->fft);
    return done;
}

static afe_strands strands_of(const afe_exam *exam, unsigned channel, bool along)
{
    const afe_frame *frame = &exam->frame;
    const size_t line = afe_frame_line_length(frame);

    return along ? (afe_strands){frame->values + channel, frame->height, frame->width, line,
                                 frame->channels}
                 : (afe_strands){frame->values + channel, frame->width, frame->height,
                                 frame->channels, line};
}

/* Short stretches tell interference from a scene best, and long ones see slow waves. */
static bool find_tone(search *s, bool along, double *frequency, afe_error *error)
{
    const size_t length = s->strands.length / 2 < LONGEST ? s->strands.length : (size_t)2 * LONGEST;
    const size_t pitch = afe_pitch(s->exam);

    for (size_t parts = 4; parts > 0 && *frequency == 0; parts /= 2) {
        s->stretch = length / parts < LONGEST ? length / parts : LONGEST;
        if (s->stretch < (parts > 1 ? 3 * SHORTEST : SHORTEST))
            continue;
        /* One line less the next is rid of the scene, and of any ripple that is locked to them. */
        s->versus = along && s->strands.count > pitch ? pitch : 0;
        if (s->versus && !search_for_tone(s, frequency, error))
            return false;
        s->versus = 0;
        if (*frequency == 0 && !search_for_tone(s, frequency, error))
            return false;
    }
    return true;
}

static bool measure_spectrum(const afe_strands *s, afe_spectrum *spectrum, afe_error *error)
{
    const size_t length = s->length < LONGEST ? s->length : LONGEST;
    const size_t stride = afe_stride_for(s->count, MOST_STRETCHES);
    const size_t taken = (s->count + stride - 1) / stride;
    afe_fft fft;

    if (length < SHORTEST)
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

static bool examine_direction(search *s, bool along, bool *found_any, afe_error *error)
{
    afe_exam *exam = s->exam;
    afe_tone worst = {0};

    for (unsigned channel = 0; channel < exam->frame.channels; channel++) {
        afe_tone t = {0};
        s->strands = strands_of(exam, channel, along);
        if (!find_tone(s, along, &t.frequency, error) ||
            (t.frequency > 0 &&
             !afe_measure_tone(exam, &s->strands, &t, WARNING_SIZE * exam->full_scale, error)))
            return false;
        worst = t.amplitude > worst.amplitude ? t : worst;
    }

    const double share = worst.amplitude / exam->full_scale;
    *found_any = share >= WARNING_SIZE;
    if (*found_any)
        afe_diagnose(
            exam,
            (afe_verdict){"periodic-noise", share >= ERROR_SIZE,
                          along
                              ? "The pixel rate over this period is the source's frequency. Filter "
                                "the supplies, or lock a switching one to the pixel clock."
                              : "The line rate over this period is the source's frequency, or an "
                                "alias. Look at the supplies' ripple and the lamp's flicker.",
                          1 / worst.frequency, along ? "pixels" : "lines", worst.is_removed},
            "a wave with a period of %.4g %s and an amplitude of %.5g, %.2g %% of full scale, is "
            "all over the frame",
            1 / worst.frequency, along ? "pixels" : "lines", worst.amplitude, 100 * share);
    return true;
}

bool afe_examine_periodic(afe_exam *exam, afe_error *error)
{
    const afe_strands lines = strands_of(exam, exam->frame.channels / 2, true);
    const afe_strands columns = strands_of(exam, exam->frame.channels / 2, false);
    search s = {.exam = exam};
    bool found = false;

    /* A wave along the lines shows across them too, at an alias. */
    return measure_spectrum(&lines, &exam->along, error) &&
           measure_spectrum(&columns, &exam->across, error) &&
           examine_direction(&s, true, &found, error) &&
           (found || examine_direction(&s, false, &found, error));
}
