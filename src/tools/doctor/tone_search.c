/*
 * Two searches for a tone in a scene: one for a tone whose phase advances evenly from row to row,
 * and one for any other. Both work on the steps from value to value, limited to a few times their
 * median, which removes the scene's edges.
 */
#include "base/median.h"
#include "tools/common/fft.h"
#include "tools/doctor/tone.h"

#include <float.h>
#include <kiss_fft.h>

#define WEAK_QUANTILE 0.25
#define BACKGROUND_QUANTILE 0.65

/* Shorter periods are those of odd and even pixels, and of mosaics. */
#define MIN_PERIOD 2.2

/*
 * The power of a peak over that of the bins around it. The pixels' own gains make peaks that every
 * line shares, so the limit is higher where those do not cancel.
 */
#define MIN_PROMINENCE 12.0
#define MIN_SHARED_PROMINENCE 30.0
#define MIN_COHERENT_PROMINENCE 40.0

enum { MAX_SEGMENTS = 96, MAX_ROWS = 256, MIN_CYCLES = 5, GUARD_BINS = 3, BACKGROUND_BINS = 16 };

static void transform_steps(afe_analysis *analysis, afe_fft *fft, size_t length)
{
    const size_t pitch = afe_pitch(analysis);
    const size_t count = length - pitch;
    float *samples = fft->samples;

    for (size_t i = 0; i < count; i++) {
        samples[i] = samples[i + pitch] - samples[i];
        analysis->scratch[i] = fabs((double)samples[i]);
    }

    const float limit = (float)afe_step_limit(analysis, count);
    for (size_t i = 0; i < count; i++)
        samples[i] = fabsf(samples[i]) < limit ? samples[i] : copysignf(limit, samples[i]);
    afe_fft_run_windowed(fft, count);
}

/* A peak's power over that of the bins around it. A tone is narrow; a scene's peaks are wide. */
static double prominence_of(afe_analysis *analysis, const double *powers, size_t bin_count,
                            size_t bin)
{
    size_t count = 0;

    if (powers[bin] <= powers[bin - 1] || powers[bin] < powers[bin + 1])
        return 0;
    for (size_t distance = GUARD_BINS; distance <= BACKGROUND_BINS; distance++) {
        if (bin > distance)
            analysis->scratch[count++] = powers[bin - distance];
        if (bin + distance < bin_count)
            analysis->scratch[count++] = powers[bin + distance];
    }

    const double flank =
        fmax(powers[bin - GUARD_BINS],
             powers[bin + GUARD_BINS < bin_count ? bin + GUARD_BINS : bin - GUARD_BINS]);
    return powers[bin] /
           (fmax(afe_quantile(analysis->scratch, count, BACKGROUND_QUANTILE), flank / 4) + DBL_MIN);
}

/*
 * The frequency of the lowest clear peak, or 0. The strongest peak may be a harmonic, because
 * taking steps boosts high frequencies.
 */
static double lowest_peak(afe_analysis *analysis, const double *powers, const afe_fft *fft,
                          double least, double least_prominence)
{
    const double size = (double)fft->size;

    for (size_t bin = MIN_CYCLES; (double)bin <= size / MIN_PERIOD; bin++) {
        if (powers[bin] >= least &&
            prominence_of(analysis, powers, fft->bin_count, bin) >= least_prominence)
            return ((double)bin + afe_peak_offset(powers[bin - 1], powers[bin], powers[bin + 1])) /
                   size;
    }
    return 0;
}

/*
 * A spectrum in two dimensions. It first holds the spectrum of each row, and a transform down its
 * columns then gives one row of bins for each phase advance.
 */
typedef struct spectrum_2d {
    afe_fft along;
    size_t height;
    kiss_fft_cpx *bins;
    kiss_fft_cfg across;
} spectrum_2d;

static void transform_2d(afe_analysis *analysis, const afe_rows *rows, size_t length,
                         spectrum_2d *s)
{
    const size_t width = s->along.bin_count;
    const size_t first = rows->count > s->height ? (rows->count - s->height) / 2 : 0;
    kiss_fft_cpx column[MAX_ROWS];

    for (size_t row = 0; row < s->height && row < rows->count; row++) {
        for (size_t i = 0; i < length; i++)
            s->along.samples[i] = *afe_row_value(rows, first + row, i);
        transform_steps(analysis, &s->along, length);
        memcpy(s->bins + row * width, s->along.bins, width * sizeof *s->bins);
    }
    for (size_t bin = 0; bin < width; bin++) {
        kiss_fft_stride(s->across, s->bins + bin, column, (int)width);
        for (size_t row = 0; row < s->height; row++)
            s->bins[row * width + bin] = column[row];
    }
}

/* Only the row with the strongest bin decides, which leaves few chances for a false peak. */
static double peak_2d(afe_analysis *analysis, const spectrum_2d *s)
{
    const size_t width = s->along.bin_count;
    double powers[AFE_SPECTRUM_BINS] = {0};
    double strongest = 0;
    double frequency = 0;

    for (size_t row = 0; row < s->height; row++) {
        for (size_t bin = 0; bin < width; bin++)
            powers[bin] = pow((double)s->bins[row * width + bin].r, 2) +
                          pow((double)s->bins[row * width + bin].i, 2);
        for (size_t bin = MIN_CYCLES; (double)bin <= (double)s->along.size / MIN_PERIOD; bin++) {
            if (powers[bin] <= strongest)
                continue;
            strongest = powers[bin];
            frequency =
                lowest_peak(analysis, powers, &s->along, strongest / 4, MIN_COHERENT_PROMINENCE);
        }
    }
    return frequency;
}

