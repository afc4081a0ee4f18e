#include "common/scene.h"

#include "format/image/image.h"
#include "sim/scanner/optics.h"
#include "sim/scanner/picture.h"

#include <stdlib.h>

static float *plane_of(const afe_scene_sensor *slide, size_t row, unsigned colour)
{
    return slide->light +
           (row * afe_sensor_colours(slide->sensor->kind) + colour) * slide->sensor->width;
}

static void show_row(void *context, const afe_observation *seen)
{
    afe_scene_sensor *slide = context;
    afe_sensor *sensor = slide->sensor;
    const unsigned colours = afe_sensor_colours(sensor->kind);
    /* A CIS reads a row once for each LED, and blue is the last. */
    const bool ends_row = sensor->kind->colour != AFE_LED_PER_COLOUR || sensor->lit_colours >> 2;

    if (seen->what == AFE_OBSERVED_FRAME)
        slide->next_row = 0;
    if (seen->what != AFE_OBSERVED_LINE)
        return;
    for (unsigned colour = 0; colour < 3; colour++)
        sensor->scene[colour] =
            slide->is_dark ? NULL
                           : plane_of(slide, slide->is_white ? slide->height : slide->next_row,
                                      colour % colours);
    if (ends_row && !slide->is_dark && !slide->is_white && sensor->row >= sensor->layout.black_rows)
        slide->next_row = (slide->next_row + 1) % slide->height;
}

/* A real sensor has its own width, and one colour. `spare` takes a row of the picture. */
static bool read_rows(afe_scene_sensor *slide, afe_image_reader *reader, const afe_picture *picture,
                      float *spare, afe_error *error)
{
    const size_t width = slide->sensor->width;

    for (size_t y = 0; y < slide->height; y++) {
        const uint16_t *row = afe_image_read_row(reader, error);
        float *first = plane_of(slide, y, 0);
        if (!row)
            return false;
        if (slide->sensor->kind->layout.active > 0) {
            afe_picture_to_light(picture, row, &spare, 0);
            afe_resample(spare, picture->width, first, width);
        } else {
            afe_picture_to_light(picture, row, (float *[]){first, first + width, first + 2 * width},
                                 width);
        }
    }
    for (size_t i = 0; i < width * picture->colours; i++)
        plane_of(slide, slide->height, 0)[i] = 1;
    return true;
}

static bool load(afe_scene_sensor *slide, afe_image_reader *reader, const afe_image_info *info,
                 bool is_linear, afe_error *error)
{
    afe_picture *picture = calloc(1, sizeof *picture);
    float *spare = calloc(info->width, sizeof *spare);

    slide->height = info->height;
    slide->light =
        calloc(info->height + 2, slide->sensor->width * afe_sensor_colours(slide->sensor->kind) *
                                     sizeof *slide->light);
    if (picture) {
        picture->width = info->width;
        picture->input_channels = info->channels;
        picture->colours = afe_sensor_colours(slide->sensor->kind);
        afe_picture_prepare(picture);
        for (size_t level = 0; is_linear && level <= UINT16_MAX; level++)
            picture->light_of[level] = (float)level / UINT16_MAX;
    }
    const bool done = picture && spare && slide->light
                          ? read_rows(slide, reader, picture, spare, error)
                          : afe_fail_memory(error);
    free(spare);
    free(picture);
    return done;
}

bool afe_scene_sensor_open(afe_scene_sensor *slide, const afe_part *sensor,
                           const afe_model_setup *setup, const char *path, bool is_linear,
                           afe_error *error)
{
    afe_image_info info;
    afe_image_reader *reader =
        path ? afe_image_open(path, &info, error) : afe_image_open_chart(&info, error);

    *slide =
        (afe_scene_sensor){.sensor = reader ? afe_sensor_create(sensor, setup, info.width) : NULL};
    const bool done = reader && (slide->sensor ? load(slide, reader, &info, is_linear, error)
                                               : afe_fail_memory(error));
    afe_image_close(reader);
    if (done) {
        slide->sensor->model.observer = show_row;
        slide->sensor->model.observer_context = slide;
    }
    return done;
}

void afe_scene_sensor_close(afe_scene_sensor *slide)
{
    afe_model_destroy((afe_model *)slide->sensor);
    free(slide->light);
}
