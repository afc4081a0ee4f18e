#include "sim/schedule/schedule.h"

bool afe_edge_is_due(const afe_edge *edge, size_t period)
{
    const bool is_clock = edge->role == AFE_CLOCK_EDGE;
    const size_t first = edge->periods.first + (is_clock ? edge->periods.count : 0);

    return afe_span_has(edge->periods, period) != is_clock &&
           (edge->every == 1 || period % edge->every == first % edge->every);
}

/* From the start of the line. */
static int64_t last_tick(const afe_schedule *schedule, const afe_edge *edge)
{
    size_t period = edge->role == AFE_CLOCK_EDGE ? schedule->line_periods
                                                 : edge->periods.first + edge->periods.count;

    while (--period > 0 && !afe_edge_is_due(edge, period))
        ;
    return (int64_t)period * schedule->pixel_ticks + edge->tick;
}

afe_pins afe_schedule_first_levels(const afe_schedule *schedule)
{
    int64_t latest[AFE_BOARD_PINS] = {0};
    afe_pins pins = {0};

    /* A line begins as the one before it has ended. */
    AFE_FOR_EACH_EDGE (edge, schedule) {
        const uint64_t pin = AFE_PIN(edge->pin);
        const int64_t tick = last_tick(schedule, edge);

        if (edge->pin == AFE_LATCH || tick < latest[edge->pin])
            continue;
        latest[edge->pin] = tick;
        pins.driven |= pin;
        pins.level = edge->rises ? pins.level | pin : pins.level & ~pin;
    }
    return pins;
}

int64_t afe_ticks_to_ps(const afe_schedule *schedule, int64_t ticks)
{
    /* Long division in steps of a million, which cannot overflow. */
    const int64_t million = 1000000;
    const int64_t hz = schedule->clock_hz;
    const int64_t rest = ticks % hz * million;

    return (ticks / hz * million + rest / hz) * million + rest % hz * million / hz;
}

int64_t afe_common_divisor(int64_t a, int64_t b)
{
    while (b != 0) {
        const int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}
