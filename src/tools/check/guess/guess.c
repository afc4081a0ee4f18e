#include "tools/check/guess/guess.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

/* How many instants a trial replays, from where all the busy wires have started. */
enum { INSTANTS_FOR_CHIP = 1 << 12, INSTANTS_FOR_SENSOR = 1 << 17 };

/* A wire with fewer edges than the busiest by this factor is no pixel clock. */
enum { BUSY_RATIO = 16 };

enum { REGULAR_PERCENT = 80, MIN_LINE_PIXELS = 4 };

/* An analyser's own name for a channel, such as D3, CH3 or "Channel 3". */
static bool says_nothing(const afe_capture_channel *channel)
{
    static const char *const stems[] = {"",      "D",     "CH", "Channel", "DIO", "DIN",
                                        "Logic", "Probe", "A",  "B",       "GP",  "GPIO"};
    const char *name = channel->name;
    size_t length = strlen(name);

    if (channel->width != 1 || length == 0 || !isdigit((unsigned char)name[length - 1]))
        return false;
    while (length > 0 && strchr("0123456789 _-", name[length - 1]))
        length--;
    for (size_t i = 0; i < AFE_COUNT(stems); i++) {
        if (strlen(stems[i]) == length && strncasecmp(name, stems[i], length) == 0)
            return true;
    }
    return false;
}

static uint64_t captured_pins(const afe_map_target *target)
{
    uint64_t captured = 0;

    for (uint64_t pins = target->present; pins; pins &= pins - 1)
        captured |= target->sources[__builtin_ctzll(pins)].channel ? pins & -pins : 0;
    return captured;
}

/* Whether the map has a pin of the part that is not a mere data line. */
static bool has_clocks(const afe_map_target *target)
{
    const afe_part_info *info = afe_catalog_entry(target->part);

    if (!target->part->frontend)
        return target->present != 0;
    return (captured_pins(target) & ~afe_data_pins(target->part, &info->family->wiring)) != 0;
}

static bool fail_without_clocks(const afe_part *part, bool has_guessed, afe_error *error)
{
    const afe_part_info *info = afe_catalog_entry(part);
    const char *example = part->frontend ? info->family->wiring.conversion_clock : part->pins[1];

    return afe_fail(error,
                    "no channel is named%s like a clock pin of the %s; see the channels with %s, "
                    "and assign them as in %s %.*s=CHANNEL",
                    has_guessed ? " or moves" : "", part->name,
                    AFE_ARG("list"), AFE_ARG("pin"), (int)strcspn(example, "/"), example);
}

/* When each signal first moves. The capture itself counts the edges. */
typedef struct first_edges {
    const afe_capture *capture;
    const afe_excerpt *excerpt;
    int64_t times_ps[AFE_MAX_WIRES];
    uint64_t waiting;
} first_edges;

static uint64_t edges_of(const first_edges *first, size_t wire)
{
    return first->capture->signals[first->excerpt->wires[wire].channel->signal].edges;
}

static bool note_first_edges(void *context, int64_t time_ps, const size_t *changed, size_t count)
{
    first_edges *first = context;

    (void)changed;
    (void)count;
    for (uint64_t wires = first->waiting; wires; wires &= wires - 1) {
        if (edges_of(first, (size_t)__builtin_ctzll(wires)) > 0) {
            first->times_ps[__builtin_ctzll(wires)] = time_ps;
            first->waiting &= ~(wires & -wires);
        }
    }
    return true;
}

/* Reads from where all busy wires run, and before that the quiet ones: the serial port's. */
static bool read_excerpt(afe_guesser *guesser)
{
    afe_capture *capture = guesser->setup.capture;
    afe_excerpt *excerpt = &guesser->excerpt;
    first_edges first = {capture, excerpt, .waiting = UINT64_MAX >> (64 - excerpt->wire_count)};
    uint64_t most = 0;
    uint64_t quiet = 0;

    if (!afe_capture_play(capture, note_first_edges, &first, guesser->error))
        return false;

    int64_t focus_ps = capture->start_ps;
    for (size_t wire = 0; wire < excerpt->wire_count; wire++)
        most = edges_of(&first, wire) > most ? edges_of(&first, wire) : most;
    for (size_t wire = 0; wire < excerpt->wire_count; wire++) {
        if (edges_of(&first, wire) <= most / BUSY_RATIO)
            quiet |= AFE_PIN(wire);
        else if (first.times_ps[wire] > focus_ps)
            focus_ps = first.times_ps[wire];
    }
    if (!afe_excerpt_read(excerpt, capture, focus_ps, quiet, &guesser->setup.replay.context,
                          guesser->error))
        return false;
    guesser->word_times_ps = malloc((excerpt->count + 1) * sizeof *guesser->word_times_ps);
    return guesser->word_times_ps || afe_fail_memory(guesser->error);
}

