#include "tools/measure/sine.h"

#include "tools/common/fft.h"

#define MIN_SINAD_DB 6.0

enum {
    UNKNOWNS = 4,
    ROUNDS = 6,
    MIN_SAMPLES = 32,
    MAX_FOR_GUESS = 1 << 16,
    MAX_FOR_SPURS = 1 << 20,
    LAST_HARMONIC = 6
};

typedef struct record {
    const uint16_t *codes;
    size_t count;
    unsigned top_code;
} record;

static bool is_clipped(const record *r, size_t index)
{
    return r->codes[index] == 0 || r->codes[index] >= r->top_code;
}

static double phase_at(const afe_sine *fit, size_t index)
{
    return 2 * AFE_PI * fit->frequency * ((double)index - fit->middle);
}

double afe_sine_at(const afe_sine *fit, size_t index)
{
    const double phase = phase_at(fit, index);
    return fit->mean + fit->cosine * cos(phase) + fit->sine * sin(phase);
}

static bool guess_frequency(const record *r, size_t count, double *frequency, afe_error *error)
{
    afe_fft fft;
    const bool done = afe_fft_open(&fft, 2 * count, error);
    size_t peak = 1;

    if (done) {
        for (size_t i = 0; i < count; i++)
            fft.samples[i] = r->codes[i];
        afe_fft_run_windowed(&fft, count);
        for (size_t bin = peak; bin + 1 < fft.bin_count; bin++)
            peak = afe_fft_power(&fft, bin) > afe_fft_power(&fft, peak) ? bin : peak;
        *frequency = ((double)peak + afe_peak_offset(afe_fft_power(&fft, peak - 1),
                                                     afe_fft_power(&fft, peak),
                                                     afe_fft_power(&fft, peak + 1))) /
                     (double)fft.size;
    }
    afe_fft_close(&fft);
    return done;
}

/* Gauss-Jordan elimination. Normal equations need no pivoting. The last column gets the result. */
static void solve(double rows[UNKNOWNS][UNKNOWNS + 1], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t row = 0; row < count; row++) {
            const double factor = row == i ? 0 : rows[row][i] / rows[i][i];
            for (size_t column = 0; column <= UNKNOWNS; column++)
                rows[row][column] -= factor * rows[i][column];
        }
    }
    for (size_t i = 0; i < count; i++)
        rows[i][UNKNOWNS] /= rows[i][i];
}

/*
 * One least-squares fit to the first `count` samples. With three unknowns the frequency is fixed,
 * and with four it takes one Gauss-Newton step.
 */
static void refine(afe_sine *fit, const record *r, size_t count, size_t unknowns)
{
    double rows[UNKNOWNS][UNKNOWNS + 1] = {{0}};

    fit->middle = (double)count / 2;
    for (size_t i = 0; i < count; i++) {
        const double cosine = cos(phase_at(fit, i));
        const double sine = sin(phase_at(fit, i));
        const double slope =
            (fit->sine * cosine - fit->cosine * sine) * ((double)i / fit->middle - 1);
        const double terms[] = {cosine, sine, 1, slope, r->codes[i]};
        for (size_t row = 0; row < unknowns && !is_clipped(r, i); row++) {
            for (size_t column = 0; column <= UNKNOWNS; column++)
                rows[row][column] += terms[row] * terms[column];
        }
    }
    solve(rows, unknowns);
    fit->cosine = rows[0][UNKNOWNS];
    fit->sine = rows[1][UNKNOWNS];
    fit->mean = rows[2][UNKNOWNS];
    fit->frequency += rows[3][UNKNOWNS] / (2 * AFE_PI * fit->middle);
}

static double residual_at(const afe_sine *fit, const record *r, size_t index)
{
    return is_clipped(r, index) ? 0 : r->codes[index] - afe_sine_at(fit, index);
}

/* Whether a harmonic folds onto a lower one, which then has its power already. */
static bool is_folded(const afe_sine *fit, int harmonic, size_t count)
{
    const double frequency = fabs(remainder(harmonic * fit->frequency, 1));

    for (int lower = 2; lower < harmonic; lower++) {
        if (fabs(fabs(remainder(lower * fit->frequency, 1)) - frequency) * (double)count < 0.5)
            return true;
    }
    return false;
}

