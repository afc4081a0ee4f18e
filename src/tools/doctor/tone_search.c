/*
 * Two searches for a tone among a scene. Both work on steps from value to value, cut down to a few
 * times their median, which takes the scene's edges out.
 */
#include "tools/common/fft.h"
#include "tools/doctor/rules.h"
#include "tools/doctor/tone.h"

#include <float.h>
#include <kiss_fft.h>

#define WEAK_SHARE 0.25

/* Shorter periods are those of odd and even pixels, and of mosaics. */
#define SHORTEST_PERIOD 2.2

/* In power, over the frequencies around it. Pixels' own gains make peaks that every line shares. */
#define LEAST_PROMINENCE 12.0
#define LEAST_SHARED_PROMINENCE 30.0
#define LEAST_PACED_PROMINENCE 40.0

enum { MOST_STRETCHES = 96, MOST_STRANDS = 256, FEWEST_CYCLES = 5, GUARD = 3, REACH = 16 };

static void transform_steps(afe_exam *exam, afe_fft *fft, size_t length)
{
    const size_t pitch = afe_pitch(exam);
    const size_t count = length - pitch;
    float *samples = fft->samples;

    for (size_t i = 0; i < count; i++) {
        samples[i] = samples[i + pitch] - samples[i];
        exam->samples[i] = fabs((double)samples[i]);
    }

    const float limit = (float)afe_step_limit(exam, count);
    for (size_t i = 0; i < count; i++)
        samples[i] = fabsf(samples[i]) < limit ? samples[i] : copysignf(limit, samples[i]);
    afe_fft_run_windowed(fft, count);
}

/* A tone is narrow, and the hump that a scene's features make is not. */
static double prominence_of(afe_exam *exam, const double *powers, size_t bin_count, size_t bin)
{
    size_t count = 0;

    if (powers[bin] <= powers[bin - 1] || powers[bin] < powers[bin + 1])
        return 0;
    for (size_t distance = GUARD; distance <= REACH; distance++) {
        if (bin > distance)
            exam->samples[count++] = powers[bin - distance];
        if (bin + distance < bin_count)
            exam->samples[count++] = powers[bin + distance];
    }

    const double flank =
        fmax(powers[bin - GUARD], powers[bin + GUARD < bin_count ? bin + GUARD : bin - GUARD]);
    return powers[bin] / (fmax(afe_quantile(exam->samples, count, 0.65), flank / 4) + DBL_MIN);
}

/* A wave that is no sine has harmonics, which steps favour. So the lowest clear peak is taken. */
static double lowest_peak(afe_exam *exam, const double *powers, const afe_fft *fft, double least,
                          double least_prominence)
{
    const double size = (double)fft->size;

    for (size_t bin = FEWEST_CYCLES; (double)bin <= size / SHORTEST_PERIOD; bin++) {
        if (powers[bin] >= least &&
            prominence_of(exam, powers, fft->bin_count, bin) >= least_prominence)
            return ((double)bin + afe_peak_offset(powers[bin - 1], powers[bin], powers[bin + 1])) /
                   size;
    }
    return 0;
}

/* A spectrum in two dimensions: a row of bins for each strand, and then for each pace. */
typedef struct plane {
    afe_fft along;
    size_t rows;
    kiss_fft_cpx *bins;
    kiss_fft_cfg across;
} plane;

static void fill_plane(afe_exam *exam, const afe_strands *strands, size_t length, plane *p)
{
    const size_t width = p->along.bin_count;
    const size_t first = strands->count > p->rows ? (strands->count - p->rows) / 2 : 0;
    kiss_fft_cpx column[MOST_STRANDS];

    for (size_t row = 0; row < p->rows && row < strands->count; row++) {
        for (size_t i = 0; i < length; i++)
            p->along.samples[i] = *afe_strand_value(strands, first + row, i);
        transform_steps(exam, &p->along, length);
        memcpy(p->bins + row * width, p->along.bins, width * sizeof *p->bins);
    }
    for (size_t bin = 0; bin < width; bin++) {
        kiss_fft_stride(p->across, p->bins + bin, column, (int)width);
        for (size_t row = 0; row < p->rows; row++)
            p->bins[row * width + bin] = column[row];
    }
}

