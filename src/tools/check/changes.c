/* Reads a capture, turns its signals' changes into changes of pins, and queues them. */
#include "tools/check/replay.h"

#include <stdlib.h>

enum { CANCEL_POLL_INSTANTS = 1 << 14 };

/* From one bit of a signal to one pin. */
typedef struct route {
    unsigned bit;
    uint64_t pin;
    size_t target;
    const struct route *next; /* from the same signal */
} route;

/* The state of the thread that reads the file. The replay thread does not touch it. */
typedef struct reader {
    afe_replay *replay;
    const afe_signal *signals;
    afe_queue queue;
    route routes[AFE_TARGET_COUNT][64];
    const route **first_routes; /* by signal */
    uint64_t inverted[AFE_TARGET_COUNT];
    afe_pins wires[AFE_TARGET_COUNT]; /* before inversion */
    unsigned changed_targets;         /* a bit for each whose wires are not yet queued */
    uint64_t instants;
    int64_t offset_ps;
    afe_error *error;
} reader;

/* A part with a pin that is tied, or inverted, has something to see at the first instant. */
static void add_routes(reader *r, size_t target)
{
    const afe_map_target *mapped = &r->replay->pin_map.targets[target];
    afe_pins *wires = &r->wires[target];

    for (uint64_t pins = mapped->present; pins; pins &= pins - 1) {
        const int pin = __builtin_ctzll(pins);
        const afe_pin_source *source = &mapped->sources[pin];

        r->inverted[target] |= source->is_inverted ? AFE_PIN(pin) : 0;
        if (!source->channel) {
            wires->driven |= AFE_PIN(pin);
            continue;
        }
        const route **first = &r->first_routes[source->channel->signal];
        r->routes[target][pin] = (route){source->bit, AFE_PIN(pin), target, *first};
        *first = &r->routes[target][pin];
    }
    if (wires->driven || r->inverted[target])
        r->changed_targets |= 1U << target;
}

/* Copies a bit to a pin. Returns the pin if that changes it, and else 0. */
static uint64_t copy_bit(uint64_t from, const route *way, uint64_t *pins)
{
    const uint64_t moved = (*pins ^ -(from >> way->bit & 1)) & way->pin;

    *pins ^= moved;
    return moved;
}

static void follow_signal(reader *r, size_t signal)
{
    const afe_pins *value = &r->signals[signal].value;

    for (const route *way = r->first_routes[signal]; way; way = way->next) {
        afe_pins *wires = &r->wires[way->target];

        if (copy_bit(value->level, way, &wires->level) |
            copy_bit(value->driven, way, &wires->driven) |
            copy_bit(value->unknown, way, &wires->unknown))
            r->changed_targets |= 1U << way->target;
    }
}

static bool take_instant(void *context, int64_t capture_ps, const size_t *changed, size_t count)
{
    reader *r = context;

    if (r->instants == 0)
        r->offset_ps = r->replay->model_offset_ps =
            AFE_MODEL_START_PS - r->replay->capture->start_ps;
    for (size_t i = 0; i < count; i++)
        follow_signal(r, changed[i]);
    for (; r->changed_targets; r->changed_targets &= r->changed_targets - 1) {
        const size_t target = (size_t)__builtin_ctz(r->changed_targets);
        afe_change *change = afe_queue_next(&r->queue);

        change->time_ps = capture_ps + r->offset_ps;
        change->target = target;
        afe_pins_copy(&change->wires, &r->wires[target]);
        change->wires.level ^= r->inverted[target];
    }
    return ++r->instants % CANCEL_POLL_INSTANTS != 0 ||
           afe_context_continue(&r->replay->setup.context, r->error);
}

bool afe_read_changes(afe_replay *replay, afe_batch_fn *take, afe_error *error)
{
    reader r = {.replay = replay,
                .signals = replay->capture->signals,
                .first_routes = calloc(replay->capture->signal_count, sizeof(const route *)),
                .error = error};
    bool done = (r.first_routes || afe_fail_memory(error)) &&
                afe_queue_open(&r.queue, sizeof(afe_change), take, replay, error);

    for (size_t target = 0; done && target < AFE_TARGET_COUNT; target++)
        add_routes(&r, target);
    if (done) {
        done = afe_capture_play(replay->capture, take_instant, &r, error);
        afe_queue_close(&r.queue);
    }
    free(r.first_routes);
    return done;
}
