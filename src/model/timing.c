#include "model/timing.h"

#include <math.h>

static size_t take_lowest(uint64_t *set)
{
    const size_t index = (size_t)__builtin_ctzll(*set);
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
        timing->heeded |= interval->from | interval->to | interval->announced_by;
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
    timing->state.active = 0;
    for (size_t row = 0; row < timing->rule_count; row++) {
        if ((timing->rules[row].interval->modes & ~modes) == 0)
            timing->state.active |= (afe_rule_set)1 << row;
    }
}

void afe_timing_listen(afe_timing *timing, const afe_timing_listener *listener)
{
    timing->listener = listener;
    for (size_t row = 0; row < timing->rule_count; row++)
        timing->safe_ps[row] = INT64_MAX;
}

/* Records an interval's margin, and reports a violation. */
static void check_margin(afe_timing *timing, size_t row, int64_t started_ps, int64_t ended_ps,
                         afe_findings *findings)
{
    const afe_timing_rule *rule = &timing->rules[row];
    const afe_interval *interval = rule->interval;
    const int64_t measured_ps = ended_ps - started_ps;
    const int64_t margin_ps =
        interval->is_maximum ? rule->limit_ps - measured_ps : measured_ps - rule->limit_ps;

    if (timing->listener)
        timing->listener->interval(timing->listener->context, rule, started_ps, ended_ps);
    /* Edges in one sample of a capture need not coincide. */
    if (measured_ps == 0 && interval->may_coincide && timing->resolution_ps == 0)
        return;
    if (!(timing->judged >> row & 1) || margin_ps < timing->least_margin_ps[row])
        timing->least_margin_ps[row] = margin_ps;
    timing->judged |= (afe_rule_set)1 << row;

    if (margin_ps >= timing->resolution_ps) {
        if (!interval->is_maximum && !timing->listener)
            timing->safe_ps[row] =
                measured_ps < timing->safe_ps[row] ? measured_ps : timing->safe_ps[row];
        return;
    }
    const bool is_certain = -margin_ps >= timing->resolution_ps &&
                            !(interval->may_coincide && measured_ps < timing->resolution_ps);
    const afe_rule violated = {rule->symbol, is_certain ? rule->severity : AFE_SEVERITY_UNDECIDABLE,
                               "ns", interval->problem, interval->remedy};
    afe_flag_value(findings, &violated, ended_ps, (double)measured_ps / 1000,
                   (double)rule->limit_ps / 1000);
}

static void check_row(afe_timing *timing, size_t row, int64_t started_ps, int64_t ended_ps,
                      afe_findings *findings)
{
    if (ended_ps - started_ps < timing->safe_ps[row])
        check_margin(timing, row, started_ps, ended_ps, findings);
}

void afe_timing_judge(afe_timing *timing, const afe_interval *interval, int64_t started_ps,
                      int64_t ended_ps, afe_findings *findings)
{
    for (size_t row = 0; row < timing->rule_count; row++) {
        if (timing->rules[row].interval == interval)
            check_row(timing, row, started_ps, ended_ps, findings);
    }
}

void afe_timing_judge_duty(const afe_timing *timing, const afe_rule *rule, double tolerance_percent,
                           afe_clock_cycle cycle, afe_findings *findings)
{
    const afe_timing_listener *listener = timing->listener;
    const int64_t period_ps = cycle.end_ps - cycle.start_ps;
    const int64_t high_ps =
        cycle.starts_high ? cycle.middle_ps - cycle.start_ps : cycle.end_ps - cycle.middle_ps;
    const double percent = 100.0 * (double)high_ps / (double)period_ps;
    const double uncertainty = 100.0 * (double)timing->resolution_ps / (double)period_ps;
    const double margin = tolerance_percent - fabs(percent - 50);
    afe_rule violated = *rule;

    if (listener) {
        const double share = 0.5 - tolerance_percent / 100;
        listener->half_cycle(listener->context, rule, share, cycle.start_ps, cycle.middle_ps);
        listener->half_cycle(listener->context, rule, share, cycle.middle_ps, cycle.end_ps);
    }
    if (-margin < uncertainty)
        violated.severity = AFE_SEVERITY_UNDECIDABLE;
    if (margin < uncertainty)
        afe_flag_value(findings, &violated, cycle.end_ps, percent,
                       50 + copysign(tolerance_percent, percent - 50));
}

static void start_intervals(afe_timing *timing, afe_rule_set rows, int64_t time_ps,
                            afe_findings *findings)
{
    for (uint64_t left = rows & timing->state.reversed; left;) {
        const size_t row = take_lowest(&left);
        check_row(timing, row, time_ps, timing->ended_ps[row], findings);
    }
    for (uint64_t left = rows; left;)
        timing->started_ps[take_lowest(&left)] = time_ps;
    timing->state.running |= rows & ~timing->state.reversed;
    timing->state.reversed &= ~rows;
    timing->state.announced &= ~rows;
}

static void end_intervals(afe_timing *timing, afe_rule_set rows, int64_t time_ps,
                          afe_findings *findings)
{
    const afe_rule_set due = rows & timing->state.active;

    for (uint64_t left = due & timing->state.running & ~timing->state.announced; left;) {
        const size_t row = take_lowest(&left);
        check_row(timing, row, timing->started_ps[row], time_ps, findings);
    }
    for (uint64_t left = due & timing->state.announced; left;)
        timing->ended_ps[take_lowest(&left)] = time_ps;
    timing->state.reversed |= due & timing->state.announced;
    timing->state.running &= ~rows;
}

static afe_event_rows rows_of(const afe_timing *timing, afe_events events)
{
    afe_event_rows rows = {0};

    while (events) {
        const afe_event_rows *more = &timing->by_event[take_lowest(&events)];
        rows.starts |= more->starts;
        rows.ends |= more->ends;
        rows.announces |= more->announces;
    }
    return rows;
}

static uint8_t *list_rows(uint8_t *list, uint64_t rows)
{
    while (rows)
        *list++ = (uint8_t)take_lowest(&rows);
    *list++ = AFE_NO_ROW;
    return list;
}

/* Edges that coincide, or that are out of order, are never routine. */
static void remember(afe_timing *timing, afe_events events, afe_event_rows rows,
                     const afe_rule_state *before)
{
    const afe_rule_set due = rows.ends & before->active;
    const afe_rule_set ended = due & before->running;
    afe_routine *routine = afe_timing_routine(timing, events, before);

    if (before->reversed ||
        (due & (before->announced | rows.announces | (rows.starts & ~timing->periods))) ||
        __builtin_popcount(ended) + __builtin_popcount(rows.starts) + 2 > AFE_ROUTINE_ROWS)
        return;
    *routine = (afe_routine){.events = events, .before = *before, .after = timing->state};
    list_rows(list_rows(routine->rows, ended), rows.starts);
}

/* In this order, simultaneous edges give an interval of 0, and a period ends before it restarts. */
void afe_timing_check_fully(afe_timing *timing, int64_t time_ps, afe_events events,
                            afe_findings *findings)
{
    const afe_event_rows rows = rows_of(timing, events);
    const afe_rule_state before = timing->state;

    start_intervals(timing, rows.starts & ~timing->periods, time_ps, findings);
    timing->state.announced |= rows.announces & timing->announce_first;
    end_intervals(timing, rows.ends, time_ps, findings);
    start_intervals(timing, rows.starts & timing->periods, time_ps, findings);
    timing->state.announced |= rows.announces;
    remember(timing, events, rows, &before);
}
