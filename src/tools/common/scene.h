/* A picture in front of a sensor. Each line sees the next row, and the first follows the last. */
#ifndef AFEKIT_TOOLS_COMMON_SCENE_H
#define AFEKIT_TOOLS_COMMON_SCENE_H

#include "format/image/image.h"
#include "sim/board.h"

typedef struct afe_scene {
    afe_sensor *sensor;

    /* While either is set, the picture waits. */
    bool is_dark;
    bool is_white;

    float *light; /* for each row a plane of each colour, and then a row of white */
    size_t height;
    size_t next_row;
} afe_scene;

/*
 * Opens a board with an external host. If it has a sensor, the picture at `path` goes in front of
 * it: NULL is the test chart. Its values are sRGB unless `is_linear`. The scene must not move.
 * Close both the scene and the board, even if this fails.
 */
bool afe_scene_open(afe_scene *scene, afe_board *board, afe_board_setup setup, const char *path,
                    bool is_linear, afe_error *error);
void afe_scene_close(afe_scene *scene);

/* For a caller that has its own board, and shows each row itself. Set `sensor` first. */
bool afe_scene_load(afe_scene *scene, afe_image_reader *reader, const afe_image_info *info,
                    bool is_linear, afe_error *error);

/* One colour of a row, as wide as the sensor. The row after the last is white. */
float *afe_scene_plane(const afe_scene *scene, size_t row, unsigned colour);

/* The sensor's observer, whose context is the scene. One that takes its place must call it. */
afe_observer_fn afe_scene_observe;

#endif
