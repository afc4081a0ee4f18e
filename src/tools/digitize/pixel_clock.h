/* Where the pixels of a waveform start: as its reset pulses rise, or on a grid. */
#ifndef AFEKIT_TOOLS_DIGITIZE_PIXEL_CLOCK_H
#define AFEKIT_TOOLS_DIGITIZE_PIXEL_CLOCK_H

#include "format/wave/wave.h"

/* A pulse is timed by its fall, since its rise starts from the last pixel's level. */
typedef struct afe_pulse_finder {
    double threshold_v, hysteresis_v;
    bool is_armed;
    double rose_s;
} afe_pulse_finder;

typedef struct afe_pixel_clock {
    double period_s;
    bool has_resets, is_grid;
    afe_pulse_finder resets;
    double reset_s; /* their width */
    double grid_s;  /* the first pixel's start */

    uint64_t next; /* point, or pixel of the grid */
    double last_s;
} afe_pixel_clock;

/* `rate_hz` may be 0, and `phase_s` NaN. */
bool afe_pixel_clock_find(afe_pixel_clock *clock, afe_wave *wave, double rate_hz, double phase_s,
                          afe_error *error);

/* Whole pixels only. To start again, use a copy of the clock as it was found. */
bool afe_pixel_clock_next(afe_pixel_clock *clock, afe_wave *wave, double *start_s);

#endif
