#include "tools/digitize/trace.h"

#include <math.h>
#include <stdlib.h>

/* A margin is kept on each side of a window, so that looking past its ends does not move it. */
enum { WINDOW_STEPS = 1 << 20, MARGIN_STEPS = 1 << 18 };

static void load(afe_trace *trace, double first_s)
{
    const double last_first_s = trace->wave->end_s - trace->step_s * (double)(trace->count - 2);

    trace->first_s = fmax(trace->wave->start_s, fmin(first_s, last_first_s));
    for (size_t i = 1; i < trace->count; i++)
        trace->sums[i] = trace->sums[i - 1] +
                         afe_wave_at(trace->wave, trace->first_s + trace->step_s * (double)(i - 1));
}

bool afe_trace_open(afe_trace *trace, afe_wave *wave, afe_error *error)
{
    const size_t most = WINDOW_STEPS + 2 * MARGIN_STEPS;

    *trace = (afe_trace){.wave = wave,
                         .step_s = (wave->end_s - wave->start_s) / (double)(wave->count - 1),
                         .count = wave->count < most ? (size_t)wave->count + 1 : most};
    if (!(trace->step_s > 0))
        return afe_fail(error, "all its samples have the same time");
    trace->sums = calloc(trace->count, sizeof *trace->sums);
    if (!trace->sums)
        return afe_fail_memory(error);
    load(trace, wave->start_s);
    return true;
}

void afe_trace_close(afe_trace *trace)
{
    free(trace->sums);
}

/* Continues in a straight line beyond what is in memory. */
static double sum_at(const afe_trace *trace, double steps)
{
    const double last = (double)(trace->count - 2);
    const size_t i = steps > 0 ? (size_t)(steps < last ? steps : last) : 0;

    return trace->sums[i] + (trace->sums[i + 1] - trace->sums[i]) * (steps - (double)i);
}

double afe_trace_mean(afe_trace *trace, double from_s, double to_s)
{
    const double step_s = trace->step_s;
    const double last_s = trace->first_s + step_s * ((double)trace->count - 1.5);

    if ((from_s < trace->first_s && trace->first_s > trace->wave->start_s) ||
        (to_s > last_s && last_s < trace->wave->end_s))
        load(trace, from_s - step_s * MARGIN_STEPS);

    const double from = (from_s - trace->first_s) / step_s + 0.5;
    const double to = (to_s - trace->first_s) / step_s + 0.5;
    return (sum_at(trace, to) - sum_at(trace, from)) / (to - from);
}

bool afe_trace_window(const afe_trace *trace, size_t index, afe_span_s *window)
{
    const afe_wave *wave = trace->wave;
    const uint64_t count = (wave->count + WINDOW_STEPS - 1) / WINDOW_STEPS;
    const double length_s = (wave->end_s - wave->start_s) / (double)count;

    window->from = wave->start_s + length_s * (double)index;
    window->to = window->from + length_s;
    return index < count;
}
