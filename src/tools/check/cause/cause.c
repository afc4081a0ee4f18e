#include "tools/check/cause/cause.h"

#include <stdlib.h>

/* A mistake in the wiring shows at once, so this many instants after the first symptom will do. */
enum { INSTANTS_FOR_CHIP = 1 << 14, INSTANTS_FOR_SENSOR = 1 << 17 };

/* Single-sample pulses on a pin are glitches, and not its usual pulses, if they are this rare. */
enum { EDGES_PER_GLITCH = 16 };

typedef struct search {
    const afe_replay *replay;
    afe_cause *cause;
    afe_error *error;

    bool has_rough_codes;
    bool suspects_reversal, suspects_words, suspects_data_lines;
    unsigned data_lines[2];

    afe_excerpt excerpt, edited;
    uint64_t moving_wires;
    afe_trial_setup setup;
    afe_trial as_captured, trial;
    afe_comparison comparison;
    double roughness;
    double best_penalty;
} search;

/* Whether another order of the lines or the words would make the codes clearly smoother. */
static void examine_codes(search *s)
{
    const afe_bus_decoder *decoder = &s->replay->decoder;
    const afe_code_log *log = &decoder->log;
    const afe_line_order plain = afe_plain_order();
    const afe_line_order reversed =
        afe_reversed_order((unsigned)__builtin_popcountll(decoder->present));
    afe_line_order other_words = plain;

    if (log->count == 0)
        return;
    other_words.reverses_words = true;
    const double roughness = afe_roughness(log, &plain);
    const double if_reversed = afe_roughness(log, &reversed);
    const double if_other_words = afe_roughness(log, &other_words);
    s->suspects_reversal =
        afe_is_clearly_smoother(log, if_reversed, fmin(roughness, if_other_words));
    s->suspects_words = afe_is_clearly_smoother(log, if_other_words, roughness);
    s->suspects_data_lines =
        !s->suspects_reversal && !s->suspects_words && afe_find_crossed_lines(log, s->data_lines);
    s->has_rough_codes = s->suspects_reversal || s->suspects_words || s->suspects_data_lines;
}

static int64_t first_glitch_ps(const afe_replay *replay)
{
    const afe_monitor *const monitors[] = {&replay->chip, &replay->sensor};
    int64_t first_ps = AFE_NEVER;

    for (size_t target = 0; target < AFE_COUNT(monitors); target++) {
        const afe_monitor *monitor = monitors[target];

        for (uint64_t pins = monitor->undersampled & afe_control_pins(replay, target); pins;
             pins &= pins - 1) {
            const afe_edge_history *history = &monitor->histories[__builtin_ctzll(pins)];
            if (history->short_pulses <= 2 + history->count / EDGES_PER_GLITCH)
                first_ps = afe_earlier(first_ps, history->first_short_ps - replay->model_offset_ps);
        }
    }
    return first_ps;
}

/* The time of the strongest symptom, or of the earliest among equals. AFE_NEVER for none. */
static int64_t find_focus_ps(const search *s)
{
    const afe_replay *replay = s->replay;
    const afe_findings *findings = &replay->findings;
    int64_t focus_ps = s->has_rough_codes ? replay->decoder.log.first_ps - replay->model_offset_ps
                                          : first_glitch_ps(replay);
    int strongest = focus_ps == AFE_NEVER ? AFE_SLIGHT_EVIDENCE : AFE_GOOD_EVIDENCE;

    for (const afe_finding *f = findings->items; f < findings->items + findings->count; f++) {
        const int64_t time_ps = f->first_time_ps != AFE_NO_TIME ? f->first_time_ps
                                : focus_ps != AFE_NEVER         ? focus_ps
                                                                : replay->capture->start_ps;
        if (afe_evidence_of(f) > strongest ||
            (afe_evidence_of(f) == strongest && time_ps < focus_ps)) {
            strongest = afe_evidence_of(f);
            focus_ps = time_ps;
        }
    }
    return focus_ps;
}

