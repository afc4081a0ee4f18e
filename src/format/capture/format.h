/* What each capture format implements, and the calls with which its reader fills a capture. */
#ifndef AFEKIT_FORMAT_CAPTURE_FORMAT_H
#define AFEKIT_FORMAT_CAPTURE_FORMAT_H

#include "format/capture/capture.h"

typedef struct afe_capture_format {
    size_t state_size;
    /* Adds the channels, and sets the time base as far as the file states it. */
    bool (*open)(afe_capture *capture, afe_error *error);
    /* Calls afe_capture_advance() and afe_capture_set(), until the end or `is_stopped`. */
    bool (*play)(afe_capture *capture, afe_error *error);
    void (*close)(afe_capture *capture);
} afe_capture_format;

extern const afe_capture_format afe_vcd_format, afe_sigrok_format, afe_saleae_format,
    afe_csv_format;

/* Adds a 1-bit channel with a new signal; the caller may change both. NULL on failure. */
afe_capture_channel *afe_capture_add_channel(afe_capture *capture, const char *scope,
                                             const char *name, afe_error *error);

/* The length of a tick, for a file that does not state it. */
static inline double afe_capture_tick_s(const afe_capture *capture)
{
    return capture->period_s > 0 ? capture->period_s : 1e-6;
}

/* Moves to a later time. Fails if it goes back, or is beyond AFE_MAX_TIME_S. */
bool afe_capture_advance(afe_capture *capture, long double time_s, afe_error *error);
/* The same, for a time that the caller knows to be within that limit. */
bool afe_capture_advance_ps(afe_capture *capture, int64_t time_ps, afe_error *error);

/* Applies the values set since the time last moved, and tells the listener which changed. */
void afe_capture_end_instant(afe_capture *capture);

static inline void afe_capture_set(afe_capture *capture, size_t signal, afe_pins value,
                                   uint64_t upper_hash)
{
    afe_signal *s = &capture->signals[signal];

    s->pending = value;
    s->pending_hash = upper_hash;
    if (!s->is_listed)
        capture->changed[capture->changed_count++] = signal;
    s->is_listed = true;
}

static inline void afe_capture_set_level(afe_capture *capture, size_t signal, bool high)
{
    afe_capture_set(capture, signal, (afe_pins){.level = high, .driven = 1}, 0);
}

#endif
