#include "verilog/follower.h"

#include <stddef.h>

void afe_analog_source_update(afe_analog_source *source, double volts, int64_t time_ps)
{
    if (volts == source->volts)
        return;
    source->volts = volts;
    source->moves++;
    source->moved_ps = time_ps;
}

/* A chip sees the move in the same step or in the next, by the order in which the two run. */
static bool has_just_moved(const afe_analog_source *source, int64_t time_ps)
{
    return source && source->moves > 0 && source->moved_ps >= time_ps - 1;
}

void afe_follower_update(afe_follower *input, const afe_analog_source *sources, double volts,
                         int64_t time_ps)
{
    if (volts == input->volts)
        return;
    input->volts = volts;

    /* Sensors that share a clock move together, so the present source has the first claim. */
    const afe_analog_source *source =
        has_just_moved(input->source, time_ps) ? input->source : sources;
    while (source && !has_just_moved(source, time_ps))
        source = source->next;
    if (!source) {
        input->has_strayed = true;
        return;
    }
    input->is_restless =
        input->has_strayed && source == input->source && source->moves == input->followed + 1;
    input->has_strayed = false;
    input->source = source;
    input->followed = source->moves;
}

const afe_analog_source *afe_follower_source(const afe_follower *input, int64_t time_ps)
{
    const afe_analog_source *source = input->source;

    if (!source || (input->has_strayed && !input->is_restless))
        return NULL;

    /* A move of this very step may not have reached the input yet. */
    const uint64_t unseen_moves = source->moved_ps >= time_ps;
    return input->followed + unseen_moves >= source->moves ? source : NULL;
}
