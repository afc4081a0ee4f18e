#include "replay/subject.h"

#include <string.h>

enum { EDGES_AFTER = 12 };

const afe_need *afe_find_need(const afe_part *part, const char *rule)
{
    const size_t length = strlen(rule);

    for (const afe_need *need = part->needs; need->rules; need++) {
        for (const char *name = need->rules; (name = strstr(name, rule)); name++) {
            if ((name == need->rules || name[-1] == ' ') && (name[length] == ' ' || !name[length]))
                return need;
        }
    }
    return NULL;
}

static uint64_t pins_of(const afe_subject *subject, const afe_need *need)
{
    return need ? afe_part_pins(subject->model->part, need->pins) : 0;
}

uint64_t afe_subject_lacks(const afe_subject *subject, const afe_need *need)
{
    return need && !need->pins ? UINT64_MAX : pins_of(subject, need) & ~subject->present;
}

bool afe_subject_can_judge(const afe_subject *subject, const char *rule)
{
    return subject->model && !afe_subject_lacks(subject, afe_find_need(subject->model->part, rule));
}

static void open_scene(afe_subject *subject, const afe_finding *finding, uint64_t pins)
{
    for (size_t i = 0; i < subject->scene_count; i++) {
        if (subject->scenes[i].problem == finding->problem)
            return;
    }
    if (pins && finding->first_time_ps != AFE_NO_TIME && subject->scene_count < AFE_MAX_FINDINGS)
        subject->scenes[subject->scene_count++] = (afe_scene){.problem = finding->problem,
                                                              .time_ps = finding->first_time_ps,
                                                              .pins = pins,
                                                              .edges_to_come = EDGES_AFTER};
}

static void close_scene(const afe_subject *subject, afe_scene *scene)
{
    size_t count = 0;

    for (uint64_t pins = scene->pins; pins && count < AFE_SCENE_PINS; pins &= pins - 1)
        scene->histories[count++] = subject->histories[__builtin_ctzll(pins)];
    scene->edges_to_come = 0;
    scene->end_ps = subject->model->time_ps;
}

static bool is_in_doubt(const afe_subject *subject, const afe_need *need, uint64_t pins)
{
    if (!need || subject->period_ps == 0)
        return false;
    return (need->coarsest_ps > 0 && subject->period_ps > need->coarsest_ps) ||
           (need->goes_by_order && __builtin_popcountll(subject->moved & pins) > 1);
}

static void take_findings(afe_subject *subject)
{
    afe_findings *raw = &subject->model->findings;

    for (afe_finding *finding = raw->items; finding < raw->items + raw->count; finding++) {
        const afe_need *need = afe_find_need(subject->model->part, finding->rule);
        const uint64_t pins = pins_of(subject, need);
        if (afe_subject_lacks(subject, need))
            continue;
        if (need && need->is_assumed && finding->severity == AFE_SEVERITY_ERROR)
            finding->severity = AFE_SEVERITY_WARNING;
        if (is_in_doubt(subject, need, pins))
            finding->severity = AFE_SEVERITY_UNDECIDABLE;
        afe_findings_add(&subject->findings, finding);
        open_scene(subject, finding, pins);
    }
    raw->count = 0;
}

void afe_subject_advance(afe_subject *subject, int64_t time_ps)
{
    afe_model *model = subject->model;

    while (model->next_event_ps <= time_ps)
        afe_model_move(model, model->next_event_ps, model->inputs);
}

static void note_edge(afe_subject *subject, int pin, int64_t time_ps)
{
    afe_history *history = &subject->histories[pin];

    if (history->count > 0 &&
        2 * (time_ps - history->edges_ps[(history->count - 1) % AFE_KEPT_EDGES]) <
            3 * subject->period_ps)
        subject->blurred |= AFE_PIN(pin);
    history->edges_ps[history->count++ % AFE_KEPT_EDGES] = time_ps;
}

void afe_subject_step(afe_subject *subject, int64_t time_ps, const afe_pins *inputs)
{
    afe_model *model = subject->model;
    const uint64_t levels = model->levels;
    const uint64_t seen = model->seen;

    afe_model_move(model, time_ps, *inputs);
    subject->moved = (levels ^ model->levels) & seen;
    for (uint64_t pins = levels ^ model->levels; pins; pins &= pins - 1) {
        const int pin = __builtin_ctzll(pins);
        subject->histories[pin].high = afe_is_high(model, (unsigned)pin);
        if (seen & AFE_PIN(pin))
            note_edge(subject, pin, time_ps);
    }

    if (model->findings.count > 0)
        take_findings(subject);
    for (afe_scene *scene = subject->scenes; scene < subject->scenes + subject->scene_count;
         scene++) {
        if (scene->edges_to_come > 0 && (scene->pins & subject->moved) &&
            --scene->edges_to_come == 0)
            close_scene(subject, scene);
    }
}

/* A missed pulse can only make an interval look longer, so one that is too short stands. */
static bool stands_blur(const afe_need *need, const afe_finding *finding)
{
    return need && need->is_timed && finding->measured >= 0 && finding->measured < finding->limit;
}

void afe_subject_finish(afe_subject *subject)
{
    take_findings(subject);
    for (afe_scene *scene = subject->scenes; scene < subject->scenes + subject->scene_count;
         scene++) {
        if (scene->edges_to_come > 0)
            close_scene(subject, scene);
    }

    afe_findings found = subject->findings;
    subject->findings.count = 0;
    for (afe_finding *finding = found.items; finding < found.items + found.count; finding++) {
        const afe_need *need = afe_find_need(subject->model->part, finding->rule);
        if ((pins_of(subject, need) & subject->blurred) && !stands_blur(need, finding))
            finding->severity = AFE_SEVERITY_UNDECIDABLE;
        afe_findings_add(&subject->findings, finding);
    }
}
