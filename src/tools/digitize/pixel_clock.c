#include "tools/digitize/pixel_clock.h"

#include <math.h>

/* The three edges of a CCD's pixel can be half the steps of a grid up to six times as fine. */
#define MAX_STEPS_PER_PIXEL 6.5

/* A scene on a held output can make this many regular pulses by chance. */
#define MAX_CHANCE_PULSES 16

/* A clock's feedthrough is lower than this, and a CCD's reset pulse or signal is usually higher. */
#define MAX_FEEDTHROUGH_V 0.1

/* The share of a pixel that may lie outside the waveform. A step's time is known only roughly. */
static double slack_of(const afe_pixel_clock *clock)
{
    return clock->has_resets || clock->is_grid ? 1.0 / 16 : 1.0 / 4;
}

static bool are_doubtful(const afe_resets *resets)
{
    const afe_pixel_shape *shape = &resets->shape;

    return resets->count <= MAX_CHANCE_PULSES ||
           fmax(shape->pulse_v, fabs(shape->signal_v)) < MAX_FEEDTHROUGH_V;
}

/* Each search goes window by window, since the waveform may start with a long idle stretch. */
static bool find_period(afe_pixel_clock *clock, const afe_clock_hints *hints, afe_error *error)
{
    const double given_s = hints->rate_hz > 0 ? 1 / hints->rate_hz : 0;
    const bool may_reset = !hints->sensor || hints->sensor->has_reference;
    afe_trace *trace = clock->trace;
    afe_span_s window = {0};

    for (size_t i = 0; may_reset && !clock->has_resets && afe_trace_window(trace, i, &window); i++)
        clock->has_resets =
            afe_find_resets(&clock->resets, trace, window, given_s, !hints->is_inverted);
    /* A named sensor settles the matter, unless the pulses are few enough to be chance. */
    if (clock->has_resets && given_s == 0 &&
        (!hints->sensor || clock->resets.count <= MAX_CHANCE_PULSES)) {
        /* A repeating scene on a held output can look like pulses, but has many more steps. */
        if (!afe_find_steps(&clock->steps, trace, window, 0, error))
            return false;
        clock->has_resets = !clock->steps.is_dense ||
                            clock->steps.period_s * MAX_STEPS_PER_PIXEL > clock->resets.period_s;
        clock->has_doubtful_resets =
            clock->has_resets && !hints->sensor && are_doubtful(&clock->resets);
    }
    if (clock->has_resets || clock->is_grid) {
        clock->period_s = clock->is_grid ? given_s : clock->resets.period_s;
        return true;
    }
    if (hints->sensor && may_reset)
        return afe_fail(error, "it has no regular reset pulses, which that %s has; give %s and %s",
                        AFE_ARG("sensor"), AFE_ARG("pixel_rate"), AFE_ARG("phase"));

    for (size_t i = 0; clock->period_s == 0 && afe_trace_window(trace, i, &window); i++) {
        if (!afe_find_steps(&clock->steps, trace, window, given_s, error))
            return false;
        clock->period_s = clock->steps.period_s;
    }
    return clock->period_s > 0 ||
           afe_fail(error,
                    "it has %stoo few steps of different heights to tell its pixels by; give %s",
                    may_reset ? "no regular reset pulses, and " : "", AFE_ARG("pixel_rate"));
}

bool afe_pixel_clock_find(afe_pixel_clock *clock, afe_trace *trace, const afe_clock_hints *hints,
                          afe_error *error)
{
    const afe_span_s whole = {trace->wave->start_s, trace->wave->end_s};

    *clock =
        (afe_pixel_clock){.trace = trace, .is_grid = !isnan(hints->phase_s), .next_s = whole.from};
    if (clock->is_grid && hints->rate_hz == 0)
        return afe_fail(error, AFE_ARG("phase") " needs " AFE_ARG("pixel_rate"));
    if ((whole.to - whole.from) * hints->rate_hz > 2 * (double)trace->wave->count)
        return afe_fail(error, "it has fewer samples than pixels at that " AFE_ARG("pixel_rate"));
    if (!find_period(clock, hints, error))
        return false;
    if (clock->has_resets && !clock->is_grid)
        return true;

    const double period_s = clock->period_s;
    const double any_s = clock->is_grid ? hints->phase_s : clock->steps.start_s;
    const double slack = clock->is_grid ? 1e-6 : slack_of(clock);
    clock->next_s = any_s - floor((any_s - whole.from) / period_s + slack) * period_s;
    if (clock->has_resets)
        clock->pulse_s =
            fmod(afe_next_reset_s(&clock->resets, trace, whole) - clock->next_s + 2 * period_s,
                 period_s);
    return true;
}

bool afe_pixel_clock_next(afe_pixel_clock *clock, double *start_s)
{
    const double end_s = clock->trace->wave->end_s;

    if (clock->has_resets && !clock->is_grid) {
        *start_s =
            afe_next_reset_s(&clock->resets, clock->trace, (afe_span_s){clock->next_s, end_s});
        clock->next_s = afe_after_reset_s(&clock->resets, *start_s);
    } else {
        *start_s = clock->is_grid ? clock->next_s
                                  : afe_follow_step_s(&clock->steps, clock->trace, clock->next_s);
        clock->next_s = *start_s + clock->period_s;
    }
    return *start_s + clock->period_s * (1 - slack_of(clock)) <= end_s;
}
