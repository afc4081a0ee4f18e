/* Finds the serial port: a select wire that frames the right number of edges of a clock wire. */
#include "tools/check/cause/mistake.h"
#include "tools/check/guess/guesser.h"

#include <limits.h>
#include <stdlib.h>

/* A frame of another length is a fault or a glitch, so a few may have one. */
enum { GOOD_FRAMES_PER_BAD = 2, SPI_BITS = 16 };

/* The score of one error. */
enum { CLEARLY_BETTER = 16 };

/* The wires that select the chip. Without an enable pin, `enable` is negative. */
typedef struct selection {
    int load, enable;
    bool is_load_inverted;
} selection;

typedef struct frame_counts {
    uint32_t good[AFE_MAX_WIRES], bad[AFE_MAX_WIRES]; /* frames, by the wire taken as the clock */
    uint64_t edges[AFE_MAX_WIRES];                    /* inside any frame */
} frame_counts;

typedef struct best_port {
    afe_pin_map pin_map;
    int score;
    double inside_share; /* of its wires' edges, which decides between equal scores */
} best_port;

static bool is_frame_length(const afe_guesser *guesser, uint32_t clocks)
{
    const afe_frontend_class *frontend = guesser->chip->frontend;

    return clocks == frontend->frame.bits || clocks == SPI_BITS || clocks == SPI_BITS / 2 ||
           (guesser->wiring->reply && clocks == frontend->frame.bits + frontend->register_bits);
}

static void count_frames(const afe_guesser *guesser, selection by, frame_counts *counts)
{
    const afe_excerpt *excerpt = &guesser->excerpt;
    const uint64_t mask = AFE_PIN(by.load) | (by.enable >= 0 ? AFE_PIN(by.enable) : 0);
    const uint64_t selected = by.is_load_inverted ? mask : mask & ~AFE_PIN(by.load);
    uint32_t rises[AFE_MAX_WIRES] = {0};
    uint64_t risen = 0;

    memset(counts, 0, sizeof *counts);
    for (size_t i = 0; i < excerpt->count; i++) {
        if ((excerpt->instants[i].wires.level & mask) == selected) {
            for (uint64_t wires = afe_edges_at(excerpt, i); wires; wires &= wires - 1) {
                counts->edges[__builtin_ctzll(wires)]++;
                rises[__builtin_ctzll(wires)] += (afe_rises_at(excerpt, i) & wires & -wires) != 0;
                risen |= wires & -wires;
            }
            continue;
        }
        for (; risen; risen &= risen - 1) {
            const int wire = __builtin_ctzll(risen);
            if (rises[wire] > 1)
                (is_frame_length(guesser, rises[wire]) ? counts->good : counts->bad)[wire]++;
            rises[wire] = 0;
        }
    }
}

static void give_line(const afe_guesser *guesser, afe_pin_map *pin_map, afe_line line, int wire,
                      bool is_inverted)
{
    const uint64_t pin = afe_part_pins(guesser->chip, guesser->wiring->lines[line]);

    if (pin)
        afe_give_wire(guesser, pin_map,
                      (afe_pin_place){AFE_TARGET_CHIP, (unsigned)__builtin_ctzll(pin)}, wire,
                      is_inverted);
}

/* A data wire moves inside frames, and at most once in each clock. */
static bool try_data_wires(afe_guesser *guesser, afe_pin_map *pin_map, const frame_counts *counts,
                           int clock, int enable, best_port *best)
{
    for (uint64_t wires = afe_free_wires(guesser, pin_map); wires; wires &= wires - 1) {
        const int data = __builtin_ctzll(wires);
        int score = 0;

        if (counts->edges[data] == 0 || counts->edges[data] > counts->edges[clock] / 2 + 1)
            continue;
        give_line(guesser, pin_map, AFE_LINE_DATA, data, false);
        if (!afe_score_map(guesser, pin_map, &score))
            return false;

        const double share =
            (double)counts->edges[data] /
            (double)(guesser->edge_counts[data] + (enable >= 0 ? guesser->edge_counts[enable] : 0));
        /* Frames that break rules are frames all the same, if there are several. */
        if (guesser->trial.access_count == 0 && counts->good[clock] < 2)
            continue;
        if (score > best->score || (score == best->score && share > best->inside_share))
            *best = (best_port){*pin_map, score, share};
    }
    return true;
}

