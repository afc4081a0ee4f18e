/* Finds where each pixel of a waveform starts: as its reset pulse rises, or on a fixed grid. */
#ifndef AFEKIT_TOOLS_DIGITIZE_PIXEL_CLOCK_H
#define AFEKIT_TOOLS_DIGITIZE_PIXEL_CLOCK_H

#include "format/wave/wave.h"

/*
 * A comparator with hysteresis. A pulse is timed by its falling edge, because the rising edge
 * starts from the previous pixel's level and so moves with the signal.
 */
typedef struct afe_pulse_finder {
    double threshold_v, hysteresis_v;
    bool is_armed;
    double rose_s;
} afe_pulse_finder;

typedef struct afe_pixel_clock {
    double period_s;
    bool has_resets, is_grid;
    afe_pulse_finder resets;
    double reset_s; /* the width of a reset pulse */
    double grid_s;  /* the first pixel's start */

    uint64_t next; /* the next point to read, or the next pixel of the grid */
    double last_s;
} afe_pixel_clock;

/* Pass 0 for `rate_hz` and NaN for `phase_s` to have them found from the waveform. */
bool afe_pixel_clock_find(afe_pixel_clock *clock, afe_wave *wave, double rate_hz, double phase_s,
                          afe_error *error);

/* Gives the start of the next whole pixel, or false at the end. Copy the clock to iterate twice. */
bool afe_pixel_clock_next(afe_pixel_clock *clock, afe_wave *wave, double *start_s);

#endif