static bool read_excerpt(search *s, int64_t focus_ps)
{
    const afe_replay *replay = s->replay;
    const afe_serial_log *port = &replay->serial;
    /* A port that shares the data bus is too busy to keep. */
    const uint64_t kept_pins = port->enable ? 0 : port->load | port->clock | port->data;
    uint64_t kept = 0;

    for (size_t target = 0; target < AFE_TARGET_COUNT; target++) {
        const afe_map_target *mapped = &replay->pin_map.targets[target];

        for (uint64_t pins = mapped->present; pins; pins &= pins - 1) {
            const int wire = afe_excerpt_add(&s->excerpt, &mapped->sources[__builtin_ctzll(pins)]);
            if (wire >= 0 && target == AFE_TARGET_CHIP && (pins & -pins & kept_pins))
                kept |= AFE_PIN(wire);
        }
    }
    if (!afe_excerpt_read(&s->excerpt, replay->capture, focus_ps, kept, &replay->setup.context,
                          s->error))
        return false;

    const size_t limit =
        s->excerpt.focus + (replay->setup.sensor ? INSTANTS_FOR_SENSOR : INSTANTS_FOR_CHIP);
    /* A finding without a time may be about any part of the capture. */
    if (focus_ps > replay->capture->start_ps && limit < s->excerpt.count) {
        s->excerpt.end_ps = s->excerpt.instants[limit].time_ps - 1;
        s->excerpt.count = limit;
    }
    s->moving_wires = afe_moving_wires(&s->excerpt);
    s->edited = s->excerpt;
    s->edited.instants = malloc(sizeof *s->edited.instants * (s->excerpt.count + 1));
    return s->edited.instants || afe_fail_memory(s->error);
}

/* The words of a code change places if the clock that puts them out is inverted. */
static bool smooths_codes(const search *s, const afe_mistake *mistake)
{
    const afe_bus_decoder *decoder = &s->trial.replay->decoder;
    const afe_line_order plain = afe_plain_order();

    if (mistake->kind == AFE_BUS_REVERSED)
        return s->suspects_reversal;
    if (mistake->pins[0].target != AFE_TARGET_CHIP || !s->has_rough_codes)
        return false;
    if (mistake->kind == AFE_PINS_SWAPPED)
        return s->suspects_data_lines && mistake->pins[1].target == AFE_TARGET_CHIP &&
               (AFE_PIN(mistake->pins[0].pin) | AFE_PIN(mistake->pins[1].pin)) ==
                   (AFE_PIN(s->data_lines[0]) | AFE_PIN(s->data_lines[1]))
                       << __builtin_ctzll(decoder->bus);
    return mistake->kind == AFE_PIN_INVERTED && s->suspects_words &&
           AFE_PIN(mistake->pins[0].pin) ==
               afe_part_pin(s->replay->setup.chip, s->replay->wiring->conversion_clock) &&
           afe_is_clearly_smoother(&decoder->log, afe_roughness(&decoder->log, &plain),
                                   s->roughness);
}

static void keep_if_best(search *s, const afe_cause *candidate)
{
    const double penalty = afe_penalty_of(candidate, &s->comparison);
    afe_cause *best = s->cause;

    if (!best->is_found || penalty < s->best_penalty) {
        *best = *candidate;
        s->best_penalty = penalty;
    } else if (penalty == s->best_penalty && !best->has_rival) {
        best->has_rival = true;
        best->rival = candidate->mistake;
    }
}

static bool try_mistake(search *s, afe_mistake mistake)
{
    afe_correction correction = {s->replay->pin_map, &s->excerpt, s->replay->wiring,
                                 s->replay->setup.period_ps};

    if (afe_changes_levels(mistake.kind)) {
        memcpy(s->edited.instants, s->excerpt.instants, s->excerpt.count * sizeof(afe_instant));
        correction.excerpt = &s->edited;
    }
    if (!afe_undo_mistake(&mistake, &correction))
        return true;
    s->setup.excerpt = correction.excerpt;

    const bool done = afe_trial_replay(&s->trial, &s->setup, &correction.pin_map, s->error);
    if (done) {
        afe_cause candidate = {.is_found = true,
                               .mistake = mistake,
                               .pin_map = correction.pin_map,
                               .smooths_codes = smooths_codes(s, &mistake)};
        if (afe_is_to_blame(&candidate, &s->comparison))
            keep_if_best(s, &candidate);
    }
    afe_trial_close(&s->trial);
    return done;
}

typedef struct suspect {
    afe_pin_place place;
    bool moves;
} suspect;

