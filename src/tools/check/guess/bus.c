/* Finds the data lines, and their order: the one that makes the codes smoothest. */
#include "tools/check/guess/guesser.h"

#include <stdlib.h>

/* Losing this many bits in all by exchanging two lines shows that their order is right. */
#define CLEAR_LOSS_BITS 24.0

/* The wire of each line, lowest first. */
typedef struct bus_wires {
    int wires[AFE_MAX_BUS_LINES]; /* negative for none */
} bus_wires;

static uint64_t line_pin(const afe_guesser *guesser, unsigned line)
{
    return afe_part_pin(guesser->chip, guesser->wiring->data_lsb) << line;
}

/*
 * The bus on neighbouring channels, from `first` in steps of `step`. Returns how many of `data` it
 * has; or 0 if it takes a wire that is not to be had, or misplaces a line that the serial port has.
 */
static int lay_out_run(const afe_guesser *guesser, uint64_t data, int first, int step,
                       bus_wires *bus)
{
    const uint64_t usable = data | (afe_free_wires(guesser, &guesser->pin_map) & ~guesser->moving);
    const bool may_be_narrow = guesser->chip->frontend->has_variable_bits;
    bool has_ended = false;
    int count = 0;

    for (unsigned line = 0; line < guesser->wiring->data_bits; line++) {
        const int wire = first + step * (int)line;
        const int known = afe_wire_of(guesser, line_pin(guesser, line));
        const bool fits =
            known >= 0 ? wire == known : wire >= 0 && wire < AFE_MAX_WIRES && (usable >> wire & 1);

        if (!fits && !may_be_narrow)
            return 0;
        has_ended |= !fits;
        bus->wires[line] = has_ended ? -1 : wire;
        count += !has_ended && (data >> wire & 1);
    }
    return count;
}

/* Of equal runs, the one whose lowest line moves, since noise moves that of any real board. */
static bool find_run(const afe_guesser *guesser, uint64_t data, int step, bus_wires *best)
{
    int most = 0;

    for (int first = 0; first < (int)guesser->excerpt.wire_count; first++) {
        bus_wires bus;
        const int count = lay_out_run(guesser, data, first, step, &bus);
        const int merit = count > 0 ? 2 * count + (int)(data >> first & 1) : 0;

        if (merit > most) {
            most = merit;
            *best = bus;
        }
    }
    /* A wire that runs like a clock may have been taken for data, and may be left over. */
    return most > 0 && most / 2 >= __builtin_popcountll(data & ~guesser->regular) - 1;
}

/* Any order, with the busiest wires lowest. Where there are too many, clocks are left out first. */
static bus_wires lay_out_by_edges(const afe_guesser *guesser, uint64_t data)
{
    bus_wires bus;

    for (unsigned line = 0; line < guesser->wiring->data_bits; line++) {
        const uint64_t choice = (data & ~guesser->regular) ? data & ~guesser->regular : data;
        int busiest = afe_wire_of(guesser, line_pin(guesser, line));

        for (uint64_t wires = busiest < 0 ? choice : 0; wires; wires &= wires - 1) {
            const int wire = __builtin_ctzll(wires);
            if (busiest < 0 || guesser->edge_counts[wire] > guesser->edge_counts[busiest])
                busiest = wire;
        }
        bus.wires[line] = busiest;
        data &= busiest >= 0 ? ~AFE_PIN(busiest) : UINT64_MAX;
    }
    return bus;
}

static afe_pin_map map_with(const afe_guesser *guesser, const bus_wires *bus)
{
    afe_pin_map pin_map = guesser->pin_map;

    for (unsigned line = 0; line < guesser->wiring->data_bits; line++) {
        const uint64_t pin = line_pin(guesser, line);

        if (bus->wires[line] >= 0 && afe_wire_of(guesser, pin) < 0)
            afe_give_wire(guesser, &pin_map,
                          (afe_pin_place){AFE_TARGET_CHIP, (unsigned)__builtin_ctzll(pin)},
                          bus->wires[line], false);
    }
    return pin_map;
}

static bool read_codes(afe_guesser *guesser, const bus_wires *bus, afe_code_log *log)
{
    const afe_pin_map pin_map = map_with(guesser, bus);
    const bool done = afe_try_map(guesser, &pin_map);

    if (done)
        *log = guesser->trial.replay->decoder.log;
    afe_trial_close(&guesser->trial);
    return done;
}

