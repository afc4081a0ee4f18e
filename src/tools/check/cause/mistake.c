#include "tools/check/cause/mistake.h"

#include "base/median.h"
#include "model/sensor/sensor.h"

enum { MAX_FRAME_BITS = 32, MEASURED_PULSES = 1024 };

/*
 * A glitch is rare, and this many times narrower than the pin's usual pulse. A pulse of a single
 * sample needs the smaller factor only.
 */
enum { PULSES_PER_GLITCH = 8, NARROWER = 8, NARROWER_IF_ONE_SAMPLE = 3 };

static uint64_t wire_of(const afe_correction *c, size_t target, uint64_t pin)
{
    const afe_map_target *mapped = &c->pin_map.targets[target];
    const int wire = (pin & mapped->present)
                         ? afe_excerpt_find(c->excerpt, &mapped->sources[__builtin_ctzll(pin)])
                         : -1;
    return wire >= 0 ? AFE_PIN(wire) : 0;
}

static size_t next_edge(const afe_excerpt *excerpt, uint64_t wire, size_t after)
{
    while (++after < excerpt->count && !(afe_edges_at(excerpt, after) & wire))
        ;
    return after;
}

/* Sets the widest pulse of each level that counts as a glitch. Returns the number of pulses. */
static size_t find_glitch_widths(const afe_correction *c, uint64_t wire, double widest_ps[2])
{
    const afe_excerpt *excerpt = c->excerpt;
    double widths_ps[2][MEASURED_PULSES];
    size_t counts[2] = {0};

    for (size_t from = next_edge(excerpt, wire, 0), to = 0;
         (to = next_edge(excerpt, wire, from)) < excerpt->count; from = to) {
        const bool is_high = (excerpt->instants[from].wires.level & wire) != 0;
        widths_ps[is_high][counts[is_high]++ % MEASURED_PULSES] =
            (double)(excerpt->instants[to].time_ps - excerpt->instants[from].time_ps);
    }
    /* A data wire's pulses have any length, so there only a single sample is too short. */
    const bool is_data =
        c->wiring && wire == wire_of(c, AFE_TARGET_CHIP,
                                     afe_part_pins(c->pin_map.targets[AFE_TARGET_CHIP].part,
                                                   c->wiring->lines[AFE_LINE_DATA]));
    for (size_t level = 0; level < 2; level++) {
        const double usual_ps = afe_median(
            widths_ps[level], counts[level] < MEASURED_PULSES ? counts[level] : MEASURED_PULSES);
        widest_ps[level] =
            fmax(is_data ? 0 : usual_ps / NARROWER,
                 fmin(1.5 * (double)c->period_ps, usual_ps / NARROWER_IF_ONE_SAMPLE + 1));
    }
    return counts[0] + counts[1];
}

static bool remove_glitches(afe_mistake *mistake, const afe_correction *c)
{
    const uint64_t wire = wire_of(c, mistake->pins[0].target, AFE_PIN(mistake->pins[0].pin));
    afe_excerpt *excerpt = c->excerpt;
    afe_instant *instants = excerpt->instants;
    double widest_ps[2];
    const size_t pulse_count = find_glitch_widths(c, wire, widest_ps);

    for (size_t from = next_edge(excerpt, wire, 0), to = 0;
         (to = next_edge(excerpt, wire, from)) < excerpt->count; from = to) {
        const int64_t width_ps = instants[to].time_ps - instants[from].time_ps;

        if ((double)width_ps > widest_ps[(instants[from].wires.level & wire) != 0])
            continue;
        if (mistake->glitch_count++ == 0) {
            mistake->glitch_ps = instants[from].time_ps;
            mistake->glitch_width_ps = width_ps;
        }
        for (size_t i = from; i < to; i++)
            instants[i].wires.level ^= wire;
        to = next_edge(excerpt, wire, to);
    }
    return mistake->glitch_count > 0 &&
           mistake->glitch_count <= 1 + pulse_count / PULSES_PER_GLITCH;
}

/* A serial frame. Each bit has its level from its start to the next one's. */
typedef struct frame {
    size_t starts[MAX_FRAME_BITS + 1];
    uint32_t bits; /* the first one sent is the lowest */
    unsigned count;
} frame;

static void reverse_frame(afe_excerpt *excerpt, const frame *f, uint64_t data, bool by_byte)
{
    if (f->count > MAX_FRAME_BITS || (by_byte && (f->count % 8 != 0 || f->count == 8)))
        return;
    for (unsigned bit = 0; bit < f->count; bit++) {
        const bool is_high = (f->bits >> (by_byte ? bit ^ 7 : f->count - 1 - bit) & 1) != 0;

        for (size_t i = f->starts[bit]; i < f->starts[bit + 1]; i++) {
            afe_pins *wires = &excerpt->instants[i].wires;
            *wires = (afe_pins){is_high ? wires->level | data : wires->level & ~data,
                                wires->driven | data, wires->unknown & ~data};
        }
    }
}

