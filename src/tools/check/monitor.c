#include "tools/check/monitor.h"

#include <string.h>

enum { EDGES_AFTER_FINDING = 12 };

const afe_rule_pins *afe_find_rule_pins(const afe_part *part, const char *rule)
{
    const size_t length = strlen(rule);

    for (const afe_rule_pins *required = part->rule_pins; required->rules; required++) {
        for (const char *name = required->rules; (name = strstr(name, rule)); name++) {
            if ((name == required->rules || name[-1] == ' ') &&
                (name[length] == ' ' || !name[length]))
                return required;
        }
    }
    return NULL;
}

static uint64_t pins_of(const afe_monitor *monitor, const afe_rule_pins *required)
{
    return required ? afe_part_pins(monitor->model->part, required->pins) : 0;
}

uint64_t afe_monitor_missing_pins(const afe_monitor *monitor, const afe_rule_pins *required)
{
    return required && !required->pins ? AFE_NOT_CAPTURABLE
                                       : pins_of(monitor, required) & ~monitor->present;
}

bool afe_monitor_can_check(const afe_monitor *monitor, const char *rule)
{
    return monitor->model &&
           !afe_monitor_missing_pins(monitor, afe_find_rule_pins(monitor->model->part, rule));
}

/* Starts a snapshot of `pins`, if this is the first finding of its kind. */
static void start_snapshot(afe_monitor *monitor, const afe_finding *finding, uint64_t pins)
{
    for (size_t i = 0; i < monitor->snapshot_count; i++) {
        if (monitor->snapshots[i].problem == finding->problem)
            return;
    }
    if (pins && finding->first_time_ps != AFE_NO_TIME && monitor->snapshot_count < AFE_MAX_FINDINGS)
        monitor->snapshots[monitor->snapshot_count++] =
            (afe_snapshot){.problem = finding->problem,
                           .time_ps = finding->first_time_ps,
                           .pins = pins,
                           .edges_left = EDGES_AFTER_FINDING};
}

static void finish_snapshot(const afe_monitor *monitor, afe_snapshot *snapshot)
{
    size_t count = 0;

    for (uint64_t pins = snapshot->pins; pins && count < AFE_SNAPSHOT_PINS; pins &= pins - 1)
        snapshot->histories[count++] = monitor->histories[__builtin_ctzll(pins)];
    snapshot->edges_left = 0;
    snapshot->end_ps = monitor->model->time_ps;
}

/*
 * True if the sample period is too long for the rule, or if the rule depends on the order of edges
 * that fell into one sample.
 */
static bool is_undecidable(const afe_monitor *monitor, const afe_rule_pins *required, uint64_t pins)
{
    if (!required || monitor->period_ps == 0)
        return false;
    return (required->coarsest_ps > 0 && monitor->period_ps > required->coarsest_ps) ||
           (required->goes_by_order && __builtin_popcountll(monitor->moved & pins) > 1);
}

/* Moves the model's new findings to the monitor. Those that depend on a missing pin are dropped. */
static void filter_findings(afe_monitor *monitor)
{
    afe_findings *raw = &monitor->model->findings;

    for (afe_finding *finding = raw->items; finding < raw->items + raw->count; finding++) {
        const afe_rule_pins *required = afe_find_rule_pins(monitor->model->part, finding->rule);
        const uint64_t pins = pins_of(monitor, required);
        if (afe_monitor_missing_pins(monitor, required))
            continue;
        if (required && required->is_assumed && finding->severity == AFE_SEVERITY_ERROR)
            finding->severity = AFE_SEVERITY_WARNING;
        if (is_undecidable(monitor, required, pins))
            finding->severity = AFE_SEVERITY_UNDECIDABLE;
        afe_findings_add(&monitor->findings, finding);
        start_snapshot(monitor, finding, pins);
    }
    raw->count = 0;
}

void afe_monitor_advance(afe_monitor *monitor, int64_t time_ps)
{
    afe_model *model = monitor->model;

    while (model->next_event_ps <= time_ps)
        afe_model_move(model, model->next_event_ps, model->inputs);
}

/* A pulse of under 1.5 sample periods is a single sample, and marks the pin as undersampled. */
static void record_edge(afe_monitor *monitor, afe_edge_history *history, uint64_t pin,
                        int64_t time_ps)
{
    if (monitor->period_ps > 0 && history->count > 0 &&
        2 * (time_ps - history->edges_ps[(history->count - 1) % AFE_HISTORY_EDGES]) <
            3 * monitor->period_ps) {
        monitor->undersampled |= pin;
        if (history->short_pulses++ == 0)
            history->first_short_ps = time_ps;
    }
    history->edges_ps[history->count++ % AFE_HISTORY_EDGES] = time_ps;
}

void afe_monitor_step(afe_monitor *monitor, int64_t time_ps, const afe_pins *inputs)
{
    afe_model *model = monitor->model;
    const uint64_t levels = model->levels;
    const uint64_t seen = model->seen;

    afe_model_move(model, time_ps, *inputs);
    monitor->moved = (levels ^ model->levels) & seen;
    for (uint64_t pins = levels ^ model->levels; pins; pins &= pins - 1) {
        const uint64_t pin = pins & -pins;
        afe_edge_history *history = &monitor->histories[__builtin_ctzll(pins)];

        history->high = !(levels & pin);
        if (seen & pin)
            record_edge(monitor, history, pin, time_ps);
    }

    if (model->findings.count > 0)
        filter_findings(monitor);
    for (afe_snapshot *snapshot = monitor->snapshots;
         snapshot < monitor->snapshots + monitor->snapshot_count; snapshot++) {
        if (snapshot->edges_left > 0 && (snapshot->pins & monitor->moved) &&
            --snapshot->edges_left == 0)
            finish_snapshot(monitor, snapshot);
    }
}

/* A missed pulse can only make an interval look longer, so "too short" is still certain. */
static bool holds_despite_missed_pulses(const afe_rule_pins *required, const afe_finding *finding)
{
    return required && required->is_timed && finding->measured >= 0 &&
           finding->measured < finding->limit;
}

void afe_monitor_finish(afe_monitor *monitor)
{
    filter_findings(monitor);
    for (afe_snapshot *snapshot = monitor->snapshots;
         snapshot < monitor->snapshots + monitor->snapshot_count; snapshot++) {
        if (snapshot->edges_left > 0)
            finish_snapshot(monitor, snapshot);
    }

    /* A pin may have proved undersampled after its finding was made, so go over them again. */
    afe_findings found = monitor->findings;
    monitor->findings.count = 0;
    for (afe_finding *finding = found.items; finding < found.items + found.count; finding++) {
        const afe_rule_pins *required = afe_find_rule_pins(monitor->model->part, finding->rule);
        if ((pins_of(monitor, required) & monitor->undersampled) &&
            !holds_despite_missed_pulses(required, finding))
            finding->severity = AFE_SEVERITY_UNDECIDABLE;
        afe_findings_add(&monitor->findings, finding);
    }
}
