/* Finds a CCD's pixels by their reset pulses. */
#ifndef AFEKIT_TOOLS_DIGITIZE_RESETS_H
#define AFEKIT_TOOLS_DIGITIZE_RESETS_H

#include "tools/digitize/pixel_shape.h"
#include "tools/digitize/trace.h"

typedef struct afe_resets {
    double period_s;
    double sign; /* -1 if the pulses point down */
    afe_pixel_shape shape;
    size_t count; /* of the pulses in the window */
} afe_resets;

/* Pass 0 for `period_s` to try every one. Returns false if the window has no regular pulses. */
bool afe_find_resets(afe_resets *resets, afe_trace *trace, afe_span_s window, double period_s,
                     bool may_point_down);

/* The start of the first pixel whose pulse ends within the span, or NaN. */
double afe_next_reset_s(const afe_resets *resets, afe_trace *trace, afe_span_s span);

/* Where to look for the next pulse, after a pixel with this start. */
double afe_after_reset_s(const afe_resets *resets, double start_s);

#endif
