/* Finds where each pixel of a waveform starts: at a reset pulse, at a step, or on a fixed grid. */
#ifndef AFEKIT_TOOLS_DIGITIZE_PIXEL_CLOCK_H
#define AFEKIT_TOOLS_DIGITIZE_PIXEL_CLOCK_H

#include "model/sensor/sensor.h"
#include "tools/digitize/resets.h"
#include "tools/digitize/steps.h"

/* What is known beforehand. */
typedef struct afe_clock_hints {
    double rate_hz;                 /* or 0 */
    double phase_s;                 /* the start of any pixel, or NaN */
    const afe_sensor_class *sensor; /* or NULL */
    bool is_inverted;               /* the waveform has been inverted on request */
} afe_clock_hints;

typedef struct afe_pixel_clock {
    afe_trace *trace;
    double period_s;
    bool has_resets, is_grid;
    bool has_doubtful_resets; /* a held output could have made the same pulses */
    afe_resets resets;
    afe_steps steps;
    double pulse_s; /* from a pixel's start to its reset pulse; 0 unless on a grid */
    double next_s;  /* where the next pixel, or the search for its pulse, starts */
} afe_pixel_clock;

bool afe_pixel_clock_find(afe_pixel_clock *clock, afe_trace *trace, const afe_clock_hints *hints,
                          afe_error *error);

/* Gives the start of the next whole pixel, or false at the end. Copy the clock to iterate twice. */
bool afe_pixel_clock_next(afe_pixel_clock *clock, double *start_s);

#endif
