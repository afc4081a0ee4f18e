/*
 * Steps that are a whole number of pixels apart make a line at the pixel rate in the spectrum of
 * the waveform's slope. So do clocks and patterns in the scene at other rates, so each line is
 * tried: at the right rate, the level changes between pixels and not within them.
 */
#include "tools/digitize/steps.h"

#include "base/median.h"
#include "tools/common/fft.h"
#include "tools/digitize/step_fit.h"

/* The share of a timing error that each step corrects. */
#define LOOP_GAIN 0.25
/* Five standard deviations of normal noise, in lower quartiles of its magnitude. */
#define NOISE_QUARTILES 16

enum {
    SEARCH_STEPS = 16, /* to a period */
    FIRST_STEPS = 32,
    NOISE_PROBES = 4096,
    LINES_PER_OCTAVE = 3,
    MIN_SAMPLES_PER_PIXEL = 4
};

/* The pixels that a trial period gives. */
typedef struct trial_memory {
    size_t capacity;
    afe_held_pixel *pixels;
    double *scratch;
} trial_memory;

/* Taking away the last pixel's slope removes the feedthrough of every clock. */
static double step_v(afe_trace *trace, double time_s, double period_s)
{
    return fabs(afe_trace_rise(trace, time_s, period_s / 4) -
                afe_trace_rise(trace, time_s - period_s, period_s / 4));
}

/* The time of the largest step within half a period, or `expected_s` if none exceeds `least_v`. */
static double find_step_s(afe_trace *trace, double expected_s, double period_s, double least_v)
{
    double found_s = expected_s;

    for (int i = 1 - SEARCH_STEPS / 2; i < SEARCH_STEPS / 2; i++) {
        const double time_s = expected_s + period_s * i / SEARCH_STEPS;
        const double v = step_v(trace, time_s, period_s);
        found_s = v > least_v ? time_s : found_s;
        least_v = fmax(least_v, v);
    }
    return found_s;
}

double afe_follow_step_s(const afe_steps *steps, afe_trace *trace, double expected_s)
{
    const double period_s = steps->period_s;
    const double step_s = find_step_s(trace, expected_s, period_s, steps->min_step_v);

    if (fabs(step_s - expected_s) <= AFE_MAX_STEP_JITTER * period_s)
        return expected_s + LOOP_GAIN * (step_s - expected_s);

    /* Unlike a glitch, a step leaves the level changed. */
    const double change_v = fabs(afe_trace_rise(trace, step_s, period_s / 2));
    return change_v > 0.7 * step_v(trace, step_s, period_s) ? step_s : expected_s;
}

/* Puts the pixels' start at the phase with the most change. */
static afe_steps place(afe_trace *trace, afe_span_s window, double period_s)
{
    const double length_s = window.to - window.from;
    afe_steps steps = {.period_s = period_s, .start_s = window.from};
    double probes_v[NOISE_PROBES];
    double sums_v[SEARCH_STEPS] = {0};
    size_t peak = 0;

    /* The square root spreads the probes over all phases, whatever the period. */
    for (size_t i = 0; i < NOISE_PROBES; i++)
        probes_v[i] = step_v(trace,
                             window.from + length_s * (double)i / NOISE_PROBES +
                                 period_s * fmod(sqrt((double)i), 1),
                             period_s);
    steps.min_step_v = fmax(NOISE_QUARTILES * afe_quantile(probes_v, NOISE_PROBES, 0.25),
                            (trace->wave->highest_v - trace->wave->lowest_v) / 200);

    /* Only the first steps count, since a pause may shift the later ones. */
    for (size_t i = SEARCH_STEPS, seen = 0;
         (double)i < SEARCH_STEPS * length_s / period_s && seen < SEARCH_STEPS * FIRST_STEPS / 4;
         i++) {
        const double v = step_v(trace, window.from + period_s * (double)i / SEARCH_STEPS, period_s);
        sums_v[i % SEARCH_STEPS] += v;
        seen += v > steps.min_step_v;
    }
    for (size_t i = 0; i < SEARCH_STEPS; i++)
        peak = sums_v[i] > sums_v[peak] ? i : peak;
    steps.start_s += period_s * (double)peak / SEARCH_STEPS;
    return steps;
}

static afe_step_fit try_steps(afe_steps steps, afe_trace *trace, afe_span_s window,
                              trial_memory *memory)
{
    const double period_s = steps.period_s;
    double expected_s = steps.start_s;
    size_t count = 0;

    while (count < memory->capacity && expected_s + period_s < window.to) {
        const double start_s = afe_follow_step_s(&steps, trace, expected_s);
        const double late_s = start_s + 0.75 * period_s;

        memory->pixels[count++] = (afe_held_pixel){
            .step_s = find_step_s(trace, start_s, period_s, 0),
            .early_v = afe_trace_mean(trace, start_s + 0.25 * period_s, start_s + 0.45 * period_s),
            .late_v = afe_trace_mean(trace, late_s - 0.1 * period_s, late_s + 0.1 * period_s),
            .sample_v = afe_trace_mean(trace, late_s, late_s + trace->step_s / 8),
            .follows_pause = fabs(start_s - expected_s) > AFE_MAX_STEP_JITTER * period_s};
        expected_s = start_s + period_s;
    }
    return afe_fit_steps(memory->pixels, count, period_s, memory->scratch);
}

