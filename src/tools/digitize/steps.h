/* Finds the pixels of a sensor that holds its output, by the steps from one level to the next. */
#ifndef AFEKIT_TOOLS_DIGITIZE_STEPS_H
#define AFEKIT_TOOLS_DIGITIZE_STEPS_H

#include "tools/digitize/trace.h"

/* A step that is further than this from its expected time, in pixels, follows a pause. */
#define AFE_MAX_STEP_JITTER 0.2

typedef struct afe_steps {
    double period_s;
    double start_s;    /* of one pixel near the window's start */
    double min_step_v; /* a smaller step may be noise, and does not move the pixels */
    bool is_dense;     /* the period was found, and most pixels start with a step */
} afe_steps;

/* Pass 0 for `period_s` to find it. It stays 0 in the result if the window does not tell it. */
bool afe_find_steps(afe_steps *steps, afe_trace *trace, afe_span_s window, double period_s,
                    afe_error *error);

/* The start of the pixel that is expected at this time. */
double afe_follow_step_s(const afe_steps *steps, afe_trace *trace, double expected_s);

#endif
