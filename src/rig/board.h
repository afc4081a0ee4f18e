/*
 * A sensor, a front end and the host that drives them: light goes in, rows of codes come out.
 *
 *     scene -> sensor -> buffer -> chip -> data bus -> unpacker -> row
 */
#ifndef AFEKIT_RIG_BOARD_H
#define AFEKIT_RIG_BOARD_H

#include "model/frontend.h"
#include "rig/socket.h"

#include <afekit/calibrate.h>

typedef enum afe_engine {
    AFE_ENGINE_LINE, /* converts whole lines; the chip is still programmed over its pins */
    AFE_ENGINE_PINS  /* simulates every edge */
} afe_engine;

enum afe_board_param {
    AFE_BOARD_PIXEL_RATE,
    AFE_BOARD_SENSOR_DELAY,
    AFE_BOARD_DC_INPUT,
    AFE_BOARD_HARDWARE_SPI,
    AFE_BOARD_PARAM_COUNT
};

extern const afe_param_table afe_board_params;

typedef struct afe_board_setup {
    const afe_chip *chip;
    const afe_sensor_type *sensor; /* NULL for one that fits the requested mode */
    const afe_request *request;
    size_t picture_width;
    afe_engine engine;
    bool ideal;
    uint64_t seed;
    afe_probe_fn *probe;
    void *probe_context;
} afe_board_setup;

/* What one of the chip's inputs is connected to. */
typedef struct afe_feed {
    bool connected; /* else grounded */
    unsigned output;
    float gain; /* of the buffer between them */
    float bias_v;
} afe_feed;

typedef struct afe_board {
    afe_engine engine;
    double params[AFE_BOARD_PARAM_COUNT];
    afe_socket socket;
    afe_sensor *sensor;
    afe_feed feeds[AFE_VIDEO_INPUTS];
    afe_plan plan;
    afe_findings findings; /* the board's own */

    /* A row has the sensor's active pixels, each with `colours` codes. */
    unsigned colours;
    size_t row_length;
    uint8_t row_channels; /* the chip's channels that take turns in a row */

    uint16_t *line;     /* every code of one line, dummy pixels too */
    uint16_t *planes;   /* the line engine's codes, by channel */
    float *buffered_v;  /* the line engine's levels behind the buffers */
    float *white_scene; /* the reference strip under the lid */
} afe_board;

afe_board *afe_board_open(const afe_board_setup *setup, afe_error *error);
void afe_board_close(afe_board *board);

/* `scene` is three rows of the sensor's width; monochrome sees the first. NULL is darkness. */
afe_status afe_board_read_row(afe_board *board, const float *const *scene, uint16_t *row);

/* For calibration and shading, with `row` as their line. */
afe_line_source afe_board_line_source(afe_board *board, uint16_t *row);

/* Of the chip, the sensor and the board together. */
void afe_board_findings(const afe_board *board, afe_findings *findings);

static inline float afe_feed_voltage(const afe_feed *feed, float sensor_v)
{
    return sensor_v * feed->gain + feed->bias_v;
}

#endif