/* A wire is regular if most of its periods are about as long as the one before. */
static void measure_wires(afe_guesser *guesser)
{
    const afe_excerpt *excerpt = &guesser->excerpt;
    const int64_t sample_ps = guesser->setup.replay.period_ps;
    struct {
        int64_t rose_ps, period_ps;
        int64_t fell_ps;
        uint64_t periods, alike;
    } wires[AFE_MAX_WIRES] = {{0}};

    for (size_t i = 0; i < excerpt->count; i++) {
        const int64_t time_ps = excerpt->instants[i].time_ps;

        for (uint64_t left = afe_edges_at(excerpt, i); left; left &= left - 1) {
            const int wire = __builtin_ctzll(left);
            const int64_t period_ps = time_ps - wires[wire].rose_ps;

            guesser->edge_counts[wire]++;
            if (!(afe_rises_at(excerpt, i) >> wire & 1)) {
                wires[wire].fell_ps = time_ps;
                continue;
            }
            wires[wire].periods++;
            if (llabs(period_ps - wires[wire].period_ps) <= period_ps / 8 + sample_ps * 5 / 4)
                guesser->duties[wire] +=
                    ((double)(wires[wire].fell_ps - wires[wire].rose_ps) / (double)period_ps -
                     guesser->duties[wire]) /
                    (double)++wires[wire].alike;
            wires[wire].rose_ps = time_ps;
            wires[wire].period_ps = period_ps;
        }
    }
    guesser->moving = afe_moving_wires(excerpt);
    for (size_t wire = 0; wire < excerpt->wire_count; wire++) {
        if (wires[wire].periods > 2 &&
            100 * wires[wire].alike >= REGULAR_PERCENT * (wires[wire].periods - 2))
            guesser->regular |= AFE_PIN(wire);
    }
}

/* Whether the wire rises after equal numbers of the clock's edges. */
static bool marks_lines(const afe_excerpt *excerpt, int wire, int clock)
{
    uint64_t count = 0;
    uint64_t length = 0;
    bool has_risen = false;

    for (size_t i = 0; i < excerpt->count; i++) {
        const uint64_t rises = afe_rises_at(excerpt, i);

        if (rises >> wire & 1) {
            if (has_risen && (count < MIN_LINE_PIXELS || (length > 0 && count != length)))
                return false;
            length = has_risen ? count : 0;
            has_risen = true;
            count = 0;
        }
        count += rises >> clock & 1;
    }
    return length > 0;
}

static void guess_line_mark(afe_guesser *guesser)
{
    const afe_wiring *wiring = guesser->wiring;
    const int mark = afe_wire_of(guesser, afe_part_pins(guesser->chip, wiring->pixel_mark));
    const int clock =
        mark >= 0 ? mark
                  : afe_wire_of(guesser, afe_part_pin(guesser->chip, wiring->conversion_clock));

    if (clock < 0 || wiring->lines[AFE_LINE_ENABLE] || guesser->setup.replay.width > 0 ||
        guesser->pin_map.targets[AFE_TARGET_SENSOR].present ||
        guesser->pin_map.targets[AFE_TARGET_LINE].present)
        return;
    for (uint64_t wires = afe_free_wires(guesser, &guesser->pin_map); wires; wires &= wires - 1) {
        if (marks_lines(&guesser->excerpt, __builtin_ctzll(wires), clock)) {
            afe_give_wire(guesser, &guesser->pin_map, (afe_pin_place){AFE_TARGET_LINE, 0},
                          __builtin_ctzll(wires), false);
            return;
        }
    }
}

/* The pins that clock each pixel through the chip. */
static uint64_t pixel_clocks(const afe_guesser *guesser)
{
    const afe_wiring *wiring = guesser->wiring;
    uint64_t pins = afe_part_pin(guesser->chip, wiring->conversion_clock) |
                    afe_part_pins(guesser->chip, wiring->pixel_mark);

    for (size_t i = 0; i < AFE_COUNT(wiring->sampling_order); i++)
        pins |= afe_part_pins(guesser->chip, wiring->sampling_order[i]);
    return pins & ~guesser->pin_map.targets[AFE_TARGET_CHIP].present;
}

/*
 * A real sensor's timing table tells its clocks best, so they go before the chip's. A generic
 * sensor's can only be told from the instants at which the chip samples.
 */