/* If the steps skip pixels regularly, the period is a fraction of the true one. */
static afe_step_fit try_period(afe_trace *trace, afe_span_s window, double period_s,
                               trial_memory *memory)
{
    const afe_step_fit fit = try_steps(place(trace, window, period_s), trace, window, memory);
    if (fit.stride == 1)
        return fit;

    const afe_steps steps = place(trace, window, fit.period_s * (double)fit.stride);
    const afe_step_fit longer = try_steps(steps, trace, window, memory);
    return longer.verdict == AFE_NO_FIT ? fit : longer;
}

static void swap(double *a, double *b)
{
    const double first = *a;

    *a = *b;
    *b = first;
}

/* The periods of the lines from `shortest_s` to twice that, the strongest first. */
static bool find_lines(afe_trace *trace, afe_span_s window, double shortest_s, double *periods_s,
                       afe_error *error)
{
    const double hop_s = shortest_s / 4;
    const size_t count = (size_t)((window.to - window.from) / hop_s);
    double powers[LINES_PER_OCTAVE] = {0};
    double mean_v = 0;
    afe_fft fft;
    const bool done = afe_fft_open(&fft, 2 * count, error);

    for (size_t i = 0; done && i < count; i++) {
        fft.samples[i] = (float)fabs(afe_trace_rise(trace, window.from + hop_s * (double)i, hop_s));
        mean_v += (double)fft.samples[i] / (double)count;
    }
    for (size_t i = 0; done && i < count; i++)
        fft.samples[i] -= (float)mean_v;
    if (done)
        afe_fft_run(&fft);
    for (size_t bin = fft.size / 8; done && bin <= fft.size / 4 + 1; bin++) {
        const double near[] = {afe_fft_power(&fft, bin - 1), afe_fft_power(&fft, bin),
                               afe_fft_power(&fft, bin + 1)};
        if (near[1] <= near[0] || near[1] < near[2])
            continue;

        double power = near[1];
        double period_s =
            hop_s * (double)fft.size / ((double)bin + afe_peak_offset(near[0], near[1], near[2]));
        for (size_t i = 0; i < LINES_PER_OCTAVE; i++) {
            if (power > powers[i]) {
                swap(&power, &powers[i]);
                swap(&period_s, &periods_s[i]);
            }
        }
    }
    afe_fft_close(&fft);
    return done;
}

/* Takes the shortest period at which every pixel has its step, or else the longest that fits. */
static bool search(afe_steps *found, afe_trace *trace, afe_span_s window, trial_memory *memory,
                   afe_error *error)
{
    double shortest_s = MIN_SAMPLES_PER_PIXEL * trace->step_s;
    afe_step_fit best = {0};

    while (best.verdict != AFE_ALL_STEPS && shortest_s * AFE_MIN_STEPS < window.to - window.from) {
        double periods_s[LINES_PER_OCTAVE] = {0};
        if (!find_lines(trace, window, shortest_s, periods_s, error))
            return false;

        for (size_t i = 0; i < LINES_PER_OCTAVE && periods_s[i] > 0; i++) {
            /* This also passes over the side lobes of a line that fits. */
            if (best.verdict == AFE_ALL_STEPS || periods_s[i] < 1.1 * best.period_s)
                continue;

            const afe_step_fit fit = try_period(trace, window, periods_s[i], memory);
            /* A period that is too long loses steps. */
            const double kept = fit.verdict == AFE_ALL_STEPS ? 0.5 : 0.8;
            if (fit.verdict != AFE_NO_FIT && (double)fit.steps >= kept * (double)best.steps)
                best = fit;
        }
        shortest_s *= 2;
    }
    *found = best.verdict > AFE_UNSURE ? place(trace, window, best.period_s) : (afe_steps){0};
    found->is_dense = best.verdict == AFE_ALL_STEPS;
    return true;
}

bool afe_find_steps(afe_steps *steps, afe_trace *trace, afe_span_s window, double period_s,
                    afe_error *error)
{
    const size_t capacity =
        1 + (size_t)((window.to - window.from) / trace->step_s) / MIN_SAMPLES_PER_PIXEL;
    trial_memory memory = {capacity, calloc(capacity, sizeof *memory.pixels),
                           calloc(capacity, sizeof *memory.scratch)};
    bool done = (memory.pixels && memory.scratch) || afe_fail_memory(error);

    if (done && period_s > 0) {
        /* If the steps do not keep to the period that was given, the pixels keep to a grid. */
        *steps = place(trace, window, period_s);
        if (try_steps(*steps, trace, window, &memory).verdict == AFE_NO_FIT)
            steps->min_step_v = HUGE_VAL;
    } else if (done) {
        done = search(steps, trace, window, &memory, error);
    }
    free(memory.pixels);
    free(memory.scratch);
    return done;
}