/* Exchanges lines for as long as that makes the codes smoother. */
static double descend(const afe_code_log *log, afe_line_order *order)
{
    double roughness = afe_roughness(log, order);
    unsigned pair[2];

    for (;;) {
        const double next = afe_best_exchange(log, order, pair);

        if (!(next < roughness))
            return roughness;
        *order = afe_exchange_lines(*order, pair[0], pair[1]);
        roughness = next;
    }
}

/* Single exchanges can get stuck, so it also tries to move one line past several others. */
static double sort_lines(const afe_guesser *guesser, afe_code_log *log, afe_line_order *order)
{
    unsigned count = 0; /* the lowest lines are free, and those above are the serial port's */

    while (count < guesser->wiring->data_bits && afe_wire_of(guesser, line_pin(guesser, count)) < 0)
        count++;
    log->moving_lines &= (uint16_t)(AFE_PIN(count) - 1);

    double least = descend(log, order);
    for (unsigned from = 0; from < count * count; from++) {
        afe_line_order moved = *order;
        const unsigned to = from % count;

        for (unsigned line = from / count; line != to; line += line < to ? 1 : -1U)
            moved = afe_exchange_lines(moved, line, line < to ? line + 1 : line - 1);
        if (afe_roughness(log, &moved) < least) {
            least = descend(log, &moved);
            *order = moved;
            from = 0;
        }
    }
    return least;
}

static void doubt_order(afe_guesser *guesser, const afe_code_log *log, const bus_wires *bus,
                        const afe_line_order *order)
{
    const double roughness = afe_roughness(log, order);
    unsigned unsure = 0; /* the highest line that is in doubt */
    unsigned line = 1;

    for (; line < guesser->wiring->data_bits && bus->wires[line] >= 0; line++) {
        const afe_line_order exchanged = afe_exchange_lines(*order, line - 1, line);
        if ((afe_roughness(log, &exchanged) - roughness) * (double)log->count < CLEAR_LOSS_BITS &&
            afe_wire_of(guesser, line_pin(guesser, line)) < 0)
            unsure = line;
    }
    if (unsure > 0)
        afe_doubt(guesser, "The codes do not show the order of the lowest %u data lines.",
                  unsure + 1);
    else
        afe_doubt(guesser, "The data lines are in the order that makes the codes smoothest.");
    if (line < guesser->wiring->data_bits && !guesser->chip->frontend->has_variable_bits)
        afe_doubt(guesser, "Only %u data lines move. They are taken as the lowest.", line);
}

/* Neighbouring channels are by far the likeliest, so another order must be clearly smoother. */
static bool choose_order(afe_guesser *guesser, uint64_t data, afe_code_log logs[2])
{
    afe_line_order order = afe_plain_order();
    const afe_line_order plain = order;
    const bus_wires by_edges = lay_out_by_edges(guesser, data);
    bus_wires best = by_edges;
    double least = HUGE_VAL; /* of a run */
    int best_step = 0;

    if (!read_codes(guesser, &best, &logs[0]))
        return false;
    const double sorted = sort_lines(guesser, &logs[0], &order);
    for (unsigned line = 0; line < guesser->wiring->data_bits; line++)
        best.wires[line] = by_edges.wires[order.from[line]];
    for (int step = 1; step >= -1; step -= 2) {
        bus_wires run;

        if (!find_run(guesser, data, step, &run))
            continue;
        if (!read_codes(guesser, &run, &logs[1]))
            return false;
        const double roughness = afe_roughness(&logs[1], &plain);
        if (afe_is_clearly_smoother(&logs[0], sorted, roughness) ||
            (best_step != 0 && !afe_is_clearly_smoother(&logs[1], roughness, least)))
            continue;
        best = run;
        best_step = step;
        least = roughness;
    }
    if (best_step == 0)
        doubt_order(guesser, &logs[0], &best, &order);
    guesser->guess->has_reversed_bus = best_step < 0;
    guesser->pin_map = map_with(guesser, &best);
    return true;
}

bool afe_guess_bus(afe_guesser *guesser)
{
    enum { MIN_LINES = 3 };
    int score = 0;

    guesser->setup.limit = 0;
    guesser->setup.is_never_given_up = true;
    if (!afe_score_map(guesser, &guesser->pin_map, &score))
        return false;

    const uint64_t data = guesser->wires_at_words & afe_free_wires(guesser, &guesser->pin_map);
    if (__builtin_popcountll(data) < MIN_LINES || !(data & ~guesser->regular))
        return true;

    afe_code_log *logs = calloc(2, sizeof *logs);
    const bool done = logs ? choose_order(guesser, data, logs) : afe_fail_memory(guesser->error);
    free(logs);
    return done;
}
