/*
 * A timer's counter and waveform generators, by the ATmega328P's datasheet. It knows nothing of
 * time or of registers. As in the datasheet's timing diagrams, whatever a count causes happens at
 * the tick that leaves it.
 */
#ifndef AFEKIT_COSIM_AVR_COUNTER_H
#define AFEKIT_COSIM_AVR_COUNTER_H

#include <stdbool.h>

enum { COUNTER_CHANNELS = 3 };

/* The flags that a tick sets. Below these is a bit for each channel's compare match. */
enum { COUNTER_OVERFLOW = 1 << COUNTER_CHANNELS, COUNTER_CAPTURE = 2 << COUNTER_CHANNELS };

typedef struct compare_channel {
    unsigned output_mode; /* the COM bits */
    unsigned buffer, compare;
    bool is_high;
} compare_channel;

typedef struct timer_counter {
    unsigned max; /* 0xFF or 0xFFFF */
    unsigned channel_count;
    const struct waveform_mode *mode;
    unsigned count, capture;
    bool is_falling;
    bool is_blocked; /* the count has just been written, so the next tick matches nothing */
    compare_channel channels[COUNTER_CHANNELS];
} timer_counter;

void avr_counter_set_mode(timer_counter *counter, unsigned wgm);
void avr_counter_set_compare(timer_counter *counter, unsigned channel, unsigned value);
void avr_counter_force_match(timer_counter *counter, unsigned channel);
bool avr_counter_tops_at_capture(const timer_counter *counter);
bool avr_counter_drives_pin(const timer_counter *counter, unsigned channel);

/* How many ticks from now will do nothing but count. */
unsigned avr_counter_quiet_ticks(const timer_counter *counter);

/* Returns the flags to set. */
unsigned avr_counter_tick(timer_counter *counter);

#endif
