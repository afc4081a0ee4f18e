/* A sensor with a picture in front of it. Each line sees the next row, and the first follows the
 * last. */
#ifndef AFEKIT_COSIM_COMMON_SCENE_H
#define AFEKIT_COSIM_COMMON_SCENE_H

#include "base/error.h"
#include "model/sensor/sensor.h"

typedef struct afe_scene_sensor {
    afe_sensor *sensor;

    /* While either is set, the picture waits. */
    bool is_dark;
    bool is_white;

    float *light; /* for each row a plane of each colour, and then a row of white */
    size_t height;
    size_t next_row;
} afe_scene_sensor;

/* `path` may be NULL, for the test chart. Unless `is_linear`, it is sRGB. The slide must not move.
 * Close it even if this fails. */
bool afe_scene_sensor_open(afe_scene_sensor *slide, const afe_part *sensor,
                           const afe_model_setup *setup, const char *path, bool is_linear,
                           afe_error *error);
void afe_scene_sensor_close(afe_scene_sensor *slide);

#endif
