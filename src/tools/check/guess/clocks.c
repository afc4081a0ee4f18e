/*
 * Finds clock pins by a beam search: pin by pin, each of the best maps so far is tried with each
 * free wire.
 */
#include "tools/check/guess/guesser.h"

#include <stdlib.h>

enum { BEAM_WIDTH = 12 };

typedef struct beam {
    struct scored_map {
        afe_pin_map pin_map;
        int score;
    } maps[BEAM_WIDTH]; /* the best first */
    size_t count;
} beam;

/* Among equals the earlier one stays ahead, which is the one with fewer pins. */
static void insert(beam *b, const afe_pin_map *pin_map, int score)
{
    size_t place = b->count;

    while (place > 0 && b->maps[place - 1].score < score)
        place--;
    if (place == BEAM_WIDTH)
        return;
    b->count += b->count < BEAM_WIDTH;
    memmove(&b->maps[place + 1], &b->maps[place], (b->count - 1 - place) * sizeof b->maps[0]);
    b->maps[place] = (struct scored_map){*pin_map, score};
}

/* One search: for these pins of one part, among these wires. */
typedef struct task {
    size_t target;
    uint64_t pins, wires;
    bool is_all_inverted; /* else each pin may be either way */
} task;

static bool extend(afe_guesser *guesser, const task *t, const afe_pin_map *from, unsigned pin,
                   beam *next)
{
    afe_pin_map pin_map = *from;

    for (uint64_t wires = t->wires & afe_free_wires(guesser, from); wires; wires &= wires - 1) {
        for (int inverted = t->is_all_inverted; inverted < 2; inverted++) {
            int score = 0;

            afe_give_wire(guesser, &pin_map, (afe_pin_place){t->target, pin},
                          __builtin_ctzll(wires), inverted);
            if (!afe_score_map(guesser, &pin_map, &score))
                return false;
            insert(next, &pin_map, score);
        }
    }
    return true;
}

/* Leaves its result in beams[0]. */
static bool search(afe_guesser *guesser, const task *t, beam beams[2])
{
    /* The conversion clock goes first, since the chip does nothing without it. */
    const uint64_t first = t->target == AFE_TARGET_CHIP
                               ? afe_part_pin(guesser->chip, guesser->wiring->conversion_clock)
                               : 0;
    int score = 0;
    bool done = afe_score_map(guesser, &guesser->pin_map, &score);

    beams[0].count = 0;
    insert(&beams[0], &guesser->pin_map, score);
    for (uint64_t pins = t->pins & ~guesser->pin_map.targets[t->target].present; done && pins;) {
        const uint64_t pin = (pins & first) ? first : pins & -pins;

        beams[1] = beams[0];
        for (size_t i = 0; done && i < beams[1].count; i++)
            done = extend(guesser, t, &beams[1].maps[i].pin_map, (unsigned)__builtin_ctzll(pin),
                          &beams[0]);
        pins &= ~pin;
    }
    return done;
}

/* A sensor behind an inverting buffer scores badly until its last pin, so it gets its own search.
 */
bool afe_guess_clocks(afe_guesser *guesser, size_t target, uint64_t pins, uint64_t wires)
{
    beam *beams = calloc(3, sizeof *beams);
    const bool tries_inverted =
        target == AFE_TARGET_SENSOR && guesser->pin_map.targets[target].part->timing_rule_count > 0;

    if (!beams)
        return afe_fail_memory(guesser->error);
    const bool done =
        search(guesser, &(task){target, pins, wires, false}, beams) &&
        (!tries_inverted || search(guesser, &(task){target, pins, wires, true}, beams + 1));
    if (done)
        guesser->pin_map = beams[tries_inverted && beams[1].maps[0].score > beams[0].maps[0].score]
                               .maps[0]
                               .pin_map;
    free(beams);
    return done;
}

