#include "tools/doctor/tone.h"

#include "base/median.h"
#include "tools/common/fft.h"

#include <complex.h>
#include <float.h>

/*
 * Shares of the median amplitude of the rows. A tone is coherent if their phasors add up to
 * COHERENT_SHARE of it, and steady if three rows in four have STEADY_SHARE of it.
 */
#define COHERENT_SHARE 0.35
#define STEADY_SHARE 0.75

/* A texture's amplitudes follow Rayleigh's law, and 2 in 1000 are this many times their rms. */
#define MIN_OVER_BESIDE 2.5

/* Steps between values are limited to this many times their median, which removes edges. */
#define STEP_LIMIT 3.0

enum { ROUNDS = 5, MAX_ROWS = 512, TRIALS_PER_ROW = 4, SMOOTHING_ROWS = 64 };

static double complex unit_phasor(double cycles)
{
    return cexp((double complex)I * 2 * AFE_PI * cycles);
}

typedef struct estimator {
    afe_analysis *analysis;
    const afe_rows *rows;
    double step_limit;
    double frequency;
    double advance;       /* of the phase, in cycles per row; NaN if it is random */
    double complex guess; /* the phasor of the first row */
    double complex *phasors;
    size_t count; /* of the rows that the estimate uses */
} estimator;

double afe_step_limit(afe_analysis *analysis, size_t count)
{
    return fmax(STEP_LIMIT * afe_median(analysis->scratch, count), analysis->noise);
}

static double step_at(const estimator *e, size_t row, size_t index)
{
    return (double)(*afe_row_value(e->rows, row, index + afe_pitch(e->analysis)) -
                    *afe_row_value(e->rows, row, index));
}

static double find_step_limit(const estimator *e)
{
    const size_t length = e->rows->length - afe_pitch(e->analysis);
    const size_t total = length * e->rows->count;
    size_t count = 0;

    for (size_t i = 0; i < total; i += afe_stride_for(total, AFE_SCRATCH_SIZE))
        e->analysis->scratch[count++] = fabs(step_at(e, i / length, i % length));
    return afe_step_limit(e->analysis, count);
}

/*
 * The amplitude and phase of the tone in one row, from the steps between its values under a Hann
 * window. Each step's difference from the current guess is limited, so that edges count little.
 */
static double complex phasor_of(const estimator *e, size_t row, double frequency)
{
    const size_t length = e->rows->length - afe_pitch(e->analysis);
    const double complex step_gain = unit_phasor(frequency * (double)afe_pitch(e->analysis)) - 1;
    const double complex guess =
        isnan(e->advance) ? 0 : e->guess * unit_phasor(e->advance * (double)row);
    const double complex turn = unit_phasor(frequency);
    const double complex window_turn = unit_phasor(1 / (double)length);
    double complex wave = 1;
    double complex window = 1;
    double complex sum = 0;

    for (size_t i = 0; i < length; i++, wave *= turn, window *= window_turn) {
        const double rest = step_at(e, row, i) - creal(guess * step_gain * wave);
        sum += (1 - creal(window)) *
               (fabs(rest) < e->step_limit ? rest : copysign(e->step_limit, rest)) * conj(wave);
    }
    return guess + 2 * sum / (double)length / step_gain;
}

static void take_phasors(const estimator *e, double frequency, size_t count)
{
    for (size_t row = 0; row < count; row++)
        e->phasors[row] = phasor_of(e, row, frequency);
}

/* The mean of the phasors, each turned back to the first row by `advance` cycles per row. */
static double complex coherent_mean(const double complex *phasors, size_t count, double advance)
{
    const double complex back = unit_phasor(-advance);
    double complex sum = 0;

    for (size_t i = count; i-- > 0;)
        sum = sum * back + phasors[i];
    return sum / (double)count;
}

/*
 * The phase advance per row under which the phasors add up best. The scene itself changes little
 * from row to row, so advances near zero count for less.
 */
static double find_advance(const double complex *phasors, size_t count)
{
    const double step = 1.0 / (double)(TRIALS_PER_ROW * count);
    double best_score = 0;
    double best = 0;

    for (size_t i = 0; i < TRIALS_PER_ROW * count; i++) {
        const double advance = (double)i * step;
        const double score =
            cabs(coherent_mean(phasors, count, advance)) * fmin(1, 0.3 + 2 * sin(AFE_PI * advance));
        best = score > best_score ? advance : best;
        best_score = fmax(score, best_score);
    }
    return best + step * afe_peak_offset(cabs(coherent_mean(phasors, count, best - step)),
                                         cabs(coherent_mean(phasors, count, best)),
                                         cabs(coherent_mean(phasors, count, best + step)));
}

