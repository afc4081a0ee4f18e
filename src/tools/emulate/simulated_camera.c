#include "tools/emulate/simulated_camera.h"

#include "base/clock.h"
#include "driver/driver.h"
#include "sim/imager/trial_run.h"
#include "tools/camera/connection.h"

#include <stdlib.h>

enum { SHORTEST_EXPOSURE_US = 10, SUM_BYTES = 4 };

void afe_delay_line(afe_simulated_camera *camera, double delay_s)
{
    camera->due_s = afe_monotonic_s() + delay_s;
}

static void drop_lines(void *context)
{
    afe_simulated_camera *camera = context;
    const double line_s =
        fmax(camera->core.exposure_us * 1e-6, (double)camera->imager->line_ps * 1e-12);

    afe_delay_line(camera, camera->keeps_time ? line_s : 0);
}

static uint32_t set_exposure(void *context, uint32_t exposure_us)
{
    (void)context;
    return exposure_us > SHORTEST_EXPOSURE_US ? exposure_us : SHORTEST_EXPOSURE_US;
}

static void set_light(void *context, afe_camera_light light)
{
    ((afe_simulated_camera *)context)->light = light;
}

/* The clocks keep their pace, and the light stands in for the exposure. */
static void expose(afe_simulated_camera *camera)
{
    const afe_scene *scene = &camera->scene;
    const size_t width = scene->sensor->width;
    const size_t row = camera->light == AFE_CAMERA_WHITE ? scene->height : scene->next_row;
    const float scale = (float)camera->core.exposure_us / AFE_NOMINAL_EXPOSURE_US;
    const float *planes[3];

    for (unsigned colour = 0; colour < 3; colour++) {
        const float *light =
            afe_scene_plane(scene, row, colour % afe_sensor_colours(scene->sensor->kind));
        float *exposed = camera->exposed + colour * width;

        for (size_t i = 0; i < width; i++)
            exposed[i] = light[i] * scale;
        planes[colour] = exposed;
    }
    (void)afe_imager_read_band(camera->imager, camera->light == AFE_CAMERA_DARK ? NULL : planes,
                               camera->band);
}

static bool read_line(void *context, bool must_wait)
{
    afe_simulated_camera *camera = context;

    camera->is_line_wanted = true;
    if (!must_wait && afe_monotonic_s() < camera->due_s)
        return false;
    drop_lines(camera);
    expose(camera);
    /* The lines of one mean all see the same row. */
    if (!must_wait && camera->core.summed + 1 == camera->core.average) {
        camera->scene.next_row = (camera->scene.next_row + 1) % camera->scene.height;
        camera->lines++;
    }
    return true;
}

/* Where a line's colours are not the chip's channels, it has the lit pixels only. */
static void lay_out_line(afe_simulated_camera *camera)
{
    const afe_imager *imager = camera->imager;
    const afe_sensor *sensor = imager->board.sensor;
    const size_t channels = imager->plan.format.channel_count;
    afe_camera_board *board = &camera->board;

    board->line = camera->band;
    board->sample_count = board->lit_count = imager->band_length;
    if (sensor->kind->colour != AFE_MONOCHROME && sensor->kind->colour != AFE_ROW_PER_COLOUR)
        return;
    board->line = imager->line;
    board->sample_count = sensor->length * channels;
    board->first_shielded = sensor->layout.dummy * channels;
    board->shielded_count = sensor->layout.shielded * channels;
    board->first_lit = afe_first_active(&sensor->layout) * channels;
}

static bool start_core(afe_simulated_camera *camera, afe_error *error)
{
    afe_imager *imager = camera->imager;
    const afe_part_info *chip = imager->board.chip_info;
    afe_camera_board *board = &camera->board;

    *board = (afe_camera_board){
        .context = camera,
        .read_line = read_line,
        .set_exposure = set_exposure,
        .drop_lines = drop_lines,
        .set_light = set_light,
        .device = afe_has_gain_and_offset(chip->driver) ? &imager->board.device : NULL,
        .channels = imager->band_channels,
        .sensor = imager->board.sensor_info->part->name,
        .chip = chip->part->name,
        .bits = imager->plan.format.bits,
        .colours = (uint8_t)afe_sensor_colours(imager->board.sensor->kind),
        .light_lowers_codes = imager->light_lowers_codes,
        .shortest_exposure_us = SHORTEST_EXPOSURE_US,
        .readout_us = (uint32_t)(imager->line_ps / 1000000),
        .sum_bytes = SUM_BYTES};
    camera->band = calloc(imager->band_length, sizeof *camera->band);
    camera->exposed = calloc(3 * imager->board.sensor->width, sizeof *camera->exposed);
    lay_out_line(camera);
    if (board->sample_count > AFE_MAX_LINE_SAMPLES)
        return afe_fail(error, "the picture is too wide: a line may have %zu samples",
                        AFE_MAX_LINE_SAMPLES);
    board->sums = calloc(board->sample_count, SUM_BYTES);
    if (!camera->band || !camera->exposed || !board->sums)
        return afe_fail_memory(error);
    afe_camera_init(&camera->core, board, AFE_NOMINAL_EXPOSURE_US);
    return true;
}

static bool open_imager(afe_simulated_camera *camera, afe_imager_setup *setup, afe_error *error)
{
    const char *why_pins = NULL;

    if (!afe_trial_run(setup, &why_pins, error))
        return false;
    setup->engine = why_pins ? AFE_ENGINE_PINS : AFE_ENGINE_LINE;
    camera->imager = afe_imager_open(setup, error);
    if (!camera->imager)
        return false;
    camera->scene.sensor = camera->imager->board.sensor;
    if (camera->scene.sensor->layout.black_rows > 0 || camera->imager->band_rows > 1)
        return afe_fail(error, "%s is an area sensor, and the camera sends lines; give a linear %s",
                        camera->imager->board.sensor_info->part->name, AFE_ARG("sensor"));
    return afe_imager_inject(camera->imager, &setup->faults, error);
}

bool afe_simulated_camera_open(afe_simulated_camera *camera, afe_imager_setup setup,
                               afe_image_reader *picture, const afe_image_info *info,
                               afe_error *error)
{
    *camera = (afe_simulated_camera){.light = AFE_CAMERA_SCENE};
    setup.picture_width = info->width;
    return open_imager(camera, &setup, error) &&
           afe_scene_load(&camera->scene, picture, info, false, error) && start_core(camera, error);
}

void afe_simulated_camera_close(afe_simulated_camera *camera)
{
    free(camera->board.sums);
    free(camera->band);
    free(camera->exposed);
    afe_scene_close(&camera->scene);
    afe_imager_close(camera->imager);
}
