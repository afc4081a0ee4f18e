/* Splits a stream of pixels into lines, and measures their lengths and exposure times. */
#ifndef AFEKIT_TOOLS_CHECK_LINES_H
#define AFEKIT_TOOLS_CHECK_LINES_H

#include "model/sensor/sensor.h"
#include "tools/check/pauses.h"

/* What tells the start of a line. */
typedef enum afe_line_mark { AFE_BY_PAUSE, AFE_BY_PIN, AFE_BY_SENSOR, AFE_BY_WIDTH } afe_line_mark;

typedef struct afe_min_max {
    uint64_t count;
    int64_t min, max;
} afe_min_max;

typedef struct afe_lines {
    afe_line_mark mark;
    size_t width;             /* with AFE_BY_WIDTH */
    const afe_sensor *sensor; /* may be NULL */
    bool has_sensor_clock;    /* its shift clock is captured, so its model knows the column */
    int64_t period_ps;        /* the sample period of the capture */
    afe_findings *findings;

    uint64_t number;                   /* 0 before the first start */
    int64_t pixels;                    /* so far in this line */
    int64_t pixel_ps, pixel_period_ps; /* the last pixel's time, and its interval */
    int64_t last_length;
    int colour;           /* of the one LED that lit this line, or of a striped pixel; else -1 */
    bool has_one_channel; /* the chip cannot tell a striped sensor's colours apart */
    size_t black_rows_left;
    int64_t exposed_from_ps;

    /*
     * With AFE_BY_PAUSE, `number` counts every pause. The first ones are collected, until they show
     * how long a pause must be to start a line.
     */
    afe_pauses pauses;
    bool has_line_gap;
    int64_t line_gap_ps;
    int64_t all_pixels, line_first_pixel;

    afe_min_max lengths, exposures_ps;
    int64_t last_exposure_ps; /* 0 if it is not to be compared with the next */
    bool was_reprogrammed;    /* during this exposure. The caller sets it */
} afe_lines;

void afe_lines_start(afe_lines *lines, int64_t time_ps);

/* Counts a video sample. Returns its column, or -1 if it is not part of the picture. */
int64_t afe_lines_take_pixel(afe_lines *lines, int64_t time_ps, bool starts_pixel);

void afe_lines_observe_sensor(afe_lines *lines, const afe_observation *event);

/* Call it after the last pixel. */
void afe_lines_finish(afe_lines *lines);

#endif