/* A tone whose phase advances evenly from row to row adds up over the rows. The scene does not. */
static bool find_coherent_tone(afe_analysis *analysis, const afe_rows *rows, double *frequency,
                               afe_error *error)
{
    const size_t length = rows->length < AFE_MAX_SEGMENT ? rows->length : AFE_MAX_SEGMENT;
    spectrum_2d s = {.height = rows->count < MAX_ROWS
                                   ? (size_t)kiss_fft_next_fast_size((int)rows->count)
                                   : MAX_ROWS};

    if (length < AFE_MIN_SEGMENT || rows->count < AFE_MIN_SEGMENT)
        return true;
    const bool done = afe_fft_open(&s.along, length, error) &&
                      (((s.bins = calloc(s.height * s.along.bin_count, sizeof *s.bins)) &&
                        (s.across = kiss_fft_alloc((int)s.height, 0, NULL, NULL))) ||
                       afe_fail_memory(error));
    if (done) {
        transform_2d(analysis, rows, length, &s);
        *frequency = peak_2d(analysis, &s);
    }
    kiss_fft_free(s.across);
    free(s.bins);
    afe_fft_close(&s.along);
    return done;
}

/*
 * The search for a tone of any phase. Such a tone is in every part of the frame, and a scene's
 * patterns are not. So each frequency is judged by the segments in which it is weak.
 */
typedef struct search {
    afe_analysis *analysis;
    afe_rows rows;
    size_t segment;   /* its length */
    size_t reference; /* the row this far ahead is subtracted from each; 0 for none */
    afe_fft fft;
    float *powers; /* for each bin, of each segment */
    double weak[AFE_SPECTRUM_BINS];
} search;

static void load_steps(search *s, size_t row, size_t first)
{
    for (size_t i = 0; i < s->segment; i++)
        s->fft.samples[i] =
            *afe_row_value(&s->rows, row, first + i) -
            (s->reference ? *afe_row_value(&s->rows, row + s->reference, first + i) : 0);
    transform_steps(s->analysis, &s->fft, s->segment);
}

static void find_weak_powers(search *s)
{
    const size_t places = 1 + (s->rows.length - s->segment / 2) / s->segment;
    const size_t total = (s->rows.count - s->reference) * places;
    const size_t stride = afe_stride_for(total, MAX_SEGMENTS);
    const size_t slack = s->rows.length - s->segment;
    size_t count = 0;

    for (size_t i = 0, taken = 0; i < total; i += stride, taken++) {
        const size_t place = taken % places;
        load_steps(s, i / places, place > 0 ? place * slack / (places - 1) : 0);
        double sum = 0;
        for (size_t bin = 0; bin < s->fft.bin_count; bin++)
            sum += (double)(s->powers[bin * MAX_SEGMENTS + count] =
                                (float)afe_fft_power(&s->fft, bin));
        count += sum > 0; /* a clipped segment has no power, and is left out */
    }
    for (size_t bin = 0; bin < s->fft.bin_count; bin++) {
        for (size_t i = 0; i < count; i++)
            s->analysis->scratch[i] = (double)s->powers[bin * MAX_SEGMENTS + i];
        s->weak[bin] = afe_quantile(s->analysis->scratch, count, WEAK_QUANTILE);
    }
}

static bool search_for_tone(search *s, double *frequency, afe_error *error)
{
    const bool done = afe_fft_open(&s->fft, s->segment, error) &&
                      ((s->powers = calloc(s->fft.bin_count, MAX_SEGMENTS * sizeof *s->powers)) ||
                       afe_fail_memory(error));

    if (done) {
        find_weak_powers(s);
        *frequency =
            lowest_peak(s->analysis, s->weak, &s->fft, 0,
                        s->reference || s->rows.length >= 3 * s->segment ? MIN_PROMINENCE
                                                                         : MIN_SHARED_PROMINENCE);
    }
    free(s->powers);
    s->powers = NULL;
    afe_fft_close(&s->fft);
    return done;
}

/* Short segments tell interference from a scene best, and long ones show slow waves. */
static bool find_incoherent_tone(search *s, bool along, double *frequency, afe_error *error)
{
    const size_t length =
        s->rows.length / 2 < AFE_MAX_SEGMENT ? s->rows.length : (size_t)2 * AFE_MAX_SEGMENT;
    const size_t pitch = afe_pitch(s->analysis);

    for (size_t parts = 4; parts > 0 && *frequency == 0; parts /= 2) {
        s->segment = length / parts < AFE_MAX_SEGMENT ? length / parts : AFE_MAX_SEGMENT;
        if (s->segment < (parts > 1 ? 3 * AFE_MIN_SEGMENT : AFE_MIN_SEGMENT))
            continue;
        /*
         * Subtracting the next line removes the scene, but also a ripple that is locked to the
         * lines. So the search is made both ways.
         */
        s->reference = along && s->rows.count > pitch ? pitch : 0;
        if (s->reference && !search_for_tone(s, frequency, error))
            return false;
        s->reference = 0;
        if (*frequency == 0 && !search_for_tone(s, frequency, error))
            return false;
    }
    return true;
}

bool afe_find_tone(afe_analysis *analysis, const afe_rows *rows, bool along, double *frequency,
                   afe_error *error)
{
    search s = {.analysis = analysis, .rows = *rows};

    *frequency = 0;
    return find_coherent_tone(analysis, rows, frequency, error) &&
           find_incoherent_tone(&s, along, frequency, error);
}
