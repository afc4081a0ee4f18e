#include "tools/check/trial/excerpt.h"

#include "tools/check/replay.h"

#include <stdlib.h>

/* Enough for a few lines of the longest sensor. An eighth of it lies just before the focus. */
enum { CAPACITY = 1 << 18, LEAD = CAPACITY / 8 };

typedef struct reader {
    afe_excerpt *excerpt;
    const afe_capture *capture;
    int64_t focus_ps;
    uint64_t kept;
    const afe_context *context;
    afe_error *error;
    bool is_cancelled;
} reader;

int afe_excerpt_find(const afe_excerpt *excerpt, const afe_pin_source *source)
{
    for (size_t i = 0; source->channel && i < excerpt->wire_count; i++) {
        if (excerpt->wires[i].channel->signal == source->channel->signal &&
            excerpt->wires[i].bit == source->bit)
            return (int)i;
    }
    return -1;
}

int afe_excerpt_add(afe_excerpt *excerpt, const afe_pin_source *source)
{
    if (source->channel && excerpt->wire_count < AFE_MAX_WIRES &&
        afe_excerpt_find(excerpt, source) < 0)
        excerpt->wires[excerpt->wire_count++] =
            (afe_pin_source){source->channel, source->bit, false};
    return afe_excerpt_find(excerpt, source);
}

/* Of all but the last LEAD instants, keeps only the latest changes of the kept wires. */
static void thin_out(afe_excerpt *excerpt, uint64_t kept)
{
    afe_instant *instants = excerpt->instants;
    const size_t old_count = excerpt->count - LEAD;
    size_t count = 0;

    for (size_t i = 0; i < old_count; i++) {
        const afe_pins *all = &instants[i].wires;
        const afe_pins wires = {all->level & kept, all->driven & kept, all->unknown & kept};

        if (count == 0 || !afe_pins_equal(&wires, &instants[count - 1].wires))
            instants[count++] = (afe_instant){instants[i].time_ps, wires};
    }
    if (count > LEAD) {
        memmove(instants, instants + count - LEAD, LEAD * sizeof *instants);
        count = LEAD;
    }
    memmove(instants + count, instants + old_count, LEAD * sizeof *instants);
    excerpt->count = count + LEAD;
    excerpt->is_thinned = true;
}

static bool take_instant(void *context, int64_t capture_ps, const size_t *changed, size_t count)
{
    reader *r = context;
    afe_excerpt *excerpt = r->excerpt;
    afe_instant instant = {.time_ps = capture_ps - r->capture->start_ps + AFE_MODEL_START_PS};

    (void)changed;
    (void)count;
    for (size_t i = 0; i < excerpt->wire_count; i++) {
        const afe_pin_source *wire = &excerpt->wires[i];
        const afe_pins *value = &r->capture->signals[wire->channel->signal].value;

        instant.wires.level |= (value->level >> wire->bit & 1) << i;
        instant.wires.driven |= (value->driven >> wire->bit & 1) << i;
        instant.wires.unknown |= (value->unknown >> wire->bit & 1) << i;
    }
    if (excerpt->count > 0 &&
        afe_pins_equal(&instant.wires, &excerpt->instants[excerpt->count - 1].wires))
        return true;

    if (capture_ps < r->focus_ps && excerpt->count == CAPACITY / 2) {
        thin_out(excerpt, r->kept);
        r->is_cancelled = !afe_context_continue(r->context, r->error);
    }
    excerpt->instants[excerpt->count++] = instant;
    excerpt->focus = capture_ps < r->focus_ps ? excerpt->count : excerpt->focus;
    return excerpt->count < CAPACITY && !r->is_cancelled;
}

bool afe_excerpt_read(afe_excerpt *excerpt, afe_capture *capture, int64_t focus_ps, uint64_t kept,
                      const afe_context *context, afe_error *error)
{
    reader r = {excerpt, capture, focus_ps, kept, context, error, false};
    const int64_t end_ps = capture->end_ps;

    excerpt->instants = malloc(CAPACITY * sizeof *excerpt->instants);
    if (!excerpt->instants)
        return afe_fail_memory(error);
    if (!afe_capture_play(capture, take_instant, &r, error) || r.is_cancelled)
        return false;

    excerpt->end_ps = capture->is_stopped
                          ? excerpt->instants[excerpt->count - 1].time_ps
                          : capture->end_ps - capture->start_ps + AFE_MODEL_START_PS;
    capture->end_ps = end_ps; /* that of the whole capture, which has been played before */
    return true;
}

void afe_excerpt_free(afe_excerpt *excerpt)
{
    free(excerpt->instants);
    excerpt->instants = NULL;
}

uint64_t afe_moving_wires(const afe_excerpt *excerpt)
{
    uint64_t moving = 0;

    for (size_t i = 0; i < excerpt->count; i++)
        moving |= afe_edges_at(excerpt, i);
    return moving;
}

uint64_t afe_idle_levels(const afe_excerpt *excerpt)
{
    int64_t since_ps[AFE_MAX_WIRES] = {0}; /* from the excerpt's start */
    int64_t longest_ps[AFE_MAX_WIRES] = {0};
    uint64_t levels = 0;

    for (size_t i = 1; i <= excerpt->count; i++) {
        const bool is_end = i == excerpt->count;
        const int64_t time_ps = (is_end ? excerpt->end_ps : excerpt->instants[i].time_ps) -
                                excerpt->instants[0].time_ps;

        for (uint64_t wires = is_end ? UINT64_MAX : afe_edges_at(excerpt, i); wires;
             wires &= wires - 1) {
            const int wire = __builtin_ctzll(wires);

            if (time_ps - since_ps[wire] > longest_ps[wire]) {
                longest_ps[wire] = time_ps - since_ps[wire];
                levels ^= (levels ^ excerpt->instants[i - 1].wires.level) & AFE_PIN(wire);
            }
            since_ps[wire] = time_ps;
        }
    }
    return levels;
}
