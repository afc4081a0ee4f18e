#include "tools/check/delays.h"

#include "tools/common/name_list.h"

#include <stdlib.h>

typedef int64_t pin_delays[AFE_TARGET_COUNT][64];

static bool read_delay(const afe_pin_map *pin_map, const char *text, pin_delays delays_ps,
                       afe_error *error)
{
    afe_name_list pins;
    int64_t delay_ps = 0;

    if (!afe_parse_pin_delay(text, &pins, &delay_ps, error))
        return false;
    for (size_t i = 0; i < pins.count; i++) {
        afe_pin_place place;

        if (!afe_pin_map_find(pin_map, pins.names[i], &place, error))
            return false;
        if (!(pin_map->targets[place.target].present & AFE_PIN(place.pin)))
            return afe_fail(error, "the capture has no channel for that pin");
        delays_ps[place.target][place.pin] = delay_ps;
    }
    return true;
}

static bool add_pin(afe_delays *delays, size_t target, unsigned pin, int64_t delay_ps)
{
    afe_delay_group *group = delays->groups;

    while (group < delays->groups + delays->group_count &&
           (group->target != target || group->delay_ps != delay_ps))
        group++;
    if (group == delays->groups + AFE_MAX_DELAY_GROUPS)
        return false;
    delays->group_count += group == delays->groups + delays->group_count;
    *group = (afe_delay_group){target, group->pins | AFE_PIN(pin), delay_ps};
    return true;
}

afe_delays *afe_delays_create(const afe_pin_map *pin_map, const afe_assignments *texts,
                              afe_error *error)
{
    pin_delays delays_ps = {{0}};

    for (size_t i = 0; i < texts->count; i++) {
        if (!read_delay(pin_map, texts->items[i], delays_ps, error)) {
            afe_error_prefix(error, texts->items[i]);
            return NULL;
        }
    }

    afe_delays *delays = calloc(1, sizeof *delays);
    bool done = delays || afe_fail_memory(error);
    for (unsigned i = 0; done && i < AFE_TARGET_COUNT * 64; i++)
        done = add_pin(delays, i / 64, i % 64, delays_ps[i / 64][i % 64]) ||
               afe_fail(error, "too many different delays");
    if (done)
        return delays;
    free(delays);
    return NULL;
}

static struct afe_delayed_change *waiting_at(afe_delays *delays, size_t index)
{
    return &delays->waiting[(delays->first + index) % AFE_MAX_DELAYED_CHANGES];
}

static bool comes_before(const afe_change *a, const afe_change *b)
{
    return a->time_ps != b->time_ps ? a->time_ps < b->time_ps : a->target < b->target;
}

/* Passes the oldest change on, together with any others of the same instant and part. */
static void release(afe_delays *delays, afe_change_fn *take, void *context)
{
    afe_change change = waiting_at(delays, 0)->change;
    afe_pins *wires = &delays->arrived[change.target];

    while (delays->count > 0 && !comes_before(&change, &waiting_at(delays, 0)->change)) {
        const struct afe_delayed_change *oldest = waiting_at(delays, 0);
        const afe_pins *next = &oldest->change.wires;

        wires->level ^= (wires->level ^ next->level) & oldest->pins;
        wires->driven ^= (wires->driven ^ next->driven) & oldest->pins;
        wires->unknown ^= (wires->unknown ^ next->unknown) & oldest->pins;
        delays->first++;
        delays->count--;
    }
    change.wires = *wires;
    take(context, &change);
}

void afe_delays_flush(afe_delays *delays, int64_t time_ps, afe_change_fn *take, void *context)
{
    while (delays->count > 0 && waiting_at(delays, 0)->change.time_ps < time_ps)
        release(delays, take, context);
}

static void insert(afe_delays *delays, const struct afe_delayed_change *entry)
{
    size_t index = delays->count++;

    for (; index > 0 && comes_before(&entry->change, &waiting_at(delays, index - 1)->change);
         index--)
        *waiting_at(delays, index) = *waiting_at(delays, index - 1);
    *waiting_at(delays, index) = *entry;
}

void afe_delays_push(afe_delays *delays, const afe_change *change, afe_change_fn *take,
                     void *context)
{
    afe_pins *before = &delays->probed[change->target];
    const uint64_t moved = (before->level ^ change->wires.level) |
                           (before->driven ^ change->wires.driven) |
                           (before->unknown ^ change->wires.unknown);

    afe_delays_flush(delays, change->time_ps, take, context);
    for (size_t i = 0; i < delays->group_count; i++) {
        const afe_delay_group *group = &delays->groups[i];
        struct afe_delayed_change entry = {*change, group->pins};

        if (group->target != change->target || !(moved & group->pins))
            continue;
        if (delays->count == AFE_MAX_DELAYED_CHANGES) {
            delays->has_overflowed = true;
            release(delays, take, context);
        }
        /* The levels at which the capture starts were there long before. */
        entry.change.time_ps += delays->has_started[change->target] ? group->delay_ps : 0;
        insert(delays, &entry);
    }
    *before = change->wires;
    delays->has_started[change->target] = true;
}
