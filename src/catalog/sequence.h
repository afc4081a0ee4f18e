/* A timing generator: cues that repeat with one period, each over its own run of periods. */
#ifndef AFEKIT_CATALOG_SEQUENCE_H
#define AFEKIT_CATALOG_SEQUENCE_H

#include "model/frontend.h"
#include "sim/bench.h"

#include <afekit/unpack.h>

#define AFE_MAX_CLOCK_EVENTS 64

typedef struct afe_clock_event {
    int64_t at_ps; /* into the period */
    afe_span periods;
    uint64_t high;
    uint64_t low;
    bool latch; /* the host reads the data bus */
} afe_clock_event;

typedef struct afe_sequence {
    int64_t period_ps;
    size_t period_count;
    afe_clock_event cues[AFE_MAX_CLOCK_EVENTS]; /* in order of time */
    size_t cue_count;
} afe_sequence;

/*
 * A time may lie any number of periods ahead, or up to one period back. Times are rounded to a
 * nanosecond, which keeps traces short.
 */
void afe_sequence_add(afe_sequence *sequence, afe_clock_event cue);

/* The pins rise at one time and fall at the other, in either order. */
void afe_sequence_pulse(afe_sequence *sequence, uint64_t pins, int64_t rise_ps, int64_t fall_ps,
                        afe_span periods);

void afe_sequence_latch(afe_sequence *sequence, int64_t at_ps, afe_span periods);

/* Feeds the latched words to `unpacker`. Returns the last pixel, counted from 1, that came from
 * undefined ones; else 0. */
size_t afe_sequence_play(const afe_sequence *sequence, afe_bench *bench, afe_unpacker *unpacker);

/* Lets the same time pass, with no edges. */
void afe_sequence_skip(const afe_sequence *sequence, afe_bench *bench);

#endif
