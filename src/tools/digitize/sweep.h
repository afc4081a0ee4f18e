/* Resamples the first pixels at evenly spaced phases, to find the best times to sample them. */
#ifndef AFEKIT_TOOLS_DIGITIZE_SWEEP_H
#define AFEKIT_TOOLS_DIGITIZE_SWEEP_H

#include "tools/digitize/pixel_clock.h"

enum { AFE_SWEPT_PIXELS = 2048 };

/* Times from a pixel's start. */
typedef struct afe_sample_times {
    double reference_s;
    double video_s;
} afe_sample_times;

typedef struct afe_sweep {
    double period_s;
    double sign; /* -1 if the reset pulses point down */
    size_t pixel_count;
    double starts_s[AFE_SWEPT_PIXELS];
    double levels_v[AFE_SWEPT_PIXELS][AFE_PHASES];
    double mean_v[AFE_PHASES];
    afe_sample_times best; /* the quietest time of each plateau; equal without reset pulses */
} afe_sweep;

static inline double afe_phase_s(const afe_sweep *sweep, size_t phase)
{
    return sweep->period_s * ((double)phase + 0.5) / AFE_PHASES;
}

/* Fails if there is no whole pixel. */
bool afe_sweep_run(afe_sweep *sweep, afe_wave *wave, afe_pixel_clock clock, afe_error *error);

/* A voltage for a pair of phases. afe_sweep_signal_v() and afe_sweep_noise_v() are two such. */
typedef double afe_sweep_map_fn(const afe_sweep *sweep, size_t reference, size_t video);

static inline double afe_sweep_signal_v(const afe_sweep *sweep, size_t reference, size_t video)
{
    return sweep->sign * (sweep->mean_v[reference] - sweep->mean_v[video]);
}

/* How much the mean pixel's level changes over the two phase steps around a time, beyond noise. */
double afe_sweep_drift_v(const afe_sweep *sweep, double instant_s);

/*
 * The rms noise of the signal between two phases, from the median difference of neighbouring
 * pixels. Fine detail in the scene counts as noise too.
 */
double afe_sweep_noise_v(const afe_sweep *sweep, size_t reference, size_t video);

#endif
