#include "tools/digitize/pixel_clock.h"

#include "base/median.h"

#include <math.h>
#include <stdlib.h>

#define WIDEST_RESET 0.45 /* of a pixel; wider, and the threshold is under the reference level */
#define WIDENING 0.12     /* from a pulse's tip to its foot */
#define PERIOD_TOLERANCE 0.15
#define REGULAR_SHARE 0.8

enum { WINDOW = 1 << 17, LEVELS = 100, MOST_PULSES = 1024, FEWEST_PULSES = 4, FOLD_BINS = 50 };

static double crossing_s(afe_point a, afe_point b, double level_v)
{
    return a.time_s + (b.time_s - a.time_s) * (level_v - a.volts) / (b.volts - a.volts);
}

/* The time of a fall between the two points, or NaN. */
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
static void try_level(const afe_point *points, size_t count, afe_pixel_clock *trial)
{
    double intervals_s[MOST_PULSES];
    double widths_s[MOST_PULSES];
    afe_pulse_finder finder = trial->resets;
    double last_s = (double)NAN;
    size_t pulses = 0;

    for (size_t i = 1; i < count && pulses < MOST_PULSES; i++) {
        const double fall_s = find_fall(&finder, points[i - 1], points[i]);
        if (!isnan(fall_s) && !isnan(last_s)) {
            widths_s[pulses] = fall_s - finder.rose_s;
            intervals_s[pulses++] = fall_s - last_s;
        }
        last_s = isnan(fall_s) ? last_s : fall_s;
    }
    if (pulses + 1 < FEWEST_PULSES)
        return;

    const double usual_s = afe_median(intervals_s, pulses);
    double regular = 0;
    double sum_s = 0;
    for (size_t i = 0; i < pulses; i++) {
        const bool is_regular = fabs(intervals_s[i] / usual_s - 1) < PERIOD_TOLERANCE;
        regular += is_regular;
        sum_s += is_regular ? intervals_s[i] : 0;
    }
    trial->reset_s = afe_median(widths_s, pulses);
    if (regular >= REGULAR_SHARE * (double)pulses && trial->reset_s <= WIDEST_RESET * usual_s)
        trial->period_s = sum_s / regular;
}

/* Near the tips only some pulses may cross, so the shortest period is the true one. */
static void find_resets(afe_pixel_clock *clock, const afe_point *points, size_t count,
                        double rate_hz)
{
    afe_pixel_clock trials[LEVELS];
    double lowest_v = HUGE_VAL;
    double highest_v = -HUGE_VAL;
    double period_s = rate_hz > 0 ? 1 / rate_hz : HUGE_VAL;
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        lowest_v = fmin(lowest_v, points[i].volts);
        highest_v = fmax(highest_v, points[i].volts);
    }
    const double step_v = (highest_v - lowest_v) / LEVELS;
    for (size_t i = 0; i < LEVELS; i++) {
        trials[i] = (afe_pixel_clock){
            .has_resets = true,
            .resets = {.threshold_v = lowest_v + step_v * (double)i, .hysteresis_v = step_v}};
        try_level(points, count, &trials[i]);
        if (rate_hz == 0 && trials[i].period_s > 0)
            period_s = fmin(period_s, trials[i].period_s);
    }

    /* Of the highest run of levels that serve, the middle. The reference level ends the run. */
    size_t top = LEVELS;
    while (top > 0 && fabs(trials[top - 1].period_s / period_s - 1) >= PERIOD_TOLERANCE)
        top--;
    while (kept < top && fabs(trials[top - 1 - kept].period_s / period_s - 1) < PERIOD_TOLERANCE &&
           trials[top - 1 - kept].reset_s < trials[top - 1].reset_s + WIDENING * period_s)
        kept++;
    if (kept > 0)
        *clock = trials[top - 1 - kept / 2];
}

/* With no reset pulses, a pixel starts where the waveform moves most. */
static double find_steps(afe_wave *wave, double period_s)
{
    double movement_v[FOLD_BINS] = {0};
    size_t busiest = 0;

    for (uint64_t i = 1; i < wave->count; i++) {
        const afe_point a = afe_wave_point(wave, i - 1);
        const afe_point b = afe_wave_point(wave, i);
        const double phase = fmod(((a.time_s + b.time_s) / 2 - wave->start_s) / period_s, 1);
        movement_v[(size_t)(phase * FOLD_BINS) % FOLD_BINS] += fabs(b.volts - a.volts);
    }
    for (size_t bin = 0; bin < FOLD_BINS; bin++)
        busiest = movement_v[bin] > movement_v[busiest] ? bin : busiest;
    return wave->start_s + period_s * (double)busiest / FOLD_BINS;
}

bool afe_pixel_clock_find(afe_pixel_clock *clock, afe_wave *wave, double rate_hz, double phase_s,
                          afe_error *error)
{
    afe_point *points = calloc(WINDOW, sizeof *points);
    if (!points)
        return afe_fail_memory(error);

    /* The waveform may start with a long wait for the trigger. */
    *clock = (afe_pixel_clock){0};
    for (uint64_t first = 0; !clock->has_resets && first < wave->count; first += WINDOW) {
        size_t count = 0;
        for (; count < WINDOW && first + count < wave->count; count++)
            points[count] = afe_wave_point(wave, first + count);
        find_resets(clock, points, count, rate_hz);
    }
    free(points);

    clock->last_s = -HUGE_VAL;
    clock->is_grid = !clock->has_resets || !isnan(phase_s);
    if (!clock->is_grid)
        return true;
    if (rate_hz == 0)
        return afe_fail(error, "%s",
                        clock->has_resets
                        ? AFE_ARG("phase") " needs " AFE_ARG("pixel_rate")
                        : "it has no regular reset pulses; give " AFE_ARG("pixel_rate") ", or " AFE_ARG("invert") " if they point down");
    if ((wave->end_s - wave->start_s) * rate_hz > 2 * (double)wave->count)
        return afe_fail(error, "it has fewer samples than pixels at that " AFE_ARG("pixel_rate"));

    clock->period_s = 1 / rate_hz;
    clock->grid_s = isnan(phase_s) ? find_steps(wave, clock->period_s) : phase_s;
    clock->grid_s -= floor((clock->grid_s - wave->start_s) * rate_hz + 1e-6) * clock->period_s;
    return true;
}

bool afe_pixel_clock_next(afe_pixel_clock *clock, afe_wave *wave, double *start_s)
{
    /* A sample or so may be missing at either end. */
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
