/* A sensor with a picture in front of it. Each line sees the next row, and the first follows the
 * last. */
#ifndef AFEKIT_COSIM_SLIDE_H
#define AFEKIT_COSIM_SLIDE_H

#include "base/error.h"
#include "model/sensor/sensor.h"

typedef struct afe_slide {
    afe_sensor *sensor;

    /* While either is set, the picture waits. */
    bool is_dark;
    bool is_white;

    float *light; /* for each row a plane of each colour, and then a row of white */
    size_t height;
    size_t next_row;
} afe_slide;

/* `path` may be NULL, for the test chart. Unless `is_linear`, it is sRGB. The slide must not move.
 * Close it even if this fails. */
bool afe_slide_open(afe_slide *slide, const afe_part *sensor, const afe_model_setup *setup,
                    const char *path, bool is_linear, afe_error *error);
void afe_slide_close(afe_slide *slide);

#endif
