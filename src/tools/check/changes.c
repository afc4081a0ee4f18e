#include "tools/check/replay.h"

#include <stdlib.h>

#define START_PS AFE_NS(1000000)

enum { INSTANTS_BETWEEN_ASKING = 1 << 14 };

/* What the thread that reads the file has to itself. */
typedef struct reading {
    afe_replay *check;
    afe_queue queue;
    uint64_t (*pins_of)[AFE_SIDES]; /* each signal */
    afe_pins wires[AFE_SIDES];
    uint64_t instants;
} reading;

static void read_pins(reading *r, size_t side, uint64_t pins, int64_t time_ps)
{
    const afe_pins *before = &r->wires[side];
    afe_pins wires = {before->level & ~pins, before->driven & ~pins, before->unknown & ~pins};

    for (; pins; pins &= pins - 1) {
        static const afe_pins tied = {.driven = 1};
        const int pin = __builtin_ctzll(pins);
        const afe_tap *tap = &r->check->pin_map.sides[side].taps[pin];
        const afe_pins *value =
            tap->channel ? &r->check->capture->signals[tap->channel->signal].value : &tied;

        wires.level |= ((value->level >> tap->bit & 1) ^ tap->is_inverted) << pin;
        wires.driven |= (value->driven >> tap->bit & 1) << pin;
        wires.unknown |= (value->unknown >> tap->bit & 1) << pin;
    }
    if (afe_pins_equal(&wires, before))
        return;

    afe_pins_copy(&r->wires[side], &wires);
    afe_change *change = afe_queue_next(&r->queue);
    change->time_ps = time_ps;
    change->side = side;
    afe_pins_copy(&change->wires, &wires);
}

static bool take_instant(void *context, int64_t capture_ps, const size_t *changed, size_t count)
{
    reading *r = context;
    afe_replay *check = r->check;
    uint64_t pins[AFE_SIDES] = {0};

    if (r->instants == 0) {
        check->lead_ps = START_PS - check->capture->start_ps;
        for (size_t side = 0; side < AFE_SIDES; side++)
            pins[side] = check->pin_map.sides[side].present;
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t side = 0; side < AFE_SIDES; side++)
            pins[side] |= r->pins_of[changed[i]][side];
    }
    for (size_t side = 0; side < AFE_SIDES; side++) {
        if (pins[side])
            read_pins(r, side, pins[side], capture_ps + check->lead_ps);
    }
    return ++r->instants % INSTANTS_BETWEEN_ASKING != 0 || !check->setup.should_continue ||
           check->setup.should_continue();
}

bool afe_read_changes(afe_replay *check, afe_batch_fn *take, afe_error *error)
{
    reading r = {.check = check,
                 .pins_of = calloc(check->capture->signal_count, sizeof *r.pins_of)};
    bool done = (r.pins_of || afe_fail_memory(error)) &&
                afe_queue_open(&r.queue, sizeof(afe_change), take, check, error);

    for (size_t side = 0; done && side < AFE_SIDES; side++) {
        const afe_connector *connector = &check->pin_map.sides[side];
        for (size_t pin = 0; pin < AFE_COUNT(connector->taps); pin++) {
            if ((connector->present & AFE_PIN(pin)) && connector->taps[pin].channel)
                r.pins_of[connector->taps[pin].channel->signal][side] |= AFE_PIN(pin);
        }
    }
    if (done) {
        done = afe_capture_play(check->capture, take_instant, &r, error);
        afe_queue_close(&r.queue);
    }
    free(r.pins_of);
    return done;
}
