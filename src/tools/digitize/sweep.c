#include "tools/digitize/sweep.h"

#include "base/median.h"

#include <math.h>

/* The median of |a - b| for two independent normal values, in sigmas: 0.6745 * sqrt(2). */
#define MEDIAN_DIFFERENCE 0.9539

/*
 * The activity at a phase is the squared slope there, summed over the pixels, plus that of the
 * neighbouring phases with exponentially falling weight. The weight falls more slowly into the
 * past, since a level goes on settling and ringing after an edge.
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
        for (size_t step = 0; step < AFE_PHASES; step++) {
            const double ahead = remainder((double)step + 0.5 - (double)phase, AFE_PHASES);
            activity[phase] += slopes[step] * exp(ahead > 0 ? -1.5 * ahead : 0.75 * ahead);
        }
    }
}

/* Phases beyond the period wrap around. */
static size_t find_quietest(const double *activity, size_t from, size_t to)
{
    size_t found = from;

    for (size_t phase = from; phase < to; phase++)
        found = activity[phase % AFE_PHASES] < activity[found % AFE_PHASES] ? phase : found;
    return found;
}

static afe_sample_times find_plateaus(const afe_sweep *sweep, const afe_pixel_clock *clock,
                                      const double *activity)
{
    const size_t pulse = (size_t)lround(clock->pulse_s / sweep->period_s * AFE_PHASES);
    const size_t step = pulse + clock->resets.shape.video_start;
    const size_t reference = find_quietest(activity, pulse + clock->resets.shape.pulse_end, step);
    const size_t video = find_quietest(activity, step, pulse + AFE_PHASES);
    const size_t wrapped = reference / AFE_PHASES * AFE_PHASES;

    return (afe_sample_times){afe_phase_s(sweep, reference - wrapped),
                              afe_phase_s(sweep, video - wrapped)};
}

bool afe_sweep_run(afe_sweep *sweep, afe_wave *wave, afe_pixel_clock clock, afe_error *error)
{
    double activity[AFE_PHASES];
    size_t count = 0;

    sweep->period_s = clock.period_s;
    sweep->sign = clock.has_resets ? clock.resets.sign : 1;
    for (; count < AFE_SWEPT_PIXELS && afe_pixel_clock_next(&clock, &sweep->starts_s[count]);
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
    const double quietest_s = afe_phase_s(sweep, find_quietest(activity, 0, AFE_PHASES));
    sweep->best = clock.has_resets ? find_plateaus(sweep, &clock, activity)
                                   : (afe_sample_times){quietest_s, quietest_s};
    return true;
}

double afe_sweep_drift_v(const afe_sweep *sweep, double instant_s)
{
    const size_t phase = (size_t)(instant_s / sweep->period_s * AFE_PHASES) + AFE_PHASES;
    const size_t before = (phase - 1) % AFE_PHASES;
    const size_t after = (phase + 1) % AFE_PHASES;
    const double error_v =
        afe_sweep_noise_v(sweep, before, after) / sqrt((double)sweep->pixel_count);

    return fmax(0, fabs(afe_sweep_signal_v(sweep, before, after)) - 3 * error_v);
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
