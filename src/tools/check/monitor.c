#include "tools/check/monitor.h"

#include <string.h>

enum { EDGES_AFTER = 12 };

const afe_rule_pins *afe_find_need(const afe_part *part, const char *rule)
{
    const size_t length = strlen(rule);

    for (const afe_rule_pins *need = part->needs; need->rules; need++) {
        for (const char *name = need->rules; (name = strstr(name, rule)); name++) {
            if ((name == need->rules || name[-1] == ' ') && (name[length] == ' ' || !name[length]))
                return need;
        }
    }
    return NULL;
}

static uint64_t pins_of(const afe_monitor *monitor, const afe_rule_pins *need)
{
    return need ? afe_part_pins(monitor->model->part, need->pins) : 0;
}

uint64_t afe_monitor_lacks(const afe_monitor *monitor, const afe_rule_pins *need)
{
    return need && !need->pins ? UINT64_MAX : pins_of(monitor, need) & ~monitor->present;
}

bool afe_monitor_can_judge(const afe_monitor *monitor, const char *rule)
{
    return monitor->model && !afe_monitor_lacks(monitor, afe_find_need(monitor->model->part, rule));
}

static void open_scene(afe_monitor *monitor, const afe_finding *finding, uint64_t pins)
{
    for (size_t i = 0; i < monitor->scene_count; i++) {
        if (monitor->scenes[i].problem == finding->problem)
            return;
    }
    if (pins && finding->first_time_ps != AFE_NO_TIME && monitor->scene_count < AFE_MAX_FINDINGS)
        monitor->scenes[monitor->scene_count++] = (afe_snapshot){.problem = finding->problem,
                                                                 .time_ps = finding->first_time_ps,
                                                                 .pins = pins,
                                                                 .edges_to_come = EDGES_AFTER};
}

static void close_scene(const afe_monitor *monitor, afe_snapshot *scene)
{
    size_t count = 0;

    for (uint64_t pins = scene->pins; pins && count < AFE_SCENE_PINS; pins &= pins - 1)
        scene->histories[count++] = monitor->histories[__builtin_ctzll(pins)];
    scene->edges_to_come = 0;
    scene->end_ps = monitor->model->time_ps;
}

static bool is_in_doubt(const afe_monitor *monitor, const afe_rule_pins *need, uint64_t pins)
{
    if (!need || monitor->period_ps == 0)
        return false;
    return (need->coarsest_ps > 0 && monitor->period_ps > need->coarsest_ps) ||
           (need->goes_by_order && __builtin_popcountll(monitor->moved & pins) > 1);
}

static void take_findings(afe_monitor *monitor)
{
    afe_findings *raw = &monitor->model->findings;

    for (afe_finding *finding = raw->items; finding < raw->items + raw->count; finding++) {
        const afe_rule_pins *need = afe_find_need(monitor->model->part, finding->rule);
        const uint64_t pins = pins_of(monitor, need);
        if (afe_monitor_lacks(monitor, need))
            continue;
        if (need && need->is_assumed && finding->severity == AFE_SEVERITY_ERROR)
            finding->severity = AFE_SEVERITY_WARNING;
        if (is_in_doubt(monitor, need, pins))
            finding->severity = AFE_SEVERITY_UNDECIDABLE;
        afe_findings_add(&monitor->findings, finding);
        open_scene(monitor, finding, pins);
    }
    raw->count = 0;
}

void afe_monitor_advance(afe_monitor *monitor, int64_t time_ps)
{
    afe_model *model = monitor->model;

    while (model->next_event_ps <= time_ps)
        afe_model_move(model, model->next_event_ps, model->inputs);
}

static void note_edge(afe_monitor *monitor, int pin, int64_t time_ps)
{
    afe_history *history = &monitor->histories[pin];

    if (history->count > 0 &&
        2 * (time_ps - history->edges_ps[(history->count - 1) % AFE_KEPT_EDGES]) <
            3 * monitor->period_ps)
        monitor->blurred |= AFE_PIN(pin);
    history->edges_ps[history->count++ % AFE_KEPT_EDGES] = time_ps;
}

void afe_monitor_step(afe_monitor *monitor, int64_t time_ps, const afe_pins *inputs)
{
    afe_model *model = monitor->model;
    const uint64_t levels = model->levels;
    const uint64_t seen = model->seen;

    afe_model_move(model, time_ps, *inputs);
    monitor->moved = (levels ^ model->levels) & seen;
    for (uint64_t pins = levels ^ model->levels; pins; pins &= pins - 1) {
        const int pin = __builtin_ctzll(pins);
        monitor->histories[pin].high = afe_is_high(model, (unsigned)pin);
        if (seen & AFE_PIN(pin))
            note_edge(monitor, pin, time_ps);
    }

    if (model->findings.count > 0)
        take_findings(monitor);
    for (afe_snapshot *scene = monitor->scenes; scene < monitor->scenes + monitor->scene_count;
         scene++) {
        if (scene->edges_to_come > 0 && (scene->pins & monitor->moved) &&
            --scene->edges_to_come == 0)
            close_scene(monitor, scene);
    }
}

/* A missed pulse can only make an interval look longer, so one that is too short stands. */
static bool stands_blur(const afe_rule_pins *need, const afe_finding *finding)
{
    return need && need->is_timed && finding->measured >= 0 && finding->measured < finding->limit;
}

void afe_monitor_finish(afe_monitor *monitor)
{
    take_findings(monitor);
    for (afe_snapshot *scene = monitor->scenes; scene < monitor->scenes + monitor->scene_count;
         scene++) {
        if (scene->edges_to_come > 0)
            close_scene(monitor, scene);
    }

    afe_findings found = monitor->findings;
    monitor->findings.count = 0;
    for (afe_finding *finding = found.items; finding < found.items + found.count; finding++) {
        const afe_rule_pins *need = afe_find_need(monitor->model->part, finding->rule);
        if ((pins_of(monitor, need) & monitor->blurred) && !stands_blur(need, finding))
            finding->severity = AFE_SEVERITY_UNDECIDABLE;
        afe_findings_add(&monitor->findings, finding);
    }
}
