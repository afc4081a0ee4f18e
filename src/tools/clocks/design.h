/* A schedule and the board that it is for: all that a report or a code writer needs. */
#ifndef AFEKIT_TOOLS_CLOCKS_DESIGN_H
#define AFEKIT_TOOLS_CLOCKS_DESIGN_H

#include "sim/schedule/planner.h"

typedef struct afe_design {
    afe_imager_setup setup;
    afe_imager *imager; /* programmed, and not clocked */
    afe_host_limits limits;
    uint64_t inverted_pins;
    int64_t given_delay_ps[AFE_BOARD_PINS]; /* the user's part of limits.delay_ps */
    int64_t step_ticks;
    afe_layout layout;
} afe_design;

typedef struct afe_pin_name {
    char text[24];
} afe_pin_name;

/* A shared pin's first name. */
afe_pin_name afe_design_pin_name(const afe_design *design, unsigned pin);

/* Pins in the order in which they are shown: the sensor's, the chip's, and last AFE_LATCH. */
typedef struct afe_pin_order {
    unsigned pins[AFE_BOARD_PINS];
    size_t count;
} afe_pin_order;

afe_pin_order afe_order_pins(uint64_t pins);

/* The pins that a schedule will move. It is known before there is one. */
uint64_t afe_clocked_pins(const afe_design *design);

/* Reads a list such as "SH,ICG", in which "sensor" stands for all the sensor's inputs. */
bool afe_design_invert(afe_design *design, const char *text, afe_error *error);

/* Reads "PINS=TIME", where "data", or any of its pins, stands for the whole data bus. */
bool afe_design_delay(afe_design *design, const char *text, afe_error *error);

/* The chip's serial lines, with SYNCH where they need it. */
uint64_t afe_serial_pins(const afe_design *design);

/* The inputs that the host does not move, with the levels that they are tied to. */
afe_pins afe_tied_pins(const afe_design *design);

/* The level to which the host takes its own pin for this edge. */
static inline bool afe_host_level(const afe_design *design, const afe_edge *edge)
{
    return edge->rises != ((design->inverted_pins & AFE_PIN(edge->pin)) != 0);
}

/* The pins that the schedule moves, as the host has them when a line begins. */
afe_pins afe_host_first_levels(const afe_design *design, const afe_schedule *schedule);

/* Which of a line's readings fall on these pixels of the sensor. */
afe_span afe_readings_of(const afe_design *design, afe_span pixels);

static inline afe_span afe_lit_readings(const afe_design *design)
{
    const afe_sensor_layout *layout = &design->imager->board.sensor->layout;

    return afe_readings_of(design, (afe_span){afe_first_active(layout), layout->active});
}

static inline afe_span afe_shielded_readings(const afe_design *design)
{
    const afe_sensor_layout *layout = &design->imager->board.sensor->layout;

    return afe_readings_of(design, (afe_span){layout->dummy, layout->shielded});
}

static inline size_t afe_reading_count(const afe_design *design)
{
    return afe_readings_of(design, (afe_span){0, design->imager->board.sensor->length}).count;
}

/* The chip's channel that a pixel's sample with this number comes from. */
unsigned afe_channel_of_slot(const afe_design *design, unsigned slot);

/* The 16-bit transfers that put the chip into its mode, in order. */
typedef struct afe_frame_list {
    uint16_t frames[AFE_MAX_SLOTS];
    unsigned slots[AFE_MAX_SLOTS];
    size_t count;
    unsigned bits, shift; /* of the part of each that the chip needs */
} afe_frame_list;

afe_frame_list afe_design_frames(const afe_design *design);

#endif
