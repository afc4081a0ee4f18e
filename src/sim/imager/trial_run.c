#include "sim/imager/trial_run.h"

#include <stdlib.h>

/* Brighter than any picture, with room for its noise. */
#define GLARE 1.1F
#define MOST_SIGMAS 6.2

enum { ROWS = 2 };

/* Glare beside black or a grey, in the other place from one row to the next. */
static void paint(float *light, size_t width, size_t row)
{
    for (size_t i = 0; i < width; i++)
        light[i] = (i + row) % 2 == 0 ? GLARE : (float)(i % 7) / 8;
}

/* Moves the whole signal as far as its noise and ripple ever could: down in one row, and up in the
 * next. */
static void strain(afe_imager *imager, size_t row)
{
    afe_sensor *sensor = imager->board.sensor;
    const double *params = sensor->model.params;
    const double noise_v =
        sensor->model.ideal ? 0 : params[AFE_SENSOR_READ_NOISE] + params[AFE_SENSOR_RESET_NOISE];
    const double reach_v = MOST_SIGMAS * noise_v + 2 * (double)sensor->flaws.ripple_v;

    for (unsigned output = 0; output < sensor->kind->outputs; output++)
        sensor->outputs[output].pedestal_v += (float)(row == 0 ? -reach_v : 2 * reach_v);
}

static const char *first_new_problem(const afe_findings *before, const afe_findings *after)
{
    for (size_t i = 0; i < after->count; i++) {
        bool is_new = true;
        for (size_t j = 0; j < before->count; j++) {
            if (before->items[j].problem == after->items[i].problem)
                is_new = before->items[j].count != after->items[i].count;
        }
        if (is_new)
            return after->items[i].problem;
    }
    return NULL;
}

static const char *compare(afe_imager *by_pins, afe_imager *by_line, float *light, uint16_t *codes)
{
    const float *const scene[] = {light, light, light};
    const size_t length = by_pins->band_length;
    afe_findings before;
    afe_findings after;
    bool agree = true;

    afe_imager_findings(by_pins, &before);
    for (size_t row = 0; row < ROWS; row++) {
        paint(light, by_pins->board.sensor->width * by_pins->band_rows, row);
        strain(by_pins, row);
        strain(by_line, row);
        agree &= afe_imager_read_band(by_pins, scene, codes) == AFE_OK &&
                 afe_imager_read_band(by_line, scene, codes + length) == AFE_OK &&
                 memcmp(codes, codes + length, length * sizeof *codes) == 0;
    }
    afe_imager_findings(by_pins, &after);

    const char *problem = first_new_problem(&before, &after);
    if (problem)
        return problem;
    if (by_pins->board.chip->edge_effect)
        return by_pins->board.chip->edge_effect;
    if (by_pins->board.sensor->model.edge_effect)
        return by_pins->board.sensor->model.edge_effect;
    return agree ? NULL : "the codes depend on where the clock edges fall";
}

bool afe_trial_run(const afe_imager_setup *setup, const char **obstacle, afe_error *error)
{
    afe_imager_setup stand_in = *setup;
    stand_in.probe = NULL;
    stand_in.leave_link_out = true;
    stand_in.engine = AFE_ENGINE_PINS;
    afe_imager *by_pins = afe_imager_open(&stand_in, error);
    if (!by_pins)
        return false;

    stand_in.engine = AFE_ENGINE_LINE;
    afe_imager *by_line = afe_imager_open(&stand_in, error);
    float *light = calloc(by_pins->board.sensor->width * by_pins->band_rows, sizeof *light);
    uint16_t *codes = calloc(by_pins->band_length, 2 * sizeof *codes);
    const bool ready = by_line && ((light && codes) || afe_fail_memory(error)) &&
                       afe_imager_inject(by_pins, &setup->faults, error) &&
                       afe_imager_inject(by_line, &setup->faults, error);
    if (ready)
        *obstacle = compare(by_pins, by_line, light, codes);

    free(codes);
    free(light);
    afe_imager_close(by_line);
    afe_imager_close(by_pins);
    return ready;
}
