/* Logic captures: VCD, sigrok sessions, CSV and Saleae's binary exports, recognised by content. */
#ifndef AFEKIT_FORMAT_CAPTURE_CAPTURE_H
#define AFEKIT_FORMAT_CAPTURE_CAPTURE_H

#include "format/input.h"

#include <afekit/model.h>

/* A wire or a vector. In a simulator's dump, several channels may show one signal. */
typedef struct afe_capture_channel {
    char *name;  /* without a vector's range */
    char *scope; /* with dots between its levels; may be empty */
    unsigned width;
    long left, right; /* the range, as declared */
    size_t signal;
} afe_capture_channel;

typedef struct afe_signal {
    afe_pins value;      /* its rightmost 64 bits */
    uint64_t upper_hash; /* of the bits above those */
    uint64_t edges;      /* changes from one known value to another, so far */

    /* Private. `pending` becomes the value when the instant ends. */
    afe_pins pending;
    uint64_t pending_hash;
    bool is_listed; /* in the capture's `changed` */
    bool was_known;
    uint64_t known_level; /* the last value with no x, combined with its hash */
} afe_signal;

/* Called for each instant at which signals change, with their indices. False stops playback. */
typedef bool afe_instant_fn(void *context, int64_t time_ps, const size_t *changed, size_t count);

typedef struct afe_capture {
    const char *format_name;
    afe_error read_as; /* how a table's columns were read; empty for other formats */
    afe_capture_channel *channels;
    size_t channel_count;
    afe_signal *signals;
    size_t signal_count;

    bool has_time_base; /* without one, a tick or a sample counts as 1 us */
    bool is_sampled;    /* from a logic analyser; a simulator's times are exact */
    double period_s;    /* of its samples; 0 if the file does not say */

    /* After playing. */
    int64_t start_ps, end_ps;
    bool is_cut; /* the file is truncated */

    /* Private. */
    afe_input input;
    const struct afe_capture_format *format;
    void *state;
    size_t channel_capacity, name_bytes;
    size_t *changed;
    size_t changed_count;
    afe_instant_fn *listener;
    void *listener_context;
    bool has_started, is_stopped;
} afe_capture;

/* Unless it is 0, `sample_rate_hz` sets the sample period, and a time base if the file has none. */
afe_capture *afe_capture_open(const char *path, double sample_rate_hz, afe_error *error);
void afe_capture_close(afe_capture *capture);

/* Plays the capture from its start, and may be called again. The listener may be NULL. */
bool afe_capture_play(afe_capture *capture, afe_instant_fn *listener, void *context,
                      afe_error *error);

/*
 * The sample period, or 0 if the times are exact. If the file does not say, it is the longest of
 * the usual periods whose grid fits the first edges.
 */
bool afe_capture_find_period(afe_capture *capture, int64_t *period_ps, bool *is_guessed,
                             afe_error *error);

#endif