static double amplitude_quantile(const estimator *e, double share)
{
    for (size_t i = 0; i < e->count; i++)
        e->analysis->scratch[i] = cabs(e->phasors[i]);
    return afe_quantile(e->analysis->scratch, e->count, share);
}

static double amplitude_of(const estimator *e)
{
    return isnan(e->advance) ? amplitude_quantile(e, 0.5)
                             : cabs(coherent_mean(e->phasors, e->count, e->advance));
}

static void refine_frequency(estimator *e)
{
    for (int round = 1; round <= 2; round++) {
        const double step = 1 / (double)e->rows->length / round;
        double sizes[3];
        for (int i = 0; i < 3; i++) {
            take_phasors(e, e->frequency + (i - 1) * step, e->count);
            sizes[i] = amplitude_of(e);
        }
        e->frequency += step * afe_peak_offset(sizes[0], sizes[1], sizes[2]);
    }
}

/*
 * The rms amplitude a few cycles per row to each side. A tone has no part there, and a scene's
 * texture has as much as at its peak.
 */
static double amplitude_beside(const estimator *e)
{
    static const double offsets[] = {-6, -4.5, -3, 3, 4.5, 6};
    double squares = 0;
    unsigned count = 0;

    for (size_t i = 0; i < AFE_COUNT(offsets); i++) {
        const double cycles = e->frequency * (double)e->rows->length + offsets[i];

        if (cycles < 2 || 2 * cycles * (double)afe_pitch(e->analysis) > (double)e->rows->length - 2)
            continue;
        take_phasors(e, cycles / (double)e->rows->length, e->count);
        squares += pow(amplitude_of(e), 2);
        count++;
    }
    return sqrt(squares / fmax(count, 1));
}

/* A coherent tone takes its phase from the rows around each row, and any other from that row. */
static void subtract(const estimator *e, double amplitude)
{
    const afe_rows *s = e->rows;
    const double complex turn = unit_phasor(e->frequency);
    const size_t reach = isnan(e->advance) ? 0 : SMOOTHING_ROWS;

    take_phasors(e, e->frequency, s->count);
    for (size_t row = 0; row < s->count; row++) {
        const size_t first = row > reach ? row - reach : 0;
        const size_t end = row + reach < s->count ? row + reach + 1 : s->count;
        double complex wave = reach ? coherent_mean(e->phasors + first, end - first, e->advance) *
                                          unit_phasor(e->advance * (double)(row - first))
                                    : e->phasors[row];

        wave *= amplitude / (cabs(wave) + DBL_MIN);
        for (size_t i = 0; i < s->length; i++, wave *= turn) {
            float *value = afe_row_value(s, row, i);
            *value = afe_representable(&e->analysis->scale, (double)*value - creal(wave));
        }
    }
}

bool afe_measure_tone(afe_analysis *analysis, const afe_rows *rows, afe_tone *tone, double least,
                      afe_error *error)
{
    estimator e = {analysis, rows, .frequency = tone->frequency,
                   .phasors = calloc(rows->count, sizeof *e.phasors),
                   .count = rows->count < MAX_ROWS ? rows->count : MAX_ROWS};

    if (!e.phasors)
        return afe_fail_memory(error);
    e.step_limit = find_step_limit(&e);
    take_phasors(&e, e.frequency, e.count);
    e.advance = find_advance(e.phasors, e.count);
    const double usual = amplitude_quantile(&e, 0.5);
    const bool is_steady = amplitude_quantile(&e, 0.25) >= STEADY_SHARE * usual;
    if (amplitude_of(&e) < (is_steady ? STEADY_SHARE : COHERENT_SHARE) * usual)
        e.advance = (double)NAN;

    refine_frequency(&e);
    const double beside = amplitude_beside(&e);
    for (int round = 0; round < ROUNDS; round++) {
        take_phasors(&e, e.frequency, e.count);
        e.guess = isnan(e.advance) ? 0 : coherent_mean(e.phasors, e.count, e.advance);
    }
    const double amplitude = amplitude_of(&e) >= MIN_OVER_BESIDE * beside ? amplitude_of(&e) : 0;
    *tone =
        (afe_tone){e.frequency, amplitude, amplitude >= least && (is_steady || !isnan(e.advance))};
    if (tone->is_removed)
        subtract(&e, tone->amplitude);
    free(e.phasors);
    return true;
}