static bool guess_parts(afe_guesser *guesser, const afe_part *sensor)
{
    const bool is_sensor_first = sensor && sensor->timing_rule_count > 0;
    uint64_t pins[AFE_TARGET_LINE] = {0};

    if (guesser->wiring && !afe_guess_port(guesser))
        return false;
    guesser->setup.limit =
        guesser->excerpt.focus + (sensor ? INSTANTS_FOR_SENSOR : INSTANTS_FOR_CHIP);
    if (guesser->wiring)
        pins[AFE_TARGET_CHIP] = pixel_clocks(guesser);
    if (sensor)
        pins[AFE_TARGET_SENSOR] = (AFE_PIN(sensor->pin_count) - 1) & ~sensor->sensor->logic_outputs;

    if ((is_sensor_first &&
         !afe_guess_clocks(guesser, AFE_TARGET_SENSOR, pins[AFE_TARGET_SENSOR], guesser->moving)) ||
        (guesser->wiring &&
         !afe_guess_clocks(guesser, AFE_TARGET_CHIP, pins[AFE_TARGET_CHIP], guesser->regular)) ||
        (sensor && !is_sensor_first &&
         !afe_guess_clocks(guesser, AFE_TARGET_SENSOR, pins[AFE_TARGET_SENSOR], guesser->moving)) ||
        !afe_review_clocks(guesser, pins))
        return false;
    if (!guesser->wiring)
        return true;
    if (!afe_guess_bus(guesser))
        return false;
    guess_line_mark(guesser);
    return true;
}

/* A pin that fits only if inverted is left as the probe has it, for the check to name the fault. */
static void take_guess(afe_pin_map *pin_map, const afe_guesser *guesser)
{
    for (size_t i = 0; i < AFE_TARGET_COUNT; i++) {
        afe_map_target target = guesser->pin_map.targets[i];

        for (uint64_t pins = target.present & ~pin_map->targets[i].present; pins;
             pins &= pins - 1) {
            target.sources[__builtin_ctzll(pins)].is_inverted = false;
            guesser->guess->is_made = true;
        }
        pin_map->targets[i] = target;
    }
}

/* D0 to D7 have been matched to the data bus by name, but they are only the analyser's names. */
static void release_data_pins(afe_map_target *chip)
{
    for (uint64_t pins = captured_pins(chip); pins; pins &= pins - 1) {
        if (says_nothing(chip->sources[__builtin_ctzll(pins)].channel))
            chip->present &= ~(pins & -pins);
    }
}

static void add_wires(afe_guesser *guesser, const afe_capture *capture)
{
    for (const afe_capture_channel *channel = capture->channels;
         channel < capture->channels + capture->channel_count; channel++) {
        const int wire =
            says_nothing(channel)
                ? afe_excerpt_add(&guesser->excerpt, &(afe_pin_source){.channel = channel})
                : -1;
        guesser->unnamed |= wire >= 0 ? AFE_PIN(wire) : 0;
    }
    for (unsigned i = 0; i < AFE_TARGET_COUNT * 64; i++) {
        if (guesser->pin_map.targets[i / 64].present & AFE_PIN(i % 64))
            (void)afe_excerpt_add(&guesser->excerpt,
                                  &guesser->pin_map.targets[i / 64].sources[i % 64]);
    }
}

static bool complete_map(afe_guesser *guesser, afe_pin_map *pin_map)
{
    afe_map_target *chip = &pin_map->targets[AFE_TARGET_CHIP];
    const afe_map_target *sensor = &pin_map->targets[AFE_TARGET_SENSOR];

    if (chip->part && chip->part->frontend && !has_clocks(chip)) {
        release_data_pins(chip);
        guesser->wiring = &afe_catalog_entry(chip->part)->family->wiring;
    }
    guesser->chip = chip->part;
    guesser->pin_map = *pin_map;
    add_wires(guesser, guesser->setup.capture);

    const bool has_choice = afe_free_wires(guesser, pin_map) != 0;
    if (has_choice) {
        if (!read_excerpt(guesser))
            return false;
        measure_wires(guesser);
        /* If nothing moves, the check says so. */
        if (!guesser->moving)
            return true;
        if (!guess_parts(guesser, sensor->part && !has_clocks(sensor) ? sensor->part : NULL))
            return false;
        take_guess(pin_map, guesser);
    }
    const afe_map_target *last = sensor->part && !has_clocks(sensor) ? sensor : chip;
    return !last->part || has_clocks(last) ||
           fail_without_clocks(last->part, has_choice, guesser->error);
}

bool afe_guess_pins(afe_pin_guess *guess, afe_pin_map *pin_map, afe_capture *capture,
                    const afe_replay_setup *setup, afe_error *error)
{
    *guess = (afe_pin_guess){0};
    if ((!setup->chip || has_clocks(&pin_map->targets[AFE_TARGET_CHIP])) &&
        (!setup->sensor || has_clocks(&pin_map->targets[AFE_TARGET_SENSOR])))
        return true;

    afe_guesser *guesser = calloc(1, sizeof *guesser);
    if (!guesser)
        return afe_fail_memory(error);
    guesser->error = error;
    guesser->guess = guess;
    guesser->setup = (afe_trial_setup){capture, *setup, .excerpt = &guesser->excerpt};
    guesser->setup.replay.delays.count = 0;

    const bool done = complete_map(guesser, pin_map);
    afe_excerpt_free(&guesser->excerpt);
    free(guesser->word_times_ps);
    free(guesser);
    return done;
}
