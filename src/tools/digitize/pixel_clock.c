#include "tools/digitize/pixel_clock.h"

#include "base/median.h"

#include <math.h>
#include <stdlib.h>

/* A wider pulse, as a fraction of a pixel, means that the threshold is below the reference. */
#define MAX_RESET_DUTY 0.45
/* How much wider a pulse may be at its base than at its tip, as a fraction of a pixel. */
#define MAX_WIDTH_SPREAD 0.12
/* Pulses are regular if most intervals are within this tolerance of their median. */
#define PERIOD_TOLERANCE 0.15
#define MIN_REGULAR_FRACTION 0.8

enum {
    WINDOW_POINTS = 1 << 17,
    THRESHOLDS = 100,
    MAX_PULSES = 1024,
    MIN_PULSES = 4,
    PHASE_BINS = 50
};

static double crossing_s(afe_point a, afe_point b, double level_v)
{
    return a.time_s + (b.time_s - a.time_s) * (level_v - a.volts) / (b.volts - a.volts);
}

/* Returns the time at which a pulse falls through the threshold between two points, or NaN. */
static double find_fall(afe_pulse_finder *finder, afe_point a, afe_point b)
{
    const double level_v = finder->threshold_v;

    if (a.volts < level_v && b.volts >= level_v)
        finder->rose_s = crossing_s(a, b, level_v);
    finder->is_armed |= a.volts > level_v + finder->hysteresis_v;
    if (!finder->is_armed || b.volts >= level_v)
        return (double)NAN;
    finder->is_armed = false;
    return crossing_s(a, b, level_v);
}

/* Sets the period only if the pulses over this threshold are regular and narrow. */
static void try_threshold(const afe_point *points, size_t count, afe_pixel_clock *trial)
{
    double intervals_s[MAX_PULSES];
    double widths_s[MAX_PULSES];
    afe_pulse_finder finder = trial->resets;
    double last_s = (double)NAN;
    size_t pulses = 0;

    for (size_t i = 1; i < count && pulses < MAX_PULSES; i++) {
        const double fall_s = find_fall(&finder, points[i - 1], points[i]);
        if (!isnan(fall_s) && !isnan(last_s)) {
            widths_s[pulses] = fall_s - finder.rose_s;
            intervals_s[pulses++] = fall_s - last_s;
        }
        last_s = isnan(fall_s) ? last_s : fall_s;
    }
    if (pulses + 1 < MIN_PULSES)
        return;

    const double median_s = afe_median(intervals_s, pulses);
    double regular = 0;
    double sum_s = 0;
    for (size_t i = 0; i < pulses; i++) {
        const bool is_regular = fabs(intervals_s[i] / median_s - 1) < PERIOD_TOLERANCE;
        regular += is_regular;
        sum_s += is_regular ? intervals_s[i] : 0;
    }
    trial->reset_s = afe_median(widths_s, pulses);
    if (regular >= MIN_REGULAR_FRACTION * (double)pulses &&
        trial->reset_s <= MAX_RESET_DUTY * median_s)
        trial->period_s = sum_s / regular;
}

/*
 * Looks for reset pulses at evenly spaced thresholds. A threshold near their tips misses some of
 * them, so the shortest period found is the true one.
 */
static void find_resets(afe_pixel_clock *clock, const afe_point *points, size_t count,
                        double rate_hz)
{
    afe_pixel_clock trials[THRESHOLDS];
    double lowest_v = HUGE_VAL;
    double highest_v = -HUGE_VAL;
    double period_s = rate_hz > 0 ? 1 / rate_hz : HUGE_VAL;
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        lowest_v = fmin(lowest_v, points[i].volts);
        highest_v = fmax(highest_v, points[i].volts);
    }
    const double step_v = (highest_v - lowest_v) / THRESHOLDS;
    for (size_t i = 0; i < THRESHOLDS; i++) {
        trials[i] = (afe_pixel_clock){
            .has_resets = true,
            .resets = {.threshold_v = lowest_v + step_v * (double)i, .hysteresis_v = step_v}};
        try_threshold(points, count, &trials[i]);
        if (rate_hz == 0 && trials[i].period_s > 0)
            period_s = fmin(period_s, trials[i].period_s);
    }

    /*
     * Take the middle of the highest run of thresholds that give that period. The run ends where
     * the pulses widen, which is at the reference level.
     */
    size_t top = THRESHOLDS;
    while (top > 0 && fabs(trials[top - 1].period_s / period_s - 1) >= PERIOD_TOLERANCE)
        top--;
    while (kept < top && fabs(trials[top - 1 - kept].period_s / period_s - 1) < PERIOD_TOLERANCE &&
           trials[top - 1 - kept].reset_s < trials[top - 1].reset_s + MAX_WIDTH_SPREAD * period_s)
        kept++;
    if (kept > 0)
        *clock = trials[top - 1 - kept / 2];
}

