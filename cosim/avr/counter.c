#include "avr/counter.h"

enum { DISCONNECTED, TOGGLE, CLEAR, SET }; /* the COM bits, for a match while counting up */
enum { TOP_OCRA, TOP_ICR };                /* any other top is the count itself */

typedef struct waveform_mode {
    enum { NO_PWM, FAST_PWM, PHASE_CORRECT, FREQUENCY_CORRECT } kind;
    unsigned top;
    bool can_toggle; /* channel A, although this is a PWM mode */
} waveform_mode;

/* The tables "Waveform Generation Mode Bit Description". A reserved mode acts as the normal one. */
static const waveform_mode narrow_modes[8] = {
    {NO_PWM, 0xFF, false},   {PHASE_CORRECT, 0xFF, false}, {NO_PWM, TOP_OCRA, false},
    {FAST_PWM, 0xFF, false}, {NO_PWM, 0xFF, false},        {PHASE_CORRECT, TOP_OCRA, true},
    {NO_PWM, 0xFF, false},   {FAST_PWM, TOP_OCRA, true},
};
static const waveform_mode wide_modes[16] = {
    {NO_PWM, 0xFFFF, false},
    {PHASE_CORRECT, 0xFF, false},
    {PHASE_CORRECT, 0x1FF, false},
    {PHASE_CORRECT, 0x3FF, false},
    {NO_PWM, TOP_OCRA, false},
    {FAST_PWM, 0xFF, false},
    {FAST_PWM, 0x1FF, false},
    {FAST_PWM, 0x3FF, false},
    {FREQUENCY_CORRECT, TOP_ICR, false},
    {FREQUENCY_CORRECT, TOP_OCRA, true},
    {PHASE_CORRECT, TOP_ICR, false},
    {PHASE_CORRECT, TOP_OCRA, true},
    {NO_PWM, TOP_ICR, false},
    {NO_PWM, 0xFFFF, false},
    {FAST_PWM, TOP_ICR, true},
    {FAST_PWM, TOP_OCRA, true},
};

static bool has_fixed_top(const timer_counter *counter)
{
    return counter->mode->top > TOP_ICR;
}

static bool has_two_slopes(const timer_counter *counter)
{
    return counter->mode->kind == PHASE_CORRECT || counter->mode->kind == FREQUENCY_CORRECT;
}

bool avr_counter_tops_at_capture(const timer_counter *counter)
{
    return counter->mode->top == TOP_ICR;
}

static unsigned top_of(const timer_counter *counter)
{
    if (has_fixed_top(counter))
        return counter->mode->top;
    return avr_counter_tops_at_capture(counter) ? counter->capture : counter->channels[0].compare;
}

static void load_buffers(timer_counter *counter)
{
    for (unsigned i = 0; i < counter->channel_count; i++)
        counter->channels[i].compare = counter->channels[i].buffer;
}

void avr_counter_set_mode(timer_counter *counter, unsigned wgm)
{
    counter->mode = counter->max > 0xFF ? &wide_modes[wgm % 16] : &narrow_modes[wgm % 8];
    counter->is_falling &= has_two_slopes(counter);
    if (counter->mode->kind == NO_PWM)
        load_buffers(counter);
}

void avr_counter_set_compare(timer_counter *counter, unsigned channel, unsigned value)
{
    counter->channels[channel].buffer = has_fixed_top(counter) ? value & top_of(counter) : value;
    if (counter->mode->kind == NO_PWM)
        load_buffers(counter);
}

bool avr_counter_drives_pin(const timer_counter *counter, unsigned channel)
{
    const unsigned output_mode = counter->channels[channel].output_mode;

    if (output_mode == TOGGLE && counter->mode->kind != NO_PWM)
        return channel == 0 && counter->mode->can_toggle;
    return output_mode != DISCONNECTED;
}

/* A PWM pulse is active from BOTTOM to the match. It is high unless the output is inverted. */
static void set_pulse(compare_channel *channel, bool is_active)
{
    if (channel->output_mode == CLEAR || channel->output_mode == SET)
        channel->is_high = is_active == (channel->output_mode == CLEAR);
}

