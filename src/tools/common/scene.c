#include "tools/common/scene.h"

#include "sim/scanner/optics.h"
#include "sim/scanner/picture.h"

#include <stdlib.h>

float *afe_scene_plane(const afe_scene *scene, size_t row, unsigned colour)
{
    return scene->light +
           (row * afe_sensor_colours(scene->sensor->kind) + colour) * scene->sensor->width;
}

void afe_scene_observe(void *context, const afe_observation *seen)
{
    afe_scene *scene = context;
    afe_sensor *sensor = scene->sensor;
    const unsigned colours = afe_sensor_colours(sensor->kind);
    /* A CIS reads a row once for each LED, and blue is the last. */
    const bool ends_row = sensor->kind->colour != AFE_LED_PER_COLOUR || sensor->lit_colours >> 2;

    if (seen->what == AFE_OBSERVED_FRAME)
        scene->next_row = 0;
    if (seen->what != AFE_OBSERVED_LINE)
        return;
    for (unsigned colour = 0; colour < 3; colour++)
        sensor->scene[colour] =
            scene->is_dark
                ? NULL
                : afe_scene_plane(scene, scene->is_white ? scene->height : scene->next_row,
                                  colour % colours);
    if (ends_row && !scene->is_dark && !scene->is_white && sensor->row >= sensor->layout.black_rows)
        scene->next_row = (scene->next_row + 1) % scene->height;
}

/* A real sensor has its own width. `spare` takes three rows of the picture. */
static bool read_rows(afe_scene *scene, afe_image_reader *reader, const afe_picture *picture,
                      float *spare, afe_error *error)
{
    const size_t width = scene->sensor->width;

    for (size_t y = 0; y < scene->height; y++) {
        const uint16_t *row = afe_image_read_row(reader, error);
        float *first = afe_scene_plane(scene, y, 0);
        float *const light[] = {first, first + width, first + 2 * width};
        if (!row)
            return false;
        if (scene->sensor->kind->layout.active > 0)
            afe_project_row(picture, row, light, width, spare);
        else
            afe_picture_to_light(picture, row, light, width);
    }
    for (size_t i = 0; i < width * picture->colours; i++)
        afe_scene_plane(scene, scene->height, 0)[i] = 1;
    return true;
}

bool afe_scene_load(afe_scene *scene, afe_image_reader *reader, const afe_image_info *info,
                    bool is_linear, afe_error *error)
{
    afe_picture *picture = calloc(1, sizeof *picture);
    float *spare = calloc(info->width, 3 * sizeof *spare);

    scene->height = info->height;
    scene->light =
        calloc(info->height + 2, scene->sensor->width * afe_sensor_colours(scene->sensor->kind) *
                                     sizeof *scene->light);
    if (picture) {
        picture->width = info->width;
        picture->input_channels = info->channels;
        picture->colours = afe_sensor_colours(scene->sensor->kind);
        afe_picture_prepare(picture);
        for (size_t level = 0; is_linear && level <= UINT16_MAX; level++)
            picture->light_of[level] = (float)level / UINT16_MAX;
    }
    const bool done = picture && spare && scene->light
                          ? read_rows(scene, reader, picture, spare, error)
                          : afe_fail_memory(error);
    free(spare);
    free(picture);
    return done;
}

bool afe_scene_open(afe_scene *scene, afe_board *board, afe_board_setup setup, const char *path,
                    bool is_linear, afe_error *error)
{
    afe_image_info info;

    *scene = (afe_scene){0};
    if (!setup.sensor)
        return afe_board_open(board, &setup, error);

    afe_image_reader *reader =
        path ? afe_image_open(path, &info, error) : afe_image_open_chart(&info, error);
    if (!reader)
        return false;
    setup.picture_width = info.width;
    bool done = afe_board_open(board, &setup, error);
    if (done) {
        scene->sensor = board->sensor;
        scene->sensor->model.observer = afe_scene_observe;
        scene->sensor->model.observer_context = scene;
        done = afe_scene_load(scene, reader, &info, is_linear, error);
    }
    afe_image_close(reader);
    return done;
}

void afe_scene_close(afe_scene *scene)
{
    free(scene->light);
}
