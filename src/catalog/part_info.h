/* The description of one part: all that a board and a command need besides its model. */
#ifndef AFEKIT_CATALOG_PART_INFO_H
#define AFEKIT_CATALOG_PART_INFO_H

#include "catalog/keys.h"
#include "catalog/plan.h"
#include "catalog/ratings.h"

/* Which of a front end's pins the host is wired to. A list has blanks between its names. */
typedef struct afe_wiring {
    const char *lines[4]; /* by afe_line */
    const char *reply;    /* the pin that a register is read from, if not the data line */
    const char *data_lsb; /* the bus's other pins follow it in the model's table */
    unsigned data_bits;
    const char *conversion_clock;
    const char *pixel_mark; /* the pin that tells which channel comes first, if any */
    /* The clocks of the reference and the video sample, and one that rises after both. Optional. */
    const char *sampling_order[3];
    const char *other_outputs; /* a list of the outputs that are not on the data bus */
} afe_wiring;

/* Choices for the buffer ahead of a chip without gain or offset. All zeros leave it as usual. */
typedef struct afe_buffer_choices {
    bool is_absent;    /* the sensor is wired straight to the chip */
    bool removes_dc;   /* takes the sensor's DC level off, even if it does not invert */
    float lift_v;      /* added to its output */
    float gain;        /* without the sign; 0 for what the next one needs */
    float min_swing_v; /* a sensor that saturates under this is amplified up to it */
} afe_buffer_choices;

/* What a mode asks of the board around the chip. */
typedef struct afe_hookup {
    const char *rest_high;  /* a list of the pins that rest high */
    afe_param_value strap;  /* a parameter of the chip that the wiring decides, if it has a name */
    float polarity;         /* -1 if a falling input raises the code */
    float black_v;          /* where black should lie, if not at ground */
    bool needs_dc_input;    /* black_v is also wanted on the DC input */
    float max_swing_v;      /* of the signal; 0 if any sensor's will do */
    unsigned period_factor; /* how many times slower than the chip's top speed this mode is */
    afe_buffer_choices buffer;
} afe_hookup;

/* What the front ends of one family share. */
typedef struct afe_family {
    afe_wiring wiring;
    const afe_key *keys;    /* up to one with no name. A chip offers those that its driver knows */
    afe_param_table params; /* choices that a board has with these chips; may be empty */

    bool
        is_triggered; /* it has no pipeline, so it is clocked only for the pixels that are wanted */

    /* Tells the driver what firmware would know from the chip's parameters. May be NULL. */
    void (*inform_driver)(afe_device *device, const double *chip_params);
    /* Puts the chip into its usual mode for this sensor. May be NULL. */
    void (*adapt)(afe_device *device, const afe_part *sensor);
    /* Why this mode cannot take the sensor, as a phrase about the sensor; or NULL if it can. */
    const char *(*mismatch)(const afe_device *device, const afe_sensor_class *sensor);
    /* `hookup` comes with the part's rest_high, and with a polarity and a period factor of 1. */
    void (*hook_up)(const afe_device *device, const double *params, afe_hookup *hookup);
    /* Called before the line of each of a CIS's colours. NULL if the family takes no CIS. */
    afe_status (*select_colour)(afe_device *device, unsigned colour);
} afe_family;

typedef struct afe_part_info {
    const afe_part *part;
    /* A front end's inputs, with the DC input at AFE_DC_INPUT; or a sensor's outputs. */
    const char *analog_pins[AFE_ANALOG_PINS];
    const char *rest_high; /* a list of the pins that rest high; the others rest low */

    /* Adds the part's clocks for one line. NULL for a video link. */
    void (*plan)(afe_plan *plan);
    /* The shortest pixel period, for one, two and three channels. A sensor has only the first. */
    uint16_t top_period_ns[3];
    /* A longer one that a front end's parameters call for. Optional. */
    int64_t (*needed_period_ps)(const afe_plan *plan);

    /* The value that a parameter has in a capture, which begins long after power-on. Optional. */
    afe_param_value when_captured;

    /* A sensor whose black lies too far above ground for an offset DAC. A buffer subtracts it. */
    bool needs_level_shift;

    /* A sensor whose pixel clocks need no pause for the start of a line. */
    bool clocks_run_on;
    /* A sensor's pin whose start pulse, when it is repeated, is an electronic shutter. Optional. */
    const char *shutter_pin;

    /* The rest is for front ends. */
    const afe_driver *driver;
    const afe_family *family;
    const char *usual_sensor;
    const afe_rating *ratings;
    const char *two_output_param; /* is 1 on a board whose sensor has two outputs. Optional */
} afe_part_info;

/* The pin on which a front end answers a read. */
static inline uint64_t afe_reply_pin(const afe_part *part, const afe_wiring *wiring)
{
    return afe_part_pins(part, wiring->reply ? wiring->reply : wiring->lines[AFE_LINE_DATA]);
}

/* The pins of a front end's data bus. */
static inline uint64_t afe_data_pins(const afe_part *part, const afe_wiring *wiring)
{
    return afe_part_pin(part, wiring->data_lsb) * (AFE_PIN(wiring->data_bits) - 1);
}

#endif
