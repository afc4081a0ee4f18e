/* The one engine that checks every part's timing table. */
#ifndef AFEKIT_MODEL_TIMING_H
#define AFEKIT_MODEL_TIMING_H

#include "model/findings.h"

#include <stdbool.h>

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
 * The time from one event to the next of another. With the same event twice, a period. With no
 * events, one that the part measures itself: see afe_timing_judge().
 */
typedef struct afe_interval {
    afe_events from;
    afe_events to;
    /*
     * Announces a `from`, as a pulse's start announces its end. A `to` that comes between the two
     * has come too early, and the interval is negative.
     */
    afe_events announced_by;
    bool announces_first; /* also when the announcement and the `to` coincide */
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

typedef struct afe_timing {
    const afe_timing_rule *rules;
    size_t rule_count;
    struct {
        afe_rule_set starts, ends, announces;
    } by_event[64];
    afe_rule_set periods; /* one event both ends and starts them */
    afe_rule_set announce_first;
    afe_rule_set active;    /* in the present mode */
    afe_rule_set running;   /* started and not yet ended */
    afe_rule_set announced; /* about to start */
    afe_rule_set reversed;  /* ended before they started */
    int64_t started_ps[AFE_MAX_TIMING_RULES];
    int64_t ended_ps[AFE_MAX_TIMING_RULES];

    int64_t resolution_ps; /* a time may be off by anything under this */
    afe_rule_set judged;
    int64_t least_margin_ps[AFE_MAX_TIMING_RULES];
    int64_t safe_ps[AFE_MAX_TIMING_RULES]; /* has passed, so any longer interval says nothing new */
} afe_timing;

void afe_timing_init(afe_timing *timing, const afe_timing_rule *rules, size_t rule_count);
void afe_timing_set_modes(afe_timing *timing, unsigned modes);

/* Call once for each instant, with all that happened in it. */
void afe_timing_check(afe_timing *timing, int64_t time_ps, afe_events events,
                      afe_findings *findings);

/* For an interval of which the part learns only later whether it counts. */
void afe_timing_judge(afe_timing *timing, const afe_interval *interval, int64_t started_ps,
                      int64_t ended_ps, afe_findings *findings);

/* A clock must be high for 40 to 60 % of the period that ends now. */
void afe_timing_judge_duty(const afe_timing *timing, const afe_rule *rule, int64_t time_ps,
                           int64_t high_ps, int64_t period_ps, afe_findings *findings);

#endif
