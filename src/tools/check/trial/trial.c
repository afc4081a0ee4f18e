#include "tools/check/trial/trial.h"

enum { POLL_INSTANTS = 256, MANY_ERRORS = 64 };

/* Which pins each wire feeds. */
typedef struct routing {
    uint64_t pins[AFE_MAX_WIRES];
    uint64_t wires;
    uint64_t inverted;
    afe_pins levels; /* as on the wires, before any inversion */
} routing;

static routing route(const afe_excerpt *excerpt, const afe_map_target *target)
{
    routing r = {.wires = 0};

    for (uint64_t pins = target->present; pins; pins &= pins - 1) {
        const afe_pin_source *source = &target->sources[__builtin_ctzll(pins)];
        const int wire = afe_excerpt_find(excerpt, source);
        const uint64_t pin = pins & -pins;

        r.inverted |= source->is_inverted ? pin : 0;
        r.levels.driven |= source->channel ? 0 : pin;
        if (wire >= 0) {
            r.pins[wire] |= pin;
            r.wires |= AFE_PIN(wire);
        }
    }
    return r;
}

static void flip_pins(const routing *r, uint64_t *pins, uint64_t wires)
{
    for (wires &= r->wires; wires; wires &= wires - 1)
        *pins ^= r->pins[__builtin_ctzll(wires)];
}

static void feed_instant(afe_replay *replay, routing *routings, const afe_excerpt *excerpt,
                         size_t index)
{
    static const afe_pins nothing;
    const afe_instant *now = &excerpt->instants[index];
    const afe_pins *before = index > 0 ? &now[-1].wires : &nothing;
    const afe_pins moved = {now->wires.level ^ before->level, now->wires.driven ^ before->driven,
                            now->wires.unknown ^ before->unknown};

    for (size_t target = 0; target < AFE_TARGET_COUNT; target++) {
        routing *r = &routings[target];

        if (index > 0 ? !((moved.level | moved.driven | moved.unknown) & r->wires)
                      : !replay->pin_map.targets[target].present)
            continue;
        flip_pins(r, &r->levels.level, moved.level);
        flip_pins(r, &r->levels.driven, moved.driven);
        flip_pins(r, &r->levels.unknown, moved.unknown);
        afe_change change = {now->time_ps, target, r->levels};
        change.wires.level ^= r->inverted;
        afe_replay_feed(replay, &change, 1);
    }
}

static bool is_hopeless(const afe_findings *findings, const afe_findings *known)
{
    for (const afe_finding *f = findings->items; f < findings->items + findings->count; f++) {
        if (afe_evidence_of(f) == AFE_STRONG_EVIDENCE &&
            (known ? !afe_find_same_problem(known, f) : f->count >= MANY_ERRORS))
            return true;
    }
    return false;
}

static void take_access(void *context, const afe_access *access)
{
    afe_trial *trial = context;

    trial->access_count += access->kind == AFE_ACCESS_WRITE || access->kind == AFE_ACCESS_READ;
    trial->transfer_count += access->kind == AFE_ACCESS_TRANSFER;
    if (access->kind == AFE_ACCESS_WRITE && trial->write_count < AFE_TRIAL_WRITES)
        trial->writes[trial->write_count++] =
            (afe_trial_write){access->time_ps, access->address, access->value, access->meaning};
}

static void copy_registers(afe_replay *replay, const afe_model *from)
{
    const afe_frontend_class *frontend = from->part->frontend;

    for (unsigned slot = 0; slot < frontend->register_count; slot++)
        frontend->store(replay->chip.model, slot, afe_frontend_register(from, slot));
}

bool afe_trial_replay(afe_trial *trial, const afe_trial_setup *setup, const afe_pin_map *pin_map,
                      afe_error *error)
{
    const afe_excerpt *excerpt = setup->excerpt;
    const size_t count =
        setup->limit > 0 && setup->limit < excerpt->count ? setup->limit : excerpt->count;
    afe_replay_setup replay_setup = setup->replay;
    routing routings[AFE_TARGET_COUNT];
    size_t index = 0;

    trial->replay = NULL;
    trial->was_given_up = false;
    trial->access_count = trial->transfer_count = trial->write_count = 0;
    replay_setup.accesses = (afe_access_sink){take_access, trial};
    replay_setup.samples = (afe_sample_sink){0};
    if (!afe_context_continue(&replay_setup.context, error) ||
        !(trial->replay = afe_replay_open(setup->capture, pin_map, &replay_setup, error)))
        return false;

    afe_replay *replay = trial->replay;
    replay->model_offset_ps = AFE_MODEL_START_PS - setup->capture->start_ps;
    if (setup->preset)
        copy_registers(replay, setup->preset);
    for (size_t target = 0; target < AFE_TARGET_COUNT; target++)
        routings[target] = route(excerpt, &replay->pin_map.targets[target]);
    for (; index < count && !trial->was_given_up; index++) {
        feed_instant(replay, routings, excerpt, index);
        trial->was_given_up = !setup->is_never_given_up &&
                              index % POLL_INSTANTS == POLL_INSTANTS - 1 &&
                              (is_hopeless(&replay->chip.findings, setup->known) ||
                               is_hopeless(&replay->sensor.findings, setup->known));
    }
    afe_replay_finish(replay, index < excerpt->count ? excerpt->instants[index].time_ps - 1
                                                     : excerpt->end_ps);
    trial->was_given_up |= is_hopeless(&replay->findings, setup->known);
    return true;
}

void afe_trial_close(afe_trial *trial)
{
    afe_replay_close(trial->replay);
    trial->replay = NULL;
}

int afe_trial_rules_judged(const afe_trial *trial)
{
    const afe_model *const models[] = {trial->replay->chip.model, trial->replay->sensor.model};
    int count = 0;

    for (size_t i = 0; i < AFE_COUNT(models); i++)
        count += models[i] ? __builtin_popcount(models[i]->timing.judged) : 0;
    return count;
}

int afe_evidence_of(const afe_finding *finding)
{
    const bool is_time = finding->unit && strcmp(finding->unit, "ns") == 0;
    const bool is_near =
        finding->measured > finding->limit / 4 && finding->measured < finding->limit * 4;

    if (finding->severity == AFE_SEVERITY_UNDECIDABLE)
        return AFE_NO_EVIDENCE;
    if (is_time && (is_near || strcmp(finding->rule, "settling") == 0))
        return AFE_SLIGHT_EVIDENCE;
    return finding->severity == AFE_SEVERITY_ERROR ? AFE_STRONG_EVIDENCE : AFE_GOOD_EVIDENCE;
}

int afe_evidence_in(const afe_findings *findings)
{
    int sum = 0;

    for (size_t i = 0; i < findings->count; i++)
        sum += afe_evidence_of(&findings->items[i]);
    return sum;
}

const afe_finding *afe_find_same_problem(const afe_findings *findings, const afe_finding *finding)
{
    const afe_finding *found = NULL;

    for (const afe_finding *f = findings->items; f < findings->items + findings->count; f++) {
        if (f->problem == finding->problem &&
            (!found || afe_evidence_of(f) > afe_evidence_of(found)))
            found = f;
    }
    return found;
}
