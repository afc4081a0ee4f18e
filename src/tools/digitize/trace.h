/* A waveform's mean over any span of time, at a cost that does not depend on the span. */
#ifndef AFEKIT_TOOLS_DIGITIZE_TRACE_H
#define AFEKIT_TOOLS_DIGITIZE_TRACE_H

#include "format/wave/wave.h"

typedef struct afe_span_s {
    double from, to;
} afe_span_s;

/* It holds a part of the waveform in memory, and moves that part as needed. */
typedef struct afe_trace {
    afe_wave *wave;
    double step_s; /* the mean time between samples */
    double first_s;
    size_t count;
    double *sums; /* of the first 0, 1, 2... samples, evenly spaced from `first_s` */
} afe_trace;

/* Close it even if this fails. */
bool afe_trace_open(afe_trace *trace, afe_wave *wave, afe_error *error);
void afe_trace_close(afe_trace *trace);

/* Beyond its ends, the waveform keeps its first and its last level. */
double afe_trace_mean(afe_trace *trace, double from_s, double to_s);

/* The mean over a width after an instant, less that over the same width before it. */
static inline double afe_trace_rise(afe_trace *trace, double time_s, double width_s)
{
    return afe_trace_mean(trace, time_s, time_s + width_s) -
           afe_trace_mean(trace, time_s - width_s, time_s);
}

/* Divides the waveform into windows that fit in memory. Returns false after the last one. */
bool afe_trace_window(const afe_trace *trace, size_t index, afe_span_s *window);

#endif