/* Only the pace with the strongest bin is judged, which leaves few chances for a false peak. */
static double peak_of_plane(afe_exam *exam, const plane *p)
{
    const size_t width = p->along.bin_count;
    double powers[AFE_EXAM_BINS] = {0};
    double strongest = 0;
    double frequency = 0;

    for (size_t row = 0; row < p->rows; row++) {
        for (size_t bin = 0; bin < width; bin++)
            powers[bin] = pow((double)p->bins[row * width + bin].r, 2) +
                          pow((double)p->bins[row * width + bin].i, 2);
        for (size_t bin = FEWEST_CYCLES; (double)bin <= (double)p->along.size / SHORTEST_PERIOD;
             bin++) {
            if (powers[bin] <= strongest)
                continue;
            strongest = powers[bin];
            frequency = lowest_peak(exam, powers, &p->along, strongest / 4, LEAST_PACED_PROMINENCE);
        }
    }
    return frequency;
}

/* One that keeps its pace from strand to strand adds up over them, and the scene does not. */
static bool find_paced_tone(afe_exam *exam, const afe_strands *strands, double *frequency,
                            afe_error *error)
{
    const size_t length =
        strands->length < AFE_LONGEST_STRETCH ? strands->length : AFE_LONGEST_STRETCH;
    plane p = {.rows = strands->count < MOST_STRANDS
                           ? (size_t)kiss_fft_next_fast_size((int)strands->count)
                           : MOST_STRANDS};

    if (length < AFE_SHORTEST_STRETCH || strands->count < AFE_SHORTEST_STRETCH)
        return true;
    const bool done = afe_fft_open(&p.along, length, error) &&
                      (((p.bins = calloc(p.rows * p.along.bin_count, sizeof *p.bins)) &&
                        (p.across = kiss_fft_alloc((int)p.rows, 0, NULL, NULL))) ||
                       afe_fail_memory(error));
    if (done) {
        fill_plane(exam, strands, length, &p);
        *frequency = peak_of_plane(exam, &p);
    }
    kiss_fft_free(p.across);
    free(p.bins);
    afe_fft_close(&p.along);
    return done;
}

/* Any other is at least everywhere, as a scene's patterns are not: each frequency is judged where
 * it is weakest. */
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
    for (size_t i = 0; i < s->stretch; i++)
        s->fft.samples[i] =
            *afe_strand_value(&s->strands, strand, first + i) -
            (s->versus ? *afe_strand_value(&s->strands, strand + s->versus, first + i) : 0);
    transform_steps(s->exam, &s->fft, s->stretch);
}

static void find_weak_powers(search *s)
{
    const size_t places = 1 + (s->strands.length - s->stretch / 2) / s->stretch;
    const size_t total = (s->strands.count - s->versus) * places;
    const size_t stride = afe_stride_for(total, MOST_STRETCHES);
    const size_t slack = s->strands.length - s->stretch;
    size_t count = 0;

    for (size_t i = 0, taken = 0; i < total; i += stride, taken++) {
        const size_t place = taken % places;
        load_steps(s, i / places, place > 0 ? place * slack / (places - 1) : 0);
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

static bool search_for_tone(search *s, double *frequency, afe_error *error)
{
    const bool done = afe_fft_open(&s->fft, s->stretch, error) &&
                      ((s->powers = calloc(s->fft.bin_count, MOST_STRETCHES * sizeof *s->powers)) ||
                       afe_fail_memory(error));

    if (done) {
        find_weak_powers(s);
        *frequency =
            lowest_peak(s->exam, s->weak, &s->fft, 0,
                        s->versus || s->strands.length >= 3 * s->stretch ? LEAST_PROMINENCE
                                                                         : LEAST_SHARED_PROMINENCE);
    }
    free(s->powers);
    s->powers = NULL;
    afe_fft_close(&s->fft);
    return done;
}

/* Short stretches tell interference from a scene best, and long ones see slow waves. */
static bool find_loose_tone(search *s, bool along, double *frequency, afe_error *error)
{
    const size_t length = s->strands.length / 2 < AFE_LONGEST_STRETCH
                              ? s->strands.length
                              : (size_t)2 * AFE_LONGEST_STRETCH;
    const size_t pitch = afe_pitch(s->exam);

    for (size_t parts = 4; parts > 0 && *frequency == 0; parts /= 2) {
        s->stretch = length / parts < AFE_LONGEST_STRETCH ? length / parts : AFE_LONGEST_STRETCH;
        if (s->stretch < (parts > 1 ? 3 * AFE_SHORTEST_STRETCH : AFE_SHORTEST_STRETCH))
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

bool afe_find_tone(afe_exam *exam, const afe_strands *strands, bool along, double *frequency,
                   afe_error *error)
{
    search s = {.exam = exam, .strands = *strands};

    *frequency = 0;
    return find_paced_tone(exam, strands, frequency, error) &&
           find_loose_tone(&s, along, frequency, error);
}
