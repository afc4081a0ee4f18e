/* Where lines start, how long they are, and how long they were exposed. */
#ifndef AFEKIT_TOOLS_CHECK_LINES_H
#define AFEKIT_TOOLS_CHECK_LINES_H

#include "model/sensor/sensor.h"

typedef enum afe_line_mark { AFE_BY_PAUSE, AFE_BY_PIN, AFE_BY_SENSOR, AFE_BY_WIDTH } afe_line_mark;

typedef struct afe_extent {
    uint64_t count;
    int64_t least, most;
} afe_extent;

typedef struct afe_lines {
    afe_line_mark mark;
    size_t width;             /* with AFE_BY_WIDTH */
    const afe_sensor *sensor; /* may be NULL */
    bool sensor_counts;       /* its shift clock is in the capture */
    int64_t period_ps;
    afe_findings *findings;

    uint64_t number; /* 0 before the first start */
    int64_t pixels;  /* so far in this line */
    int64_t pixel_ps, pixel_period_ps;
    int64_t last_length;
    int colour; /* of the one LED that lit this line, or -1 */
    size_t black_rows_left;
    int64_t exposed_from_ps;

    afe_extent lengths, exposures_ps;
} afe_lines;

void afe_lines_start(afe_lines *lines, int64_t time_ps);

/* Returns the pixel's column, or -1 if it has no place in the picture. */
int64_t afe_lines_take_pixel(afe_lines *lines, int64_t time_ps, bool starts_pixel);

void afe_lines_observe_sensor(afe_lines *lines, const afe_observation *seen);

#endif
