/*
 * The clocks of a sensor and a front end, on the ticks of the host's clock.
 *
 * A line is a whole number of pixel periods, and every line is alike. Each edge has one tick of the
 * period, and comes in some of the line's periods:
 *
 *     period         0  1  2  3  4  5  ...              readout_periods       line_periods
 *     chip clocks    |||||||||||||||||||||||||||||||||||||||||||||||||||||||||||
 *     sensor clocks           |||||||||||||||||||||||||||||||||||||||||||||||||||
 *     start pulse      |   |
 *     latches                       ||||||||||||||||||||        the wait
 *
 * The periods of the wait are all alike, so their number can be changed to set the exposure.
 */
#ifndef AFEKIT_SIM_SCHEDULE_SCHEDULE_H
#define AFEKIT_SIM_SCHEDULE_SCHEDULE_H

#include "catalog/sequence.h"

#define AFE_MAX_EDGES 96
#define AFE_BOARD_PINS 64

/* In place of a pin: the host reads the data bus. */
#define AFE_LATCH (AFE_BOARD_PINS - 1)

typedef enum afe_edge_role {
    AFE_CLOCK_EDGE,  /* comes in every period but its `periods`, which are a pause */
    AFE_START_EDGE,  /* comes once, ahead of the line's first pixel */
    AFE_SINGLE_EDGE, /* comes once, among the pixels */
    AFE_READING_EDGE /* comes for each pixel that is read: a latch, or a converter's trigger */
} afe_edge_role;

typedef struct afe_edge {
    unsigned pin; /* the chip's from 0, and the sensor's from AFE_SENSOR_PIN_BASE */
    bool rises;   /* at the part's own pin */
    afe_edge_role role;
    unsigned slot, word; /* of a latch: which of a pixel's samples, and which of its bus words */
    int64_t tick;
    afe_span periods;
    size_t every; /* it comes only in one of this many periods */
} afe_edge;

typedef struct afe_schedule {
    int64_t clock_hz;
    int64_t pixel_ticks;
    size_t pattern_periods; /* the pixel clocks and latches repeat after this many */
    size_t stride;          /* one of this many pixels is read */
    size_t readout_periods;
    size_t line_periods;

    size_t exposure_periods;
    size_t shortest_exposure_periods;
    size_t unexposed_periods; /* of a line, without a shutter */
    uint64_t shutter_pin;     /* repeats its pulse once in each exposure; or 0 */

    /* Pins whose pulses the user's logic may hold back in some lines. */
    uint64_t lamp_pins[3]; /* by colour */
    uint64_t frame_pins;   /* wanted only in the first line of a frame */

    afe_edge edges[AFE_MAX_EDGES]; /* in order of tick */
    size_t edge_count;

    /* From the host to each pin. That of AFE_LATCH is minus the data bus's. */
    int64_t delay_ps[AFE_BOARD_PINS];
} afe_schedule;

#define AFE_FOR_EACH_EDGE(edge, schedule)                                                          \
    for (const afe_edge *(edge) = (schedule)->edges;                                               \
         (edge) < (schedule)->edges + (schedule)->edge_count; (edge)++)

bool afe_edge_is_due(const afe_edge *edge, size_t period);

/* The pins that the schedule moves, at the levels that they have as a line begins. */
afe_pins afe_schedule_first_levels(const afe_schedule *schedule);

/* Exact to the picosecond below, however long the time. */
int64_t afe_ticks_to_ps(const afe_schedule *schedule, int64_t ticks);

static inline double afe_periods_to_s(const afe_schedule *schedule, size_t periods)
{
    return (double)periods * (double)schedule->pixel_ticks / (double)schedule->clock_hz;
}

static inline uint64_t afe_all_lamps(const afe_schedule *schedule)
{
    return schedule->lamp_pins[0] | schedule->lamp_pins[1] | schedule->lamp_pins[2];
}

static inline bool afe_is_sensor_edge(const afe_edge *edge)
{
    return edge->pin >= AFE_SENSOR_PIN_BASE && edge->pin != AFE_LATCH;
}

static inline bool afe_comes_once(const afe_edge *edge)
{
    return edge->role == AFE_START_EDGE || edge->role == AFE_SINGLE_EDGE;
}

/* It repeats, but not through the whole line. */
static inline bool afe_starts_and_stops(const afe_edge *edge)
{
    return edge->role == AFE_READING_EDGE ||
           (edge->role == AFE_CLOCK_EDGE && edge->periods.count > 0);
}

/* As against an edge of the line's start, or of the shutter. */
static inline bool afe_is_of_pixel(const afe_schedule *schedule, const afe_edge *edge)
{
    return !afe_comes_once(edge) && AFE_PIN(edge->pin) != schedule->shutter_pin;
}

/* The edge that starts a conversion of a converter that is triggered. */
static inline bool afe_is_trigger(const afe_edge *edge)
{
    return edge->role == AFE_READING_EDGE && edge->pin != AFE_LATCH && edge->rises;
}

/* From the start of the line to the first time that the edge comes after any pause. */
static inline int64_t afe_first_tick(const afe_schedule *schedule, const afe_edge *edge)
{
    const size_t pause = edge->role == AFE_CLOCK_EDGE ? edge->periods.count : 0;

    return (int64_t)(edge->periods.first + pause) * schedule->pixel_ticks + edge->tick;
}

static inline int64_t afe_floor_divide(int64_t dividend, int64_t divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

static inline int64_t afe_modulo(int64_t dividend, int64_t divisor)
{
    return dividend - divisor * afe_floor_divide(dividend, divisor);
}

static inline size_t afe_round_up(size_t count, size_t multiple)
{
    return (count + multiple - 1) / multiple * multiple;
}

int64_t afe_common_divisor(int64_t a, int64_t b);

static inline size_t afe_common_multiple(size_t a, size_t b)
{
    return a / (size_t)afe_common_divisor((int64_t)a, (int64_t)b) * b;
}

#endif
