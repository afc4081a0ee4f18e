/* Reads a capture, turns its signals' changes into changes of pins, and queues them. */
#include "tools/check/replay.h"

#include <stdlib.h>

enum { CANCEL_POLL_INSTANTS = 1 << 14 };

/* The state of the thread that reads the file. The replay thread does not touch it. */
typedef struct reader {
    afe_replay *replay;
    afe_queue queue;
    uint64_t (
        *pins_by_signal)[AFE_TARGET_COUNT]; /* the pins of each part that a signal is mapped to */
    afe_pins wires[AFE_TARGET_COUNT];
    uint64_t instants;
    afe_error *error;
} reader;

/* Reads `pins` of one part from their channels, and queues a change if any of them differs. */
static void read_pins(reader *r, size_t target, uint64_t pins, int64_t time_ps)
{
    const afe_pins *before = &r->wires[target];
    afe_pins wires = {before->level & ~pins, before->driven & ~pins, before->unknown & ~pins};

    for (; pins; pins &= pins - 1) {
        static const afe_pins tied = {.driven = 1};
        const int pin = __builtin_ctzll(pins);
        const afe_pin_source *source = &r->replay->pin_map.targets[target].sources[pin];
        const afe_pins *value =
            source->channel ? &r->replay->capture->signals[source->channel->signal].value : &tied;

        wires.level |= ((value->level >> source->bit & 1) ^ source->is_inverted) << pin;
        wires.driven |= (value->driven >> source->bit & 1) << pin;
        wires.unknown |= (value->unknown >> source->bit & 1) << pin;
    }
    if (afe_pins_equal(&wires, before))
        return;

    afe_pins_copy(&r->wires[target], &wires);
    afe_change *change = afe_queue_next(&r->queue);
    change->time_ps = time_ps;
    change->target = target;
    afe_pins_copy(&change->wires, &wires);
}

static bool take_instant(void *context, int64_t capture_ps, const size_t *changed, size_t count)
{
    reader *r = context;
    afe_replay *replay = r->replay;
    uint64_t pins[AFE_TARGET_COUNT] = {0};

    if (r->instants == 0) {
        replay->model_offset_ps = AFE_MODEL_START_PS - replay->capture->start_ps;
        for (size_t target = 0; target < AFE_TARGET_COUNT; target++)
            pins[target] = replay->pin_map.targets[target].present;
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t target = 0; target < AFE_TARGET_COUNT; target++)
            pins[target] |= r->pins_by_signal[changed[i]][target];
    }
    for (size_t target = 0; target < AFE_TARGET_COUNT; target++) {
        if (pins[target])
            read_pins(r, target, pins[target], capture_ps + replay->model_offset_ps);
    }
    return ++r->instants % CANCEL_POLL_INSTANTS != 0 ||
           afe_context_continue(&replay->setup.context, r->error);
}

bool afe_read_changes(afe_replay *replay, afe_batch_fn *take, afe_error *error)
{
    reader r = {.replay = replay,
                .error = error,
                .pins_by_signal = calloc(replay->capture->signal_count, sizeof *r.pins_by_signal)};
    bool done = (r.pins_by_signal || afe_fail_memory(error)) &&
                afe_queue_open(&r.queue, sizeof(afe_change), take, replay, error);

    for (size_t target = 0; done && target < AFE_TARGET_COUNT; target++) {
        const afe_map_target *mapped = &replay->pin_map.targets[target];
        for (size_t pin = 0; pin < AFE_COUNT(mapped->sources); pin++) {
            if ((mapped->present & AFE_PIN(pin)) && mapped->sources[pin].channel)
                r.pins_by_signal[mapped->sources[pin].channel->signal][target] |= AFE_PIN(pin);
        }
    }
    if (done) {
        done = afe_capture_play(replay->capture, take_instant, &r, error);
        afe_queue_close(&r.queue);
    }
    free(r.pins_by_signal);
    return done;
}