/* For a waveform without reset pulses: a pixel starts at the phase with the most change. */
static double find_grid_phase(afe_wave *wave, double period_s)
{
    double movement_v[PHASE_BINS] = {0};
    size_t peak = 0;

    for (uint64_t i = 1; i < wave->count; i++) {
        const afe_point a = afe_wave_point(wave, i - 1);
        const afe_point b = afe_wave_point(wave, i);
        const double phase = fmod(((a.time_s + b.time_s) / 2 - wave->start_s) / period_s, 1);
        movement_v[(size_t)(phase * PHASE_BINS) % PHASE_BINS] += fabs(b.volts - a.volts);
    }
    for (size_t bin = 0; bin < PHASE_BINS; bin++)
        peak = movement_v[bin] > movement_v[peak] ? bin : peak;
    return wave->start_s + period_s * (double)peak / PHASE_BINS;
}

bool afe_pixel_clock_find(afe_pixel_clock *clock, afe_wave *wave, double rate_hz, double phase_s,
                          afe_error *error)
{
    afe_point *points = calloc(WINDOW_POINTS, sizeof *points);
    if (!points)
        return afe_fail_memory(error);

    /* Search window by window, since the waveform may start with a long idle stretch. */
    *clock = (afe_pixel_clock){0};
    for (uint64_t first = 0; !clock->has_resets && first < wave->count; first += WINDOW_POINTS) {
        size_t count = 0;
        for (; count < WINDOW_POINTS && first + count < wave->count; count++)
            points[count] = afe_wave_point(wave, first + count);
        find_resets(clock, points, count, rate_hz);
    }
    free(points);

    clock->last_s = -HUGE_VAL;
    clock->is_grid = !clock->has_resets || !isnan(phase_s);
    if (!clock->is_grid)
        return true;
    if (rate_hz == 0 && clock->has_resets)
        return afe_fail(error, AFE_ARG("phase") " needs " AFE_ARG("pixel_rate"));
    if (rate_hz == 0)
        return afe_fail(error, "it has no regular reset pulses; give %s, or %s if they point down",
                        AFE_ARG("pixel_rate"), AFE_ARG("invert"));
    if ((wave->end_s - wave->start_s) * rate_hz > 2 * (double)wave->count)
        return afe_fail(error, "it has fewer samples than pixels at that " AFE_ARG("pixel_rate"));

    clock->period_s = 1 / rate_hz;
    clock->grid_s = isnan(phase_s) ? find_grid_phase(wave, clock->period_s) : phase_s;
    clock->grid_s -= floor((clock->grid_s - wave->start_s) * rate_hz + 1e-6) * clock->period_s;
    return true;
}

bool afe_pixel_clock_next(afe_pixel_clock *clock, afe_wave *wave, double *start_s)
{
    /* The last pixel counts as whole even if a sample or so of it is missing. */
    const double slack_s = clock->period_s / 16;

    *start_s =
        clock->is_grid ? clock->grid_s + clock->period_s * (double)clock->next++ : (double)NAN;
    while (isnan(*start_s) && ++clock->next < wave->count) {
        const double rise_s = find_fall(&clock->resets, afe_wave_point(wave, clock->next - 1),
                                        afe_wave_point(wave, clock->next)) -
                              clock->reset_s;
        if (rise_s >= wave->start_s - clock->reset_s &&
            rise_s > clock->last_s + clock->period_s * (1 - 2 * PERIOD_TOLERANCE))
            *start_s = clock->last_s = rise_s;
    }
    return *start_s + clock->period_s - slack_s <= wave->end_s;
}
