/*
 * The clocks for one line. The chip's plan comes first and fixes when it samples; the sensor's
 * plan then puts its edges around those instants.
 */
#ifndef AFEKIT_CATALOG_PLAN_H
#define AFEKIT_CATALOG_PLAN_H

#include "catalog/sequence.h"
#include "model/sensor/sensor.h"

#include <afekit/unpack.h>

/* Edges of some pins. With no pins, it is any instant at which the chip samples its input. */
typedef struct afe_moment {
    uint64_t rises, falls;
} afe_moment;

#define AFE_AS_RISES(pins) ((afe_moment){pins, 0})
#define AFE_AS_FALLS(pins) ((afe_moment){0, pins})
#define AFE_AS_MOVES(pins) ((afe_moment){pins, pins})
#define AFE_AS_SAMPLED ((afe_moment){0, 0})

/* The least gap between two moments that must not coincide. */
#define AFE_NOT_AT_ONCE_PS 1

/* An order of edges that a part needs, but for which its timing table has no row. */
typedef struct afe_edge_order {
    const char *rule;
    afe_moment first, second;
    int64_t gap_ps; /* the least from each first to the next second */
} afe_edge_order;

#define AFE_MAX_EDGE_ORDERS 8

typedef struct afe_plan {
    /* Given. */
    const afe_device *device;
    const afe_model *chip;
    const afe_sensor *sensor;
    const double *family_params;
    afe_format format;
    bool black_row;   /* the line is one of the black rows at the top of an area sensor */
    bool runs_freely; /* the chip's clocks never stop, and no line is treated unlike another */
    afe_span clocked; /* the sensor's pixels, and those that flush the pipeline */

    /* Set by the chip's plan. The times are into a pixel's period. */
    int64_t reference_ps;
    int64_t video_ps;
    afe_gates gates;
    size_t settling_lines; /* how many a black-level loop needs, from its worst start */

    /* Pins that leave their resting level before `start`, which must return them to it. */
    uint64_t colour_pins[3]; /* for each colour's line */
    uint64_t frame_pins;     /* for the first line of a frame */

    /*
     * Set by the plan of a sensor whose pixel clocks start its line or time its exposure. The line
     * engine gives the sensor its edges for this many pixel periods, and skips only the rest.
     */
    size_t stepped_pixels;
    int64_t unexposed_ps; /* the part of each line's time in which it gathers no light */

    /* What must stay as it is when the edges are moved onto the ticks of a clock. */
    afe_edge_order orders[AFE_MAX_EDGE_ORDERS];
    size_t order_count;

    const char *unknown_name; /* a pin or parameter that a plan asked for, and its part lacks */

    afe_sequence start;  /* begins the line; both engines play it edge by edge */
    afe_sequence pixels; /* its period is the pixel period */
} afe_plan;

#define AFE_ONCE ((afe_span){0, 1})

/* A pin's bit in a sequence. The name may be either of a shared pin's two. */
uint64_t afe_chip_pin(afe_plan *plan, const char *name);
uint64_t afe_sensor_pin(afe_plan *plan, const char *name);

/* A parameter of the chip as the datasheet has it, which is what a board is designed for. */
double afe_nominal(afe_plan *plan, const char *param);
int64_t afe_nominal_ps(afe_plan *plan, const char *param);

/* The same parameter as this specimen has it, with the user's changes. */
double afe_actual(afe_plan *plan, const char *param);

/* For a chip's plan: sets the latency in conversions, and from it the pixels to clock. */
void afe_plan_flush(afe_plan *plan, double latency);

/*
 * For a sensor's plan: the instants just after the chip's two samples. An edge there leaves the
 * output the most time to settle. The video sample is that of the pixel before.
 */
int64_t afe_after_reference_ps(const afe_plan *plan);
int64_t afe_after_video_ps(const afe_plan *plan);

/* The end of a reset pulse that starts at afe_after_video_ps(). */
int64_t afe_reset_end_ps(const afe_plan *plan);

void afe_keep_order(afe_plan *plan, const char *rule, afe_moment first, afe_moment second,
                    int64_t gap_ps);

/* None of these pins may move at that moment, so each keeps its place before it and after it. */
void afe_keep_clear(afe_plan *plan, const char *rule, uint64_t pins, afe_moment moment);

/* Pulses a sensor's pin at the start of the line, or in every pixel. A low pulse falls first. */
void afe_pulse_at_start(afe_plan *plan, const char *pin, int64_t rise_ps, int64_t fall_ps);
void afe_pulse_each_pixel(afe_plan *plan, const char *pin, int64_t rise_ps, int64_t fall_ps);

#endif