static void match(timer_counter *counter, unsigned index)
{
    compare_channel *channel = &counter->channels[index];

    if (channel->output_mode == TOGGLE && avr_counter_drives_pin(counter, index))
        channel->is_high = !channel->is_high;
    set_pulse(channel, counter->is_falling);
}

void avr_counter_force_match(timer_counter *counter, unsigned channel)
{
    if (counter->mode->kind == NO_PWM)
        match(counter, channel);
}

static unsigned match_all(timer_counter *counter)
{
    unsigned flags = 0;

    for (unsigned i = 0; i < counter->channel_count && !counter->is_blocked; i++) {
        if (counter->channels[i].compare == counter->count) {
            match(counter, i);
            flags |= 1U << i;
        }
    }
    return flags;
}

/*
 * Starts a PWM period with the buffered values. Each output takes the level that the new period
 * has at this end of the slope, which keeps the pulses of the two-slope modes symmetrical.
 */
static void start_period(timer_counter *counter)
{
    load_buffers(counter);
    for (unsigned i = 0; i < counter->channel_count; i++) {
        compare_channel *channel = &counter->channels[i];

        if (counter->mode->kind == FAST_PWM)
            set_pulse(channel, true);
        else if (channel->compare <= top_of(counter))
            set_pulse(channel, counter->mode->kind == PHASE_CORRECT
                                   ? channel->compare == top_of(counter)
                                   : channel->compare > 0);
    }
}

static unsigned tick_one_slope(timer_counter *counter, bool is_at_top)
{
    const bool is_at_max = counter->count == counter->max;
    const bool is_pwm = counter->mode->kind == FAST_PWM;
    const unsigned flags = match_all(counter);

    counter->count = is_at_top || is_at_max ? 0 : counter->count + 1;
    if (is_pwm && counter->count == 0)
        start_period(counter);
    return flags | (is_at_max || (is_pwm && is_at_top) ? COUNTER_OVERFLOW : 0);
}

static unsigned tick_two_slopes(timer_counter *counter, bool is_at_top)
{
    const bool is_at_bottom = counter->count == 0 && (counter->is_falling || is_at_top);

    counter->is_falling = (counter->is_falling || is_at_top) && !is_at_bottom;

    const unsigned flags = match_all(counter);
    if (counter->mode->kind == PHASE_CORRECT ? is_at_top : is_at_bottom)
        start_period(counter);
    if (counter->is_falling)
        counter->count--;
    else if (!is_at_top) /* a top of 0 holds the count there */
        counter->count = (counter->count + 1) & counter->max;
    return flags | (is_at_bottom ? COUNTER_OVERFLOW : 0);
}

unsigned avr_counter_tick(timer_counter *counter)
{
    const bool is_at_top = counter->count == top_of(counter) && !counter->is_falling &&
                           (has_fixed_top(counter) || !counter->is_blocked);
    const unsigned flags = has_two_slopes(counter) ? tick_two_slopes(counter, is_at_top)
                                                   : tick_one_slope(counter, is_at_top);

    counter->is_blocked = false;
    return flags | (is_at_top && avr_counter_tops_at_capture(counter) ? COUNTER_CAPTURE : 0);
}

/* A count that lies behind is a very long way off, since the difference wraps. */
static unsigned nearer(const timer_counter *counter, unsigned ticks, unsigned count)
{
    const unsigned distance = counter->is_falling ? counter->count - count : count - counter->count;

    return distance < ticks ? distance : ticks;
}

unsigned avr_counter_quiet_ticks(const timer_counter *counter)
{
    unsigned ticks = counter->is_falling ? counter->count : counter->max - counter->count;

    for (unsigned i = 0; i < counter->channel_count; i++)
        ticks = nearer(counter, ticks, counter->channels[i].compare);
    return counter->is_blocked ? 0 : nearer(counter, ticks, top_of(counter));
}
