/* The one engine that checks every part's timing table. */
#ifndef AFEKIT_MODEL_TIMING_H
#define AFEKIT_MODEL_TIMING_H

#include "model/findings.h"

#include <stdbool.h>
#include <string.h>

#define AFE_NS(nanoseconds) ((int64_t)(nanoseconds)*1000)

/*
 * A set of things that happen at one instant: edges of a part's first 24 pins, and 16 events that
 * the part derives for itself, such as a clock edge inside a serial frame.
 */
typedef uint64_t afe_events;

#define AFE_TIMED_PINS 24
#define AFE_RISE(pin) ((afe_events)1 << (pin))
#define AFE_FALL(pin) ((afe_events)1 << (AFE_TIMED_PINS + (pin)))
#define AFE_EDGE(pin) (AFE_RISE(pin) | AFE_FALL(pin))
#define AFE_DERIVED(index) ((afe_events)1 << (2 * AFE_TIMED_PINS + (index)))

/*
 * The time from a `from` event to the next `to` event. If the two are the same, it is a period. If
 * both are 0, the part measures the interval itself and calls afe_timing_judge().
 */
typedef struct afe_interval {
    afe_events from;
    afe_events to;
    /*
     * An event that shows that a `from` is coming, as a pulse's start shows that its end is. A `to`
     * between this event and the `from` is too early, and makes the interval negative.
     */
    afe_events announced_by;
    bool announces_first; /* a `to` at the same instant as `announced_by` is too early as well */
    unsigned modes;       /* the part's mode flags that must all be set for it to count */
    bool is_maximum;      /* the limit is the longest that it may be */
    bool may_coincide;    /* an interval of exactly zero is legal */
    const char *problem;
    const char *remedy;
} afe_interval;

/* A row of a datasheet's timing table. Chips of one family share the intervals. */
typedef struct afe_timing_rule {
    const char *symbol;
    const afe_interval *interval;
    int64_t limit_ps;
    afe_severity severity;
} afe_timing_rule;

#define AFE_MAX_TIMING_RULES 32

/* A bit for each row of the table. */
typedef uint32_t afe_rule_set;

/* Hears of every interval that is measured, so that clocks can be planned from the rules. */
typedef struct afe_timing_listener {
    void (*interval)(void *context, const afe_timing_rule *rule, int64_t started_ps,
                     int64_t ended_ps);
    /* A half of a clock's cycle, which must take at least this share of it. */
    void (*half_cycle)(void *context, const afe_rule *rule, double share, int64_t started_ps,
                       int64_t ended_ps);
    void *context;
} afe_timing_listener;

/* What an event does to the rows. */
typedef struct afe_event_rows {
    afe_rule_set starts, ends, announces;
} afe_event_rows;

typedef struct afe_rule_state {
    afe_rule_set running;   /* started and not yet ended */
    afe_rule_set announced; /* about to start */
    afe_rule_set reversed;  /* ended before they started */
    afe_rule_set active;    /* in the present mode */
} afe_rule_state;

enum { AFE_ROUTINE_BITS = 7, AFE_ROUTINE_ROWS = 24, AFE_NO_ROW = 0xFF };

/*
 * Clocks repeat, so the same events meet the same state again and again. A routine is what they did
 * the last time.
 */
typedef struct afe_routine {
    afe_events events;
    afe_rule_state before, after;
    uint8_t
        rows[AFE_ROUTINE_ROWS]; /* those that end, and those that start; AFE_NO_ROW after each */
} afe_routine;

typedef struct afe_timing {
    const afe_timing_rule *rules;
    size_t rule_count;
    afe_events heeded; /* the events that some row names */
    afe_event_rows by_event[64];
    afe_rule_set periods; /* rows that one event both ends and starts */
    afe_rule_set announce_first;
    afe_rule_state state;
    int64_t started_ps[AFE_MAX_TIMING_RULES];
    int64_t ended_ps[AFE_MAX_TIMING_RULES];

    int64_t resolution_ps; /* a capture's sample period: each time is uncertain by less than this */
    afe_rule_set judged;   /* measured at least once */
    int64_t least_margin_ps[AFE_MAX_TIMING_RULES];
    /* The shortest interval that has passed; longer ones need no check. */
    int64_t safe_ps[AFE_MAX_TIMING_RULES];
    const afe_timing_listener *listener;         /* may be NULL */
    afe_routine routines[1 << AFE_ROUTINE_BITS]; /* a cache */
} afe_timing;

void afe_timing_init(afe_timing *timing, const afe_timing_rule *rules, size_t rule_count);
void afe_timing_set_modes(afe_timing *timing, unsigned modes);
void afe_timing_listen(afe_timing *timing, const afe_timing_listener *listener);

/* The next three serve afe_timing_check(). */
void afe_timing_check_fully(afe_timing *timing, int64_t time_ps, afe_events events,
                            afe_findings *findings);

static inline afe_routine *afe_timing_routine(afe_timing *timing, afe_events events,
                                              const afe_rule_state *state)
{
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15U; /* Fibonacci hashing */

    return &timing->routines[(events + state->running) * golden_ratio >> (64 - AFE_ROUTINE_BITS)];
}

/* Returns false, and changes nothing, if there is no routine or an interval must be judged. */
static inline bool afe_timing_follow_routine(afe_timing *timing, int64_t time_ps, afe_events events)
{
    const afe_routine *routine = afe_timing_routine(timing, events, &timing->state);
    const uint8_t *row = routine->rows;

    if (routine->events != events ||
        memcmp(&routine->before, &timing->state, sizeof timing->state) != 0)
        return false;
    for (; *row != AFE_NO_ROW; row++) {
        if (time_ps - timing->started_ps[*row] < timing->safe_ps[*row])
            return false;
    }
    while (*++row != AFE_NO_ROW)
        timing->started_ps[*row] = time_ps;
    timing->state = routine->after;
    return true;
}

/* Call once for each instant, with all that happened in it. */
static inline void afe_timing_check(afe_timing *timing, int64_t time_ps, afe_events events,
                                    afe_findings *findings)
{
    events &= timing->heeded;
    if (events && !afe_timing_follow_routine(timing, time_ps, events))
        afe_timing_check_fully(timing, time_ps, events, findings);
}

/*
 * Checks an interval that the part has measured itself, because it learns only later that it
 * counts.
 */
void afe_timing_judge(afe_timing *timing, const afe_interval *interval, int64_t started_ps,
                      int64_t ended_ps, afe_findings *findings);

/* Three edges in a row. */
typedef struct afe_clock_cycle {
    int64_t start_ps, middle_ps, end_ps;
    bool starts_high;
} afe_clock_cycle;

/* Checks that each half of a clock's cycle took 50 % of it, within a tolerance. */
void afe_timing_judge_duty(const afe_timing *timing, const afe_rule *rule, double tolerance_percent,
                           afe_clock_cycle cycle, afe_findings *findings);

#endif