static bool try_selection(afe_guesser *guesser, selection by, uint64_t wires, best_port *best)
{
    frame_counts counts;

    count_frames(guesser, by, &counts);
    for (; wires; wires &= wires - 1) {
        const int clock = __builtin_ctzll(wires);
        afe_pin_map pin_map = guesser->pin_map;

        if (counts.good[clock] == 0 ||
            counts.good[clock] < GOOD_FRAMES_PER_BAD * counts.bad[clock] ||
            (by.enable >= 0 && guesser->edge_counts[by.enable] >= guesser->edge_counts[clock]))
            continue;
        give_line(guesser, &pin_map, AFE_LINE_LOAD, by.load, by.is_load_inverted);
        give_line(guesser, &pin_map, AFE_LINE_ENABLE, by.enable, false);
        give_line(guesser, &pin_map, AFE_LINE_CLOCK, clock, false);
        if (!try_data_wires(guesser, &pin_map, &counts, clock, by.enable, best))
            return false;
    }
    return true;
}

static bool try_loads(afe_guesser *guesser, int enable, uint64_t wires, best_port *best)
{
    for (uint64_t loads = wires; loads; loads &= loads - 1) {
        const int load = __builtin_ctzll(loads);
        const uint64_t others = wires & ~AFE_PIN(load);

        if (!try_selection(guesser, (selection){load, enable, false}, others, best) ||
            !try_selection(guesser, (selection){load, enable, true}, others, best))
            return false;
    }
    return true;
}

/* If the frames go low bit first, turns them round. The clocks can only be told in their mode. */
static bool undo_lsb_first(afe_guesser *guesser, afe_mistake_kind kind, int *best_score)
{
    afe_excerpt *excerpt = &guesser->excerpt;
    const size_t size = excerpt->count * sizeof *excerpt->instants;
    afe_instant *earlier = malloc(size + 1);
    afe_correction correction = {guesser->pin_map, excerpt, guesser->wiring, 0};
    int score = INT_MIN;

    if (!earlier)
        return afe_fail_memory(guesser->error);
    memcpy(earlier, excerpt->instants, size);
    const bool done = !afe_undo_mistake(&(afe_mistake){.kind = kind}, &correction) ||
                      afe_score_map(guesser, &guesser->pin_map, &score);
    if (score >= *best_score + CLEARLY_BETTER)
        *best_score = score;
    else
        memcpy(excerpt->instants, earlier, size);
    free(earlier);
    return done;
}

bool afe_guess_port(afe_guesser *guesser)
{
    const uint64_t wires = afe_free_wires(guesser, &guesser->pin_map) & guesser->moving;
    const bool has_enable = guesser->wiring->lines[AFE_LINE_ENABLE] != NULL;
    best_port best = {.pin_map = guesser->pin_map, .score = INT_MIN};

    if (!guesser->wiring->lines[AFE_LINE_LOAD])
        return true;
    if (!has_enable && !try_loads(guesser, -1, wires, &best))
        return false;
    for (uint64_t enables = has_enable ? wires : 0; enables; enables &= enables - 1) {
        if (!try_loads(guesser, __builtin_ctzll(enables), wires & ~(enables & -enables), &best))
            return false;
    }
    guesser->pin_map = best.pin_map;
    return best.score == INT_MIN || (undo_lsb_first(guesser, AFE_WORDS_LSB_FIRST, &best.score) &&
                                     undo_lsb_first(guesser, AFE_BYTES_LSB_FIRST, &best.score));
}
