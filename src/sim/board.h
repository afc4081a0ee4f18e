/*
 * A board: a chip and a sensor, wired together and to a host. Every command and simulator makes
 * its parts here.
 *
 *     sensor --> buffer --> chip
 *        ^                   ^ |
 *        '------ host -------' '--> data bus
 */
#ifndef AFEKIT_SIM_BOARD_H
#define AFEKIT_SIM_BOARD_H

#include "sim/config.h"
#include "sim/host.h"

typedef enum afe_host_kind {
    /* The caller steps the models: from a capture, a Verilog bench or firmware in a simulator. */
    AFE_HOST_EXTERNAL,
    /* The board's own host, in host.h, with the chip's usual wiring. */
    AFE_HOST_PLAIN,
    /* The same, with the wiring that the configured mode needs. Starting programs that mode. */
    AFE_HOST_CONFIGURED
} afe_host_kind;

typedef struct afe_board_setup {
    const afe_part_info *chip;   /* may be NULL with an external host */
    const afe_part_info *sensor; /* may be NULL */
    const afe_part_info *link;   /* may be NULL. The board only collects its parameters */
    size_t picture_width;        /* for a sensor that is as wide as its picture */
    afe_host_kind host;
    const afe_config *config; /* optional unless AFE_HOST_CONFIGURED; must outlast the start */

    /*
     * `ideal` and `seed` are for both parts. Any `params` are the chip's, and override the user's.
     * Without `analog`, the chip's inputs come from the feeds.
     */
    afe_model_setup specimen;

    /* The driven pins of this start at its levels, in place of their resting ones. */
    afe_pins first_levels;

    afe_probe_fn *probe; /* may be NULL */
    void *probe_context;
} afe_board_setup;

/* The buffer between one of the sensor's outputs and one of the chip's inputs. */
typedef struct afe_feed {
    bool connected; /* else the input is grounded */
    unsigned output;
    float gain;
    float bias_v;
} afe_feed;

/* It points into itself, so it must not move once it is open. */
typedef struct afe_board {
    const afe_part_info *chip_info;
    const afe_part_info *sensor_info;
    afe_model *chip;
    afe_sensor *sensor;
    afe_feed feeds[AFE_VIDEO_INPUTS]; /* the caller connects them */
    float dc_input_v;

    double params[AFE_BOARD_PARAM_COUNT];
    double family_params[AFE_MAX_PARAMS];
    afe_param_values link_params;

    /* The rest is for the board's own host. */
    const afe_config *config; /* NULL unless it is AFE_HOST_CONFIGURED */
    afe_hookup hookup;
    afe_pins first_levels;
    afe_format format; /* of the configured mode */
    afe_device device; /* the real driver, which reaches the chip through the host's bus */
    afe_host host;
} afe_board;

/* Powers the parts up. The chip keeps its power-on registers. Close the board even if this fails.
 */
bool afe_board_open(afe_board *board, const afe_board_setup *setup, afe_error *error);

/*
 * Starts the board's own host: runs afe_init(), brings the sensor's pins to rest, and programs the
 * configured mode. The driver talks to `bus`, such as that of a link; or if NULL to the host's own.
 */
bool afe_board_start(afe_board *board, const afe_bus *bus, afe_error *error);

/*
 * For an external host: gives the chip the config's register words and settings with no traffic on
 * its pins, as if they had been written earlier. Adds the registers that this sets to `written`.
 */
bool afe_board_preset(afe_board *board, const afe_config *config, afe_slot_set *written,
                      afe_error *error);

/* Also safe on a zeroed board. */
void afe_board_close(afe_board *board);

/* Adds the parts' findings in the order of the signal, so that a cause comes before its effects. */
void afe_board_findings(const afe_board *board, afe_findings *findings);

static inline float afe_feed_voltage(const afe_feed *feed, float sensor_v)
{
    return sensor_v * feed->gain + feed->bias_v;
}

#endif
