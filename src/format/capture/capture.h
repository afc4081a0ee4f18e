/* Logic captures: VCD, sigrok sessions, CSV and Saleae's binary exports, told by content. */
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
    uint64_t upper_hash; /* of the rest */
    uint64_t edges;      /* from one known value to another, so far */

    afe_pins coming;
    uint64_t coming_hash;
    bool is_listed, was_known;
    uint64_t known_level;
} afe_signal;

/* Comes once for each instant at which a signal differs from before. False stops the playing. */
typedef bool afe_instant_fn(void *context, int64_t time_ps, const size_t *changed, size_t count);

typedef struct afe_capture {
    const char *format_name;
    afe_capture_channel *channels;
    size_t channel_count;
    afe_signal *signals;
    size_t signal_count;

    bool has_time_base; /* without one, a tick or a sample passes for a microsecond */
    bool is_sampled;    /* by an analyser; a simulator's times are exact */
    double period_s;    /* of its samples; 0 if the file does not say */

    /* After playing. */
    int64_t start_ps, end_ps;
    bool is_cut;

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

/*
 * `sample_rate_hz` may be 0. It gives a time base to a file that has none, and its period to any.
 */
afe_capture *afe_capture_open(const char *path, double sample_rate_hz, afe_error *error);
void afe_capture_close(afe_capture *capture);

/* From the start, as often as needed. The listener may be NULL. */
bool afe_capture_play(afe_capture *capture, afe_instant_fn *listener, void *context,
                      afe_error *error);

/* The longest of the usual sample periods on whose grid the first edges lie. */
bool afe_capture_guess_period(afe_capture *capture, double *period_s, afe_error *error);

#endif
