#include "sim/imager/trial_run.h"

#include <stdlib.h>

/* Brighter than any picture, with a margin for its noise. */
#define OVEREXPOSURE 1.1F
#define MAX_NOISE_SIGMAS 6.2 /* the largest value of afe_gaussian() */

enum { ROWS = 2 };

/* Alternates overexposed pixels with black and grey ones. The two swap places in the next row. */
static void fill_test_row(float *light, size_t width, size_t row)
{
    for (size_t i = 0; i < width; i++)
        light[i] = (i + row) % 2 == 0 ? OVEREXPOSURE : (float)(i % 7) / 8;
}

/* Shifts the signal by the peak of its noise and ripple: down for row 0, and up for row 1. */
static void shift_by_peak_noise(afe_imager *imager, size_t row)
{
    afe_sensor *sensor = imager->board.sensor;
    const double *params = sensor->model.params;
    const double noise_v =
        sensor->model.ideal ? 0 : params[AFE_SENSOR_READ_NOISE] + params[AFE_SENSOR_RESET_NOISE];
    const double peak_v = MAX_NOISE_SIGMAS * noise_v + 2 * (double)sensor->faults.ripple_v;

    for (unsigned output = 0; output < sensor->kind->outputs; output++)
        sensor->outputs[output].pedestal_v += (float)(row == 0 ? -peak_v : 2 * peak_v);
}

static const char *first_new_problem(const afe_findings *before, const afe_findings *after)
{
    for (size_t i = 0; i < after->count; i++) {
        /* A finding with no time is about the board, and either engine makes it. */
        bool is_new = after->items[i].first_time_ps != AFE_NO_TIME;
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
        fill_test_row(light, by_pins->board.sensor->width * by_pins->band_rows, row);
        shift_by_peak_noise(by_pins, row);
        shift_by_peak_noise(by_line, row);
        agree &= afe_imager_read_band(by_pins, scene, codes) == AFE_OK &&
                 afe_imager_read_band(by_line, scene, codes + length) == AFE_OK &&
                 memcmp(codes, codes + length, length * sizeof *codes) == 0;
    }
    afe_imager_findings(by_pins, &after);

    const char *problem = first_new_problem(&before, &after);
    if (problem)
        return problem;
    if (by_pins->board.chip->pin_engine_reason)
        return by_pins->board.chip->pin_engine_reason;
    if (by_pins->board.sensor->model.pin_engine_reason)
        return by_pins->board.sensor->model.pin_engine_reason;
    return agree ? NULL : "the codes depend on where the clock edges fall";
}

bool afe_trial_run(const afe_imager_setup *setup, const char **reason, afe_error *error)
{
    afe_imager_setup trial_setup = *setup;
    trial_setup.probe = NULL;
    trial_setup.leave_link_out = true;
    trial_setup.engine = AFE_ENGINE_PINS;
    afe_imager *by_pins = afe_imager_open(&trial_setup, error);
    if (!by_pins)
        return false;

    trial_setup.engine = AFE_ENGINE_LINE;
    afe_imager *by_line = afe_imager_open(&trial_setup, error);
    float *light = calloc(by_pins->board.sensor->width * by_pins->band_rows, sizeof *light);
    uint16_t *codes = calloc(by_pins->band_length, 2 * sizeof *codes);
    const bool ready = by_line && ((light && codes) || afe_fail_memory(error)) &&
                       afe_imager_inject(by_pins, &setup->faults, error) &&
                       afe_imager_inject(by_line, &setup->faults, error);
    if (ready)
        *reason = compare(by_pins, by_line, light, codes);

    free(codes);
    free(light);
    afe_imager_close(by_line);
    afe_imager_close(by_pins);
    return ready;
}
