/* A timing generator: events that repeat with one period, each over its own run of periods. */
#ifndef AFEKIT_CATALOG_SEQUENCE_H
#define AFEKIT_CATALOG_SEQUENCE_H

#include "model/frontend.h"

/* A sequence, like a board, numbers the chip's pins from 0 and the sensor's from here. */
#define AFE_SENSOR_PIN_BASE 32

#define AFE_MAX_CLOCK_EVENTS 64

typedef struct afe_clock_event {
    int64_t at_ps; /* into the period */
    afe_span periods;
    uint64_t high;
    uint64_t low;
    uint64_t toggle; /* pins that change level, for a clock whose period is two of the sequence's */
    bool latch;      /* the host reads the data bus */
} afe_clock_event;

typedef struct afe_sequence {
    int64_t period_ps;
    size_t period_count;
    afe_clock_event events[AFE_MAX_CLOCK_EVENTS]; /* in order of time */
    size_t event_count;
} afe_sequence;

/*
 * A time may lie any number of periods ahead, or up to one period back. Times are rounded to a
 * nanosecond, which keeps traces short.
 */
void afe_sequence_add(afe_sequence *sequence, afe_clock_event event);

/* The pins rise at one time and fall at the other, in either order. */
void afe_sequence_pulse(afe_sequence *sequence, uint64_t pins, int64_t rise_ps, int64_t fall_ps,
                        afe_span periods);

void afe_sequence_latch(afe_sequence *sequence, int64_t at_ps, afe_span periods);

static inline int64_t afe_sequence_duration_ps(const afe_sequence *sequence)
{
    return (int64_t)sequence->period_count * sequence->period_ps;
}

#endif