/* Gives the pin this wire. A pin that has the wire gets the other's in return, or none. */
static afe_pin_map moved_to(const afe_guesser *guesser, const uint64_t pins[AFE_TARGET_LINE],
                            afe_pin_place place, int wire)
{
    afe_pin_map pin_map = guesser->pin_map;
    const bool had_wire = (pin_map.targets[place.target].present & AFE_PIN(place.pin)) != 0;
    const afe_pin_source earlier = *afe_source_at(&pin_map, place);

    for (size_t i = 0; i < AFE_TARGET_LINE; i++) {
        afe_map_target *target = &pin_map.targets[i];

        for (uint64_t left = pins[i] & target->present; left; left &= left - 1) {
            afe_pin_source *source = &target->sources[__builtin_ctzll(left)];
            if (afe_excerpt_find(&guesser->excerpt, source) != wire)
                continue;
            *source = earlier;
            target->present &= had_wire ? UINT64_MAX : ~(left & -left);
        }
    }
    afe_give_wire(guesser, &pin_map, place, wire, false);
    return pin_map;
}

static uint64_t wires_of(const afe_guesser *guesser, const uint64_t pins[AFE_TARGET_LINE])
{
    afe_pin_map others = guesser->pin_map;

    for (size_t target = 0; target < AFE_TARGET_LINE; target++)
        others.targets[target].present &= ~pins[target];
    return afe_free_wires(guesser, &others) & guesser->moving;
}

/* Sets `equals` to the other wires that do as well for this pin. */
static bool review_pin(afe_guesser *guesser, const uint64_t pins[AFE_TARGET_LINE],
                       afe_pin_place place, int *best, uint64_t *equals)
{
    const uint64_t suited = place.target == AFE_TARGET_CHIP ? guesser->regular : UINT64_MAX;

    *equals = 0;
    for (uint64_t wires = wires_of(guesser, pins) & suited; wires; wires &= wires - 1) {
        const afe_pin_source *source = afe_source_at(&guesser->pin_map, place);
        const bool has_wire =
            (guesser->pin_map.targets[place.target].present & AFE_PIN(place.pin)) != 0;
        const int wire = __builtin_ctzll(wires);
        int score = 0;

        if (has_wire && wire == afe_excerpt_find(&guesser->excerpt, source))
            continue;
        const afe_pin_map pin_map = moved_to(guesser, pins, place, wire);
        if (!afe_score_map(guesser, &pin_map, &score))
            return false;
        *equals |= has_wire && score == *best ? AFE_PIN(wire) : 0;
        if (score > *best) {
            guesser->pin_map = pin_map;
            *best = score;
        }
    }
    return true;
}

static void doubt_pin(afe_guesser *guesser, afe_pin_place place, uint64_t wires)
{
    afe_phrases channels = {""};

    for (; wires; wires &= wires - 1)
        afe_phrase(&channels, "%s",
                   afe_pin_source_name(&guesser->excerpt.wires[__builtin_ctzll(wires)]).text);
    if (channels.text[0])
        afe_doubt(guesser, "%s may also be on %s.", afe_pin_name_at(&guesser->pin_map, place),
                  channels.text);
}

bool afe_review_clocks(afe_guesser *guesser, const uint64_t pins[AFE_TARGET_LINE])
{
    const size_t doubt_count = guesser->guess->doubt_count;
    int best = 0;

    if (!afe_score_map(guesser, &guesser->pin_map, &best))
        return false;
    for (int before = best - 1; best > before;) {
        before = best;
        guesser->guess->doubt_count = doubt_count;
        for (unsigned i = 0; i < AFE_TARGET_LINE * 64; i++) {
            const afe_pin_place place = {i / 64, i % 64};
            uint64_t equals = 0;

            if ((pins[place.target] & AFE_PIN(place.pin)) &&
                !review_pin(guesser, pins, place, &best, &equals))
                return false;
            doubt_pin(guesser, place, equals);
        }
    }
    guesser->guess->doubts_clocks = guesser->guess->doubt_count > doubt_count;
    return true;
}
