#include "model/timing.h"

#include <math.h>

static unsigned take_lowest(uint64_t *set)
{
    const unsigned index = (unsigned)__builtin_ctzll(*set);
    *set &= *set - 1;
    return index;
}

void afe_timing_init(afe_timing *timing, const afe_timing_rule *rules, size_t rule_count)
{
    *timing = (afe_timing){.rules = rules, .rule_count = rule_count};
    for (size_t row = 0; row < rule_count; row++) {
        const afe_interval *interval = rules[row].interval;
        const afe_rule_set bit = (afe_rule_set)1 << row;

        for (afe_events events = interval->from; events;)
            timing->by_event[take_lowest(&events)].starts |= bit;
        for (afe_events events = interval->to; events;)
            timing->by_event[take_lowest(&events)].ends |= bit;
        for (afe_events events = interval->announced_by; events;)
            timing->by_event[take_lowest(&events)].announces |= bit;
        timing->safe_ps[row] = INT64_MAX;
        if (interval->from == interval->to)
            timing->periods |= bit;
        if (interval->announces_first)
            timing->announce_first |= bit;
    }
    afe_timing_set_modes(timing, 0);
}

void afe_timing_set_modes(afe_timing *timing, unsigned modes)
{
    timing->active = 0;
    for (size_t row = 0; row < timing->rule_count; row++) {
        if ((timing->rules[row].interval->modes & ~modes) == 0)
            timing->active |= (afe_rule_set)1 << row;
    }
}

__attribute__((noinline)) static void judge_closely(afe_timing *timing, unsigned row,
                                                    int64_t started_ps, int64_t ended_ps,
                                                    afe_findings *findings)
{
    const afe_timing_rule *rule = &timing->rules[row];
    const afe_interval *interval = rule->interval;
    const int64_t measured_ps = ended_ps - started_ps;
    const int64_t margin_ps =
        interval->is_maximum ? rule->limit_ps - measured_ps : measured_ps - rule->limit_ps;

    if (measured_ps == 0 && interval->may_coincide)
        return;
    if (!(timing->judged >> row & 1) || margin_ps < timing->least_margin_ps[row])
        timing->least_margin_ps[row] = margin_ps;
    timing->judged |= (afe_rule_set)1 << row;

    /* Edges with one timestamp meet a limit of zero in either order. */
    if (margin_ps >= timing->resolution_ps || (margin_ps >= 0 && rule->limit_ps == 0)) {
        if (!interval->is_maximum)
            timing->safe_ps[row] =
                measured_ps < timing->safe_ps[row] ? measured_ps : timing->safe_ps[row];
        return;
    }
    const afe_rule broken = {rule->symbol,
                             -margin_ps >= timing->resolution_ps ? rule->severity
                                                                 : AFE_SEVERITY_UNDECIDABLE,
                             "ns", interval->problem, interval->remedy};
    afe_flag_value(findings, &broken, ended_ps, (double)measured_ps / 1000,
                   (double)rule->limit_ps / 1000);
}

static inline void judge_row(afe_timing *timing, unsigned row, int64_t started_ps, int64_t ended_ps,
                             afe_findings *findings)
{
    if (ended_ps - started_ps < timing->safe_ps[row])
        judge_closely(timing, row, started_ps, ended_ps, findings);
}

void afe_timing_judge(afe_timing *timing, const afe_interval *interval, int64_t started_ps,
                      int64_t ended_ps, afe_findings *findings)
{
    for (unsigned row = 0; row < timing->rule_count; row++) {
        if (timing->rules[row].interval == interval)
            judge_row(timing, row, started_ps, ended_ps, findings);
    }
}

void afe_timing_judge_duty(const afe_timing *timing, const afe_rule *rule, int64_t time_ps,
                           int64_t high_ps, int64_t period_ps, afe_findings *findings)
{
    const double percent = 100.0 * (double)high_ps / (double)period_ps;
    const double doubt = 100.0 * (double)timing->resolution_ps / (double)period_ps;
    const double margin = 10 - fabs(percent - 50);
    afe_rule broken = *rule;

    if (-margin < doubt)
        broken.severity = AFE_SEVERITY_UNDECIDABLE;
    if (margin < doubt)
        afe_flag_value(findings, &broken, time_ps, percent, percent < 50 ? 40 : 60);
}

/* The sets that change at every edge, held apart so that they can stay in registers. */
typedef struct progress {
    afe_rule_set running, announced, reversed;
} progress;

static inline void start(afe_timing *timing, progress *p, afe_rule_set rows, int64_t time_ps,
                         afe_findings *findings)
{
    for (uint64_t left = rows & p->reversed; left;) {
        const unsigned row = take_lowest(&left);
        judge_row(timing, row, time_ps, timing->ended_ps[row], findings);
    }
    for (uint64_t left = rows; left;)
        timing->started_ps[take_lowest(&left)] = time_ps;
    p->running |= rows & ~p->reversed;
    p->reversed &= ~rows;
    p->announced &= ~rows;
}

static inline void end(afe_timing *timing, progress *p, afe_rule_set rows, int64_t time_ps,
                       afe_findings *findings)
{
    const afe_rule_set due = rows & timing->active;

    for (uint64_t left = due & p->running & ~p->announced; left;) {
        const unsigned row = take_lowest(&left);
        judge_row(timing, row, timing->started_ps[row], time_ps, findings);
    }
    for (uint64_t left = due & p->announced; left;)
        timing->ended_ps[take_lowest(&left)] = time_ps;
    p->reversed |= due & p->announced;
    p->running &= ~rows;
}

void afe_timing_check(afe_timing *timing, int64_t time_ps, afe_events events,
                      afe_findings *findings)
{
    afe_rule_set starts = 0;
    afe_rule_set ends = 0;
    afe_rule_set announces = 0;

    while (events) {
        const unsigned event = take_lowest(&events);
        starts |= timing->by_event[event].starts;
        ends |= timing->by_event[event].ends;
        announces |= timing->by_event[event].announces;
    }

    /* This order makes simultaneous edges an interval of zero, and a period a whole one. */
    progress p = {timing->running, timing->announced, timing->reversed};
    start(timing, &p, starts & ~timing->periods, time_ps, findings);
    p.announced |= announces & timing->announce_first;
    end(timing, &p, ends, time_ps, findings);
    start(timing, &p, starts & timing->periods, time_ps, findings);
    timing->running = p.running;
    timing->announced = p.announced | announces;
    timing->reversed = p.reversed;
}
