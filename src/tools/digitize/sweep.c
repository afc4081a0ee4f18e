#include "tools/digitize/sweep.h"

#include "base/median.h"

#include <math.h>

/* The median of |a - b| for two independent normal values, in sigmas: 0.6745 * sqrt(2). */
#define MEDIAN_DIFFERENCE 0.9539

/*
 * The activity at a phase is the squared slope there, summed over the pixels, plus that of the
 * neighbouring phases with exponentially falling weight.
 */
static void find_activity(const afe_sweep *sweep, double *activity)
{
    double slopes[AFE_PHASES] = {0};

    for (size_t pixel = 0; pixel < sweep->pixel_count; pixel++) {
        const double *level_v = sweep->levels_v[pixel];
        const double next_v =
            pixel + 1 < sweep->pixel_count ? sweep->levels_v[pixel + 1][0] : level_v[0];
        for (size_t phase = 0; phase < AFE_PHASES; phase++)
            slopes[phase] +=
                pow((phase + 1 < AFE_PHASES ? level_v[phase + 1] : next_v) - level_v[phase], 2);
    }
    for (size_t phase = 0; phase < AFE_PHASES; phase++) {
        activity[phase] = 0;
        for (size_t step = 0; step < AFE_PHASES; step++)
            activity[phase] +=
                slopes[step] *
                exp(-2.5 * fabs(remainder((double)step + 0.5 - (double)phase, AFE_PHASES)));
    }
}

/*
 * Returns the phase of the maximum (`sign` 1) or minimum (`sign` -1). Phases beyond the period wrap
 * around.
 */
static size_t find_extreme(const double *values, size_t from, size_t to, double sign)
{
    size_t found = from;

    for (size_t phase = from; phase <= to; phase++)
        found =
            sign * values[phase % AFE_PHASES] > sign * values[found % AFE_PHASES] ? phase : found;
    return found;
}

/* Steps from a reset pulse towards `limit`, over the peak of activity, to the next minimum. */
static size_t skip_pulse_edge(const double *activity, size_t from, size_t limit)
{
    for (int sign = 1; sign >= -1; sign -= 2) {
        while (from != limit) {
            const size_t next = from < limit ? from + 1 : from - 1;
            if (sign * activity[next % AFE_PHASES] <= sign * activity[from % AFE_PHASES])
                break;
            from = next;
        }
    }
    return from;
}

/*
 * Between two reset pulses lie the reference plateau, a step, and the video plateau. Returns the
 * quietest time of each plateau.
 */
static afe_sample_times find_plateaus(const afe_sweep *sweep, const afe_pixel_clock *clock,
                                      const double *activity)
{
    const size_t peak = find_extreme(sweep->mean_v, 0, AFE_PHASES - 1, 1);
    size_t first = peak + 1;
    size_t last = peak + AFE_PHASES - 1;

    while (first < last && sweep->mean_v[first % AFE_PHASES] > clock->resets.threshold_v)
        first++;
    while (last > first && sweep->mean_v[last % AFE_PHASES] > clock->resets.threshold_v)
        last--;
    first = skip_pulse_edge(activity, first - 1, last);
    last = skip_pulse_edge(activity, last + 1, first);

    const size_t step = find_extreme(activity, first, last, 1);
    const size_t reference = find_extreme(activity, first, step, -1);
    const size_t video = find_extreme(activity, step, last, -1);
    const size_t wrapped = reference / AFE_PHASES * AFE_PHASES;
    return (afe_sample_times){afe_phase_s(sweep, reference - wrapped),
                              afe_phase_s(sweep, video - wrapped)};
}

bool afe_sweep_run(afe_sweep *sweep, afe_wave *wave, afe_pixel_clock clock, afe_error *error)
{
    double activity[AFE_PHASES];
    size_t count = 0;

    sweep->period_s = clock.period_s;
    for (; count < AFE_SWEPT_PIXELS && afe_pixel_clock_next(&clock, wave, &sweep->starts_s[count]);
         count++) {
        for (size_t phase = 0; phase < AFE_PHASES; phase++) {
            sweep->levels_v[count][phase] =
                afe_wave_at(wave, sweep->starts_s[count] + afe_phase_s(sweep, phase));
            sweep->mean_v[phase] +=
                (sweep->levels_v[count][phase] - sweep->mean_v[phase]) / (double)(count + 1);
        }
    }
    sweep->pixel_count = count;
    if (count == 0)
        return afe_fail(error, "it is shorter than one pixel");

    find_activity(sweep, activity);
    const double quietest_s = afe_phase_s(sweep, find_extreme(activity, 0, AFE_PHASES - 1, -1));
    sweep->best = clock.has_resets ? find_plateaus(sweep, &clock, activity)
                                   : (afe_sample_times){quietest_s, quietest_s};
    return true;
}

double afe_sweep_drift_v(const afe_sweep *sweep, double instant_s)
{
    const size_t phase = (size_t)(instant_s / sweep->period_s * AFE_PHASES) + AFE_PHASES;
    return fabs(sweep->mean_v[(phase + 1) % AFE_PHASES] - sweep->mean_v[(phase - 1) % AFE_PHASES]);
}

double afe_sweep_noise_v(const afe_sweep *sweep, size_t reference, size_t video)
{
    double differences_v[AFE_SWEPT_PIXELS];

    for (size_t i = 1; i < sweep->pixel_count; i++) {
        const double *a = sweep->levels_v[i - 1];
        const double *b = sweep->levels_v[i];
        differences_v[i - 1] = fabs((a[reference] - a[video]) - (b[reference] - b[video]));
    }
    return sweep->pixel_count > 1
               ? afe_median(differences_v, sweep->pixel_count - 1) / MEDIAN_DIFFERENCE
               : 0;
}