static void follow_clock(frame *f, size_t index, bool rises, bool is_data_high)
{
    if (rises && f->count < MAX_FRAME_BITS)
        f->bits |= (uint32_t)is_data_high << f->count;
    f->count += rises;
    if (f->count <= MAX_FRAME_BITS)
        f->starts[f->count] = index + rises;
}

static bool reverse_frames(const afe_correction *c, bool by_byte)
{
    const afe_map_target *chip = &c->pin_map.targets[AFE_TARGET_CHIP];
    uint64_t wires[AFE_COUNT(c->wiring->lines)];
    uint64_t inverted = 0;
    frame f = {.count = 0};
    bool was_selected = false;

    for (size_t line = 0; line < AFE_COUNT(wires); line++) {
        const uint64_t pin = afe_part_pins(chip->part, c->wiring->lines[line]);
        wires[line] = wire_of(c, AFE_TARGET_CHIP, pin);
        inverted |=
            wires[line] && chip->sources[__builtin_ctzll(pin)].is_inverted ? wires[line] : 0;
    }
    if (!wires[AFE_LINE_LOAD] || !wires[AFE_LINE_CLOCK] || !wires[AFE_LINE_DATA])
        return false;

    for (size_t i = 0; i < c->excerpt->count; i++) {
        const uint64_t probed = c->excerpt->instants[i].wires.level;
        const uint64_t levels = probed ^ inverted;
        const bool is_selected = !(levels & wires[AFE_LINE_LOAD]) &&
                                 (levels & wires[AFE_LINE_ENABLE]) == wires[AFE_LINE_ENABLE];

        if (is_selected && !was_selected)
            f = (frame){.starts = {i}};
        if (is_selected && (afe_edges_at(c->excerpt, i) & wires[AFE_LINE_CLOCK]))
            follow_clock(&f, i, (levels & wires[AFE_LINE_CLOCK]) != 0,
                         (probed & wires[AFE_LINE_DATA]) != 0);
        if (!is_selected && was_selected && f.count <= MAX_FRAME_BITS) {
            f.starts[f.count] = i;
            reverse_frame(c->excerpt, &f, wires[AFE_LINE_DATA], by_byte);
        }
        was_selected = is_selected;
    }
    return true;
}

static void exchange(afe_pin_source *a, afe_pin_source *b)
{
    const afe_pin_source first = *a;

    *a = *b;
    *b = first;
}

static bool reverse_bus(afe_correction *c)
{
    afe_map_target *chip = &c->pin_map.targets[AFE_TARGET_CHIP];
    const uint64_t bus = afe_data_pins(chip->part, c->wiring) & chip->present;
    const int count = __builtin_popcountll(bus);
    const int lowest = bus ? __builtin_ctzll(bus) : 0;

    for (int i = 0; i < count / 2; i++)
        exchange(&chip->sources[lowest + i], &chip->sources[lowest + count - 1 - i]);
    /* Three lines may be no more than a serial port on the bus. */
    return count > 3 && bus >> lowest == AFE_PIN(count) - 1;
}

static bool invert_sensor(afe_correction *c)
{
    afe_map_target *sensor = &c->pin_map.targets[AFE_TARGET_SENSOR];
    int count = 0;

    for (uint64_t pins = sensor->present & ~sensor->part->sensor->logic_outputs; pins;
         pins &= pins - 1) {
        afe_pin_source *source = &sensor->sources[__builtin_ctzll(pins)];
        source->is_inverted ^= source->channel != NULL;
        count += source->channel != NULL;
    }
    return count > 1;
}

bool afe_undo_mistake(afe_mistake *mistake, afe_correction *correction)
{
    afe_pin_source *first = afe_source_at(&correction->pin_map, mistake->pins[0]);

    switch (mistake->kind) {
    case AFE_GLITCH:
        return remove_glitches(mistake, correction);
    case AFE_WORDS_LSB_FIRST:
    case AFE_BYTES_LSB_FIRST:
        return correction->wiring &&
               reverse_frames(correction, mistake->kind == AFE_BYTES_LSB_FIRST);
    case AFE_PIN_INVERTED:
        first->is_inverted = !first->is_inverted;
        return true;
    case AFE_SENSOR_INVERTED:
        return correction->pin_map.targets[AFE_TARGET_SENSOR].part && invert_sensor(correction);
    case AFE_BUS_REVERSED:
        return correction->wiring && reverse_bus(correction);
    default:
        exchange(first, afe_source_at(&correction->pin_map, mistake->pins[1]));
        return true;
    }
}
