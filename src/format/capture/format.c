#include "format/capture/format.h"

#include "format/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CHANNELS = 2000000, MAX_NAME_MIB = 256 };

afe_capture_channel *afe_capture_add_channel(afe_capture *capture, const char *scope,
                                             const char *name, afe_error *error)
{
    capture->name_bytes += strlen(scope) + strlen(name);
    if (capture->channel_count == MAX_CHANNELS || capture->name_bytes >> 20 >= MAX_NAME_MIB) {
        afe_error_set(error,
                      "it has over %d channels, or %d MiB of names; dump only the chip's scope",
                      MAX_CHANNELS, MAX_NAME_MIB);
        return NULL;
    }
    if (capture->channel_count == capture->channel_capacity) {
        const size_t capacity = 2 * capture->channel_capacity + 16;
        afe_capture_channel *grown = realloc(capture->channels, capacity * sizeof *grown);
        if (!grown) {
            afe_error_set(error, "out of memory");
            return NULL;
        }
        capture->channels = grown;
        capture->channel_capacity = capacity;
    }

    afe_capture_channel *channel = &capture->channels[capture->channel_count++];
    *channel = (afe_capture_channel){.name = afe_text_clean_copy(name),
                                     .scope = afe_text_clean_copy(scope),
                                     .width = 1,
                                     .signal = capture->signal_count++};
    return (channel->name && channel->scope) || afe_fail_memory(error) ? channel : NULL;
}

/*
 * Makes the pending value current, and returns whether it differs. Only the last value of an
 * instant counts, so a glitch of zero width is no change.
 */
static bool apply_pending(afe_signal *s)
{
    s->is_listed = false;
    if (s->value.level == s->pending.level && s->value.driven == s->pending.driven &&
        s->value.unknown == s->pending.unknown && s->upper_hash == s->pending_hash)
        return false;

    /* Member by member: one wide load of what was just stored in pieces stalls the processor. */
    s->value.level = s->pending.level;
    s->value.driven = s->pending.driven;
    s->value.unknown = s->pending.unknown;
    s->upper_hash = s->pending_hash;
    if (s->value.driven && !s->value.unknown) {
        s->edges += s->was_known && s->known_level != (s->value.level ^ s->upper_hash);
        s->known_level = s->value.level ^ s->upper_hash;
        s->was_known = true;
    }
    return true;
}

void afe_capture_end_instant(afe_capture *capture)
{
    size_t count = 0;

    for (size_t i = 0; i < capture->changed_count; i++) {
        if (apply_pending(&capture->signals[capture->changed[i]]))
            capture->changed[count++] = capture->changed[i];
    }
    capture->changed_count = 0;
    if (count > 0 && capture->listener && !capture->is_stopped)
        capture->is_stopped =
            !capture->listener(capture->listener_context, capture->end_ps, capture->changed, count);
}

bool afe_capture_advance(afe_capture *capture, long double time_s, afe_error *error)
{
    if (!(fabsl(time_s) < AFE_MAX_TIME_S &&
          time_s - (long double)capture->start_ps / 1e12L < AFE_MAX_TIME_S))
        return afe_fail(error, "a time of %Lg s is more than a month; is the time's unit right?",
                        time_s);

    return afe_capture_advance_ps(capture, llroundl(time_s * 1e12L), error);
}

bool afe_capture_advance_ps(afe_capture *capture, int64_t time_ps, afe_error *error)
{
    if (!capture->has_started)
        capture->start_ps = time_ps;
    else if (time_ps < capture->end_ps)
        return afe_fail(error, "the time goes back");
    else if (time_ps > capture->end_ps)
        afe_capture_end_instant(capture);
    capture->has_started = true;
    capture->end_ps = time_ps;
    return true;
}
