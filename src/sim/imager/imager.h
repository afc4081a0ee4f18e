/*
 * A sensor, a front end and the host that drives them: light goes in, bands of codes come out.
 *
 *     scene -> sensor -> buffer -> chip -> data bus -> unpacker -> band
 */
#ifndef AFEKIT_SIM_IMAGER_IMAGER_H
#define AFEKIT_SIM_IMAGER_IMAGER_H

#include "model/frontend.h"
#include "sim/imager/faults.h"
#include "sim/link/remote.h"
#include "sim/socket.h"

#include <afekit/calibrate.h>

typedef enum afe_engine {
    AFE_ENGINE_LINE, /* converts whole lines; the chip is still programmed over its pins */
    AFE_ENGINE_PINS  /* simulates every edge */
} afe_engine;

enum afe_imager_param {
    AFE_IMAGER_PIXEL_RATE,
    AFE_IMAGER_SENSOR_DELAY,
    AFE_IMAGER_DC_INPUT,
    AFE_IMAGER_HARDWARE_SPI,
    AFE_IMAGER_PARAM_COUNT
};

typedef struct afe_imager_setup {
    const afe_chip *chip;
    const afe_sensor_type *sensor; /* NULL for one that fits the requested mode */
    const afe_config *request;
    const afe_link_setup *link; /* NULL if the host is beside the chip */
    bool leave_link_out;        /* take its parameters, but do not build it */
    afe_faults faults;          /* for afe_imager_inject() */
    size_t picture_width;
    afe_engine engine;
    bool ideal;
    uint64_t seed;
    afe_probe_fn *probe;
    void *probe_context;
} afe_imager_setup;

/* What one of the chip's inputs is connected to. */
typedef struct afe_feed {
    bool connected; /* else grounded */
    unsigned output;
    float gain; /* of the buffer between them */
    float bias_v;
} afe_feed;

typedef struct afe_imager {
    afe_engine engine;
    double params[AFE_IMAGER_PARAM_COUNT];
    double family_params[AFE_MAX_PARAMS];
    afe_hookup hookup;
    afe_socket socket;
    afe_sensor *sensor;
    afe_remote *remote; /* NULL without a link */
    afe_feed feeds[AFE_VIDEO_INPUTS];
    float dc_input_v;
    afe_plan plan;
    afe_plan black_plan;   /* for the rows at the top of an area sensor */
    afe_findings findings; /* the board's own */

    /* A band is the fewest rows that have every colour: two of a Bayer mosaic, and else one. */
    size_t band_rows;
    size_t band_length;    /* in codes */
    uint8_t band_channels; /* the chip's channels that take turns in it */

    afe_faults faults;
    size_t faulty_lines;

    bool in_frame;
    uint16_t settled_registers[AFE_MAX_REGISTERS]; /* with which a black-level loop last settled */

    uint16_t *line;     /* every code of one line, dummy pixels too */
    uint16_t *planes;   /* the line engine's codes, by channel */
    float *buffered_v;  /* the line engine's levels behind the buffers */
    float *white_scene; /* the reference strip under the lid */
} afe_imager;

afe_imager *afe_imager_open(const afe_imager_setup *setup, afe_error *error);
void afe_imager_close(afe_imager *board);

/* Lets a black-level loop settle, if the registers have changed, and reads the black rows. */
void afe_imager_begin_frame(afe_imager *board);

/* From now on the board has these faults. Fails if one cannot happen on it. */
bool afe_imager_inject(afe_imager *board, const afe_faults *faults, afe_error *error);

/*
 * `scene` has the band's rows for each of three colours; monochrome sees the first. NULL is dark.
 */
afe_status afe_imager_read_band(afe_imager *board, const float *const *scene, uint16_t *band);

/* A band of the dark or the white reference. */
afe_status afe_imager_read_strip(afe_imager *board, afe_light light, uint16_t *band);

/* Parts a Bayer band's colours, so that a run of neighbouring codes is of one colour. */
void afe_imager_sort_by_colour(afe_imager *board, uint16_t *band);

/* For calibration: strips, sorted by colour, with `band` as their line. */
afe_line_source afe_imager_level_source(afe_imager *board, uint16_t *band);

/* Of the chip, the sensor and the board together. */
void afe_imager_findings(const afe_imager *board, afe_findings *findings);

static inline float afe_feed_voltage(const afe_feed *feed, float sensor_v)
{
    return sensor_v * feed->gain + feed->bias_v;
}

#endif
