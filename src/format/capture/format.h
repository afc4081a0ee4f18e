/* Between the capture and the files of its formats. */
#ifndef AFEKIT_FORMAT_CAPTURE_FORMAT_H
#define AFEKIT_FORMAT_CAPTURE_FORMAT_H

#include "format/capture/capture.h"

typedef struct afe_capture_format {
    size_t state_size;
    /* Adds the channels, and says what the file tells of its time base. */
    bool (*open)(afe_capture *capture, afe_error *error);
    /* Calls afe_capture_move() and afe_capture_set(), until the end or `is_stopped`. */
    bool (*play)(afe_capture *capture, afe_error *error);
    void (*close)(afe_capture *capture);
} afe_capture_format;

extern const afe_capture_format afe_vcd_format, afe_sigrok_format, afe_saleae_format,
    afe_csv_format;

/* A wire with a signal of its own, which the caller may then change. NULL if memory runs out. */
afe_capture_channel *afe_capture_add(afe_capture *capture, const char *scope, const char *name,
                                     afe_error *error);

/* The length of a tick, for a file that does not state it. */
static inline double afe_capture_tick_s(const afe_capture *capture)
{
    return capture->period_s > 0 ? capture->period_s : 1e-6;
}

/* Fails for a time that goes back, or is beyond what picoseconds can count. */
bool afe_capture_move(afe_capture *capture, long double time_s, afe_error *error);
bool afe_capture_move_ps(afe_capture *capture, int64_t time_ps,
                         afe_error *error); /* under a month */

/* Applies the values set since the time last moved, and tells the listener which changed. */
void afe_capture_end_instant(afe_capture *capture);

static inline void afe_capture_set(afe_capture *capture, size_t signal, afe_pins value,
                                   uint64_t upper_hash)
{
    afe_signal *s = &capture->signals[signal];

    s->coming = value;
    s->coming_hash = upper_hash;
    if (!s->is_listed)
        capture->changed[capture->changed_count++] = signal;
    s->is_listed = true;
}

static inline void afe_capture_set_level(afe_capture *capture, size_t signal, bool high)
{
    afe_capture_set(capture, signal, (afe_pins){.level = high, .driven = 1}, 0);
}

#endif