/* The control pins that have a channel. */
static size_t list_suspects(const search *s, suspect suspects[AFE_MAX_WIRES])
{
    size_t count = 0;

    for (size_t target = 0; target < AFE_TARGET_LINE; target++) {
        for (uint64_t pins = afe_control_pins(s->replay, target); pins && count < AFE_MAX_WIRES;
             pins &= pins - 1) {
            const unsigned pin = (unsigned)__builtin_ctzll(pins);
            const int wire =
                afe_excerpt_find(&s->excerpt, &s->replay->pin_map.targets[target].sources[pin]);
            if (wire >= 0)
                suspects[count++] = (suspect){{target, pin}, (s->moving_wires >> wire & 1) != 0};
        }
    }
    return count;
}

static bool try_on_each_pin(search *s, afe_mistake_kind kind, const suspect *suspects, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (suspects[i].moves && !try_mistake(s, (afe_mistake){kind, .pins = {suspects[i].place}}))
            return false;
    }
    return true;
}

static bool try_swaps(search *s, const suspect *suspects, size_t count)
{
    for (const suspect *a = suspects; a < suspects + count; a++) {
        for (const suspect *b = a + 1; b < suspects + count; b++) {
            if ((a->moves || b->moves) &&
                !try_mistake(s, (afe_mistake){AFE_PINS_SWAPPED, .pins = {a->place, b->place}}))
                return false;
        }
    }
    if (!s->suspects_data_lines)
        return true;

    const unsigned lowest = (unsigned)__builtin_ctzll(s->replay->decoder.bus);
    const uint64_t pins = (AFE_PIN(s->data_lines[0]) | AFE_PIN(s->data_lines[1])) << lowest;
    /* Two lines of a serial port on the bus have been tried already. */
    return !(pins & ~afe_control_pins(s->replay, AFE_TARGET_CHIP)) ||
           try_mistake(s, (afe_mistake){AFE_PINS_SWAPPED,
                                        .pins = {{AFE_TARGET_CHIP, lowest + s->data_lines[0]},
                                                 {AFE_TARGET_CHIP, lowest + s->data_lines[1]}}});
}

static bool try_mistakes(search *s)
{
    const afe_replay *replay = s->replay;
    const afe_line_order plain = afe_plain_order();
    suspect suspects[AFE_MAX_WIRES];
    const size_t count = list_suspects(s, suspects);

    s->setup = (afe_trial_setup){
        .capture = replay->capture,
        .replay = replay->setup,
        .excerpt = &s->excerpt,
        .preset = s->excerpt.is_thinned && replay->serial.enable ? replay->chip.model : NULL,
        .is_never_given_up = true};
    if (!afe_trial_replay(&s->as_captured, &s->setup, &replay->pin_map, s->error))
        return false;
    s->comparison = (afe_comparison){&s->as_captured, &s->trial, &s->excerpt, s->moving_wires,
                                     afe_idle_levels(&s->excerpt)};
    s->setup.is_never_given_up = false;
    s->setup.known = &s->as_captured.replay->findings;
    s->roughness = afe_roughness(&s->as_captured.replay->decoder.log, &plain);

    if (!try_on_each_pin(s, AFE_GLITCH, suspects, count))
        return false;
    if (!s->has_rough_codes && afe_evidence_in(s->setup.known) < AFE_GOOD_EVIDENCE)
        return true;
    return try_mistake(s, (afe_mistake){.kind = AFE_WORDS_LSB_FIRST}) &&
           try_mistake(s, (afe_mistake){.kind = AFE_BYTES_LSB_FIRST}) &&
           try_on_each_pin(s, AFE_PIN_INVERTED, suspects, count) &&
           try_mistake(s, (afe_mistake){.kind = AFE_SENSOR_INVERTED}) &&
           try_mistake(s, (afe_mistake){.kind = AFE_BUS_REVERSED}) && try_swaps(s, suspects, count);
}

bool afe_find_cause(afe_cause *cause, const afe_replay *replay, bool trusts_codes, afe_error *error)
{
    search *s = calloc(1, sizeof *s);

    cause->is_found = false;
    if (!s)
        return afe_fail_memory(error);
    s->replay = replay;
    s->cause = cause;
    s->error = error;
    if (trusts_codes)
        examine_codes(s);

    const int64_t focus_ps = find_focus_ps(s);
    const bool done = focus_ps == AFE_NEVER ||
                      (read_excerpt(s, focus_ps) && (s->excerpt.count == 0 || try_mistakes(s)));
    afe_trial_close(&s->as_captured);
    afe_excerpt_free(&s->edited);
    afe_excerpt_free(&s->excerpt);
    free(s);
    return done;
}
