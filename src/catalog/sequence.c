#include "catalog/sequence.h"

#include <assert.h>

void afe_sequence_add(afe_sequence *sequence, afe_clock_event event)
{
    /* Everything runs one period late, which makes room for the times that lie back. */
    const int64_t at_ps = (event.at_ps + sequence->period_ps + 500) / 1000 * 1000;
    assert(at_ps >= 0 && sequence->event_count < AFE_MAX_CLOCK_EVENTS);

    event.at_ps = at_ps % sequence->period_ps;
    event.periods.first += (size_t)(at_ps / sequence->period_ps);
    if (event.periods.first + event.periods.count > sequence->period_count)
        sequence->period_count = event.periods.first + event.periods.count;

    size_t place = sequence->event_count++;
    for (; place > 0 && sequence->events[place - 1].at_ps > event.at_ps; place--)
        sequence->events[place] = sequence->events[place - 1];
    sequence->events[place] = event;
}

void afe_sequence_pulse(afe_sequence *sequence, uint64_t pins, int64_t rise_ps, int64_t fall_ps,
                        afe_span periods)
{
    afe_sequence_add(sequence,
                     (afe_clock_event){.at_ps = rise_ps, .periods = periods, .high = pins});
    afe_sequence_add(sequence,
                     (afe_clock_event){.at_ps = fall_ps, .periods = periods, .low = pins});
}

void afe_sequence_latch(afe_sequence *sequence, int64_t at_ps, afe_span periods)
{
    afe_sequence_add(sequence,
                     (afe_clock_event){.at_ps = at_ps, .periods = periods, .latch = true});
}