static void compute_figures(afe_sine *fit, const record *r, unsigned bits)
{
    double harmonics[LAST_HARMONIC + 1][2] = {{0}};
    double squares = 0;
    double taken = 0;
    double distortion = 0;

    for (size_t i = 0; i < r->count; i++) {
        const double residual = residual_at(fit, r, i);
        squares += residual * residual;
        taken += !is_clipped(r, i);
        for (int k = 2; k <= LAST_HARMONIC; k++) {
            harmonics[k][0] += residual * cos(k * phase_at(fit, i));
            harmonics[k][1] += residual * sin(k * phase_at(fit, i));
        }
    }
    for (int k = 2; k <= LAST_HARMONIC; k++) {
        /* A harmonic at half the sample rate is its own image, and shows with twice its power. */
        const bool is_at_half =
            fabs(remainder(k * fit->frequency - 0.5, 1)) * (double)r->count < 0.5;
        const double amplitude = hypot(harmonics[k][0], harmonics[k][1]) * 2 / taken;

        if (!is_folded(fit, k, r->count))
            distortion = hypot(distortion, is_at_half ? amplitude / sqrt(2) : amplitude);
    }

    fit->amplitude = hypot(fit->cosine, fit->sine);
    fit->residual = fmax(1e-6, sqrt(squares / taken));
    fit->sinad_db = 20 * log10(fit->amplitude / sqrt(2) / fit->residual);
    fit->thd_db = 20 * log10(fmax(1e-12, distortion / fit->amplitude));
    const double noise = squares / taken - distortion * distortion / 2;
    fit->snr_db = noise > 0 ? 10 * log10(pow(fit->amplitude, 2) / 2 / noise) : (double)NAN;
    fit->enob = bits - log2(fit->residual * sqrt(12));
}

/* Padding to four times the length keeps a line between two bins within 0.1 dB of its height. */
static bool find_largest_spur(afe_sine *fit, const record *r, afe_error *error)
{
    const size_t count = r->count < MAX_FOR_SPURS ? r->count : MAX_FOR_SPURS;
    afe_fft fft;
    const bool done = afe_fft_open(&fft, 4 * count, error);
    double power = 0;
    double taken = 0;

    for (size_t i = 0; done && i < count; i++) {
        fft.samples[i] = (float)residual_at(fit, r, i);
        taken += !is_clipped(r, i);
    }
    if (done)
        afe_fft_run_windowed(&fft, count);
    for (size_t bin = 1; done && bin < fft.bin_count; bin++) {
        /* A line at half the sample rate is its own image, and shows with twice its power. */
        const bool is_at_half = (fft.bin_count - 1 - bin) * count < fft.size;
        power = fmax(power, afe_fft_power(&fft, bin) / (is_at_half ? 2 : 1));
    }
    /* A spur is missing from the clipped samples, and shows lower by their share. */
    fit->sfdr_db = 10 * log10(pow(fit->amplitude * taken / (double)count, 2) / power);
    afe_fft_close(&fft);
    return done;
}

static bool take_spectrum(afe_sine *fit, const record *r, afe_error *error)
{
    const size_t most = (size_t)2 * (AFE_SINE_BINS - 1);
    const size_t length = r->count < most ? r->count : most;
    const size_t segments = r->count / length;
    afe_fft fft;
    const bool done = afe_fft_open(&fft, length, error);

    for (size_t segment = 0; done && segment < segments; segment++) {
        for (size_t i = 0; i < length; i++)
            fft.samples[i] = (float)residual_at(fit, r, segment * length + i);
        afe_fft_run_windowed(&fft, length);
        for (size_t bin = 0; bin < fft.bin_count; bin++)
            fit->spectrum_db[bin] += afe_fft_power(&fft, bin) / (double)segments;
    }
    fit->bin_count = fft.bin_count;
    for (size_t bin = 0; bin < fit->bin_count; bin++)
        fit->spectrum_db[bin] =
            10 * log10(1e-20 + fit->spectrum_db[bin] / pow(r->top_code / 2.0, 2));
    afe_fft_close(&fft);
    return done;
}

bool afe_fit_sine(afe_sine *fit, const uint16_t *codes, size_t count, unsigned bits,
                  afe_error *error)
{
    const record r = {codes, count, (1U << bits) - 1};
    size_t length = count < MAX_FOR_GUESS ? count : MAX_FOR_GUESS;

    *fit = (afe_sine){0};
    if (count < MIN_SAMPLES)
        return afe_fail(error, "a sine takes %d samples or more", MIN_SAMPLES);
    if (!guess_frequency(&r, length, &fit->frequency, error))
        return false;

    /* The frequency from a part of the record is good enough to start on a longer part. */
    for (size_t fitted = 0; fitted < count; length = length < count / 16 ? 16 * length : count) {
        for (int round = 0; round < ROUNDS; round++)
            refine(fit, &r, length, round == 0 || round == ROUNDS - 1 ? UNKNOWNS - 1 : UNKNOWNS);
        fitted = length;
    }
    compute_figures(fit, &r, bits);
    if (!(fit->sinad_db >= MIN_SINAD_DB && fit->frequency * (double)count >= 1 &&
          fit->frequency < 0.5))
        return afe_fail(error, "no sine of a whole cycle or more stands out of it");
    return find_largest_spur(fit, &r, error) && take_spectrum(fit, &r, error);
}
