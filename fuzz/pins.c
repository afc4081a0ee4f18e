/*
 * An input picks a part and a parameter, and is then a list of actions on the part's pins. Some
 * actions are long, such as a byte shifted out, so that few changes lead to deep states.
 */
#include "catalog/catalog.h"
#include "fuzz.h"
#include "model/frontend.h"
#include "model/isl34341/serio.h"
#include "model/sensor/sensor.h"

#include <math.h>
#include <string.h>

enum { SENSOR_WIDTH = 6, MOST_STEPS = 20000, PIXELS_PER_STEP = 4 };

typedef struct session {
    fuzz_input input;
    afe_model *model;
    afe_pins pins;
    int64_t time_ps, pace_ps;
    float volts[AFE_ANALOG_PINS];
    uint32_t flipped_bits; /* of the next serial word */
    unsigned steps;
} session;

static unsigned next_byte(session *s)
{
    if (s->input.size == 0)
        return 0;
    s->input.size--;
    return *s->input.bytes++;
}

static uint64_t next_pin(session *s)
{
    return AFE_PIN(next_byte(s) % s->model->part->pin_count);
}

static float analog(void *context, unsigned input, int64_t time_ps)
{
    const session *s = context;

    fuzz_require(input < AFE_ANALOG_PINS && time_ps <= s->time_ps,
                 "a model samples its own inputs, and not in the future");
    return s->volts[input];
}

/* A sensor works out a whole line in one step, so its pixels count too. */
static bool is_spent(const session *s)
{
    const uint32_t pixels = s->model->part->sensor ? ((const afe_sensor *)s->model)->position : 0;
    return s->steps + pixels / PIXELS_PER_STEP >= MOST_STEPS;
}

static void step(session *s)
{
    afe_model *model = s->model;

    s->steps++;
    s->time_ps += s->pace_ps;
    const afe_pins out = afe_model_step(model, s->time_ps, s->pins);
    fuzz_require((out.unknown & ~out.driven) == 0, "only driven pins are unknown");
    if (afe_model_next_event_ps(model) == s->time_ps) /* with a delay of 0 */
        afe_model_step(model, s->time_ps, s->pins);
    fuzz_require(afe_model_next_event_ps(model) > s->time_ps, "the next event is to come");

    for (unsigned i = 0; model->part->sensor && i < model->part->sensor->outputs; i++)
        fuzz_require(isfinite(afe_sensor_voltage((afe_sensor *)model, i, s->time_ps)),
                     "a sensor's output is a number");
}

static void set(session *s, uint64_t pins, bool high)
{
    s->pins.level = high ? s->pins.level | pins : s->pins.level & ~pins;
    s->pins.driven |= pins;
    s->pins.unknown &= ~pins;
    step(s);
}

static void toggle(session *s)
{
    const uint64_t pin = next_pin(s);
    set(s, pin, !(s->pins.level & pin));
}

static void release(session *s)
{
    const uint64_t pin = next_pin(s);

    s->pins.unknown ^= pin;
    s->pins.driven = (s->pins.driven & ~pin) | s->pins.unknown;
    step(s);
}

static void set_pace(session *s)
{
    const unsigned byte = next_byte(s);
    s->pace_ps = (int64_t)(byte & 7) << (byte >> 3);
}

static void shift_byte(session *s)
{
    const uint64_t clock = next_pin(s);
    const uint64_t data = next_pin(s);
    const unsigned byte = next_byte(s);

    for (unsigned bit = 0x80; bit; bit >>= 1) {
        set(s, data, byte & bit);
        set(s, clock, true);
        set(s, clock, false);
    }
}

/* Pulses up to three pins in turn, many times. The link chip hears its own serial words. */
static void run_clocks(session *s)
{
    const unsigned byte = next_byte(s);
    const unsigned count = 1 + byte % 3;
    uint64_t clocks[3];

    for (unsigned i = 0; i < count; i++)
        clocks[i] = next_pin(s);
    for (unsigned pulse = 0; pulse < 1U << byte / 3 % 13 && !is_spent(s); pulse++) {
        set(s, clocks[pulse % count], true);
        set(s, clocks[pulse % count], false);
        if (s->model->part == &afe_isl34341_part)
            afe_isl34341_serio_in(s->model, s->time_ps,
                                  afe_isl34341_serio_out(s->model) ^ s->flipped_bits);
        s->flipped_bits = 0;
    }
}

static void set_input(session *s)
{
    const unsigned byte = next_byte(s);

    s->volts[byte % AFE_ANALOG_PINS] = (float)next_byte(s) / 20 - 3;
    s->flipped_bits = 1U << byte % 30;
}

static void store(session *s)
{
    const afe_frontend_class *chip = s->model->part->frontend;
    const unsigned high = next_byte(s);
    const unsigned word = high << 8 | next_byte(s);

    if (chip && chip->store)
        chip->store(s->model, (high >> 4) % chip->register_count,
                    word % (1U << chip->register_bits));
}

/* One of those named; without names, a sensor. */
static const afe_part *pick_part(const char *names, unsigned byte)
{
    const afe_part *parts[64];
    size_t count = 0;

    AFE_FOR_EACH_PART (info, names ? AFE_CHIPS : AFE_SENSORS) {
        if (!names || strstr(names, info->part->name))
            parts[count++] = info->part;
    }
    return count > 0 ? parts[byte % count] : &afe_isl34341_part;
}

static afe_model *create(session *s, const char *names)
{
    const afe_part *part = pick_part(names, next_byte(s));
    const unsigned byte = next_byte(s);
    const afe_param *row = &part->params.rows[byte / 4 % part->params.count];
    const afe_param_value extreme = {row->name, byte & 1 ? row->max : row->min};
    const afe_model_setup setup = {.ideal = byte == 0,
                                   .seed = byte,
                                   .analog = analog,
                                   .analog_context = s,
                                   .params = &extreme,
                                   .param_count = row->name && (byte & 2)};

    return part->sensor ? (afe_model *)afe_sensor_create(part, &setup, SENSOR_WIDTH)
                        : afe_model_create(part, &setup);
}

void fuzz_pins(const char *parts, fuzz_input input)
{
    static void (*const actions[])(session *) = {toggle,     release,   set_pace, shift_byte,
                                                 run_clocks, set_input, store};
    session s = {.input = input, .pace_ps = 14336};
    size_t count = 0;

    s.model = create(&s, parts);
    fuzz_require(s.model, "a parameter may lie at its limits");
    s.pins.driven = AFE_PIN(s.model->part->pin_count) - 1;
    step(&s);
    while (s.input.size > 0 && !is_spent(&s))
        actions[next_byte(&s) % AFE_COUNT(actions)](&s);

    for (const afe_finding *f; (f = afe_model_finding(s.model, count)); count++)
        fuzz_require(f->count > 0 && *f->rule && *f->problem && *f->remedy,
                     "a finding has a count, a rule, a problem and a remedy");
    afe_model_destroy(s.model);
}
