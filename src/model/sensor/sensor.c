/* Creates a sensor, and draws its variation by seed: pixels, lamp, and dust on the glass. */
#include "model/sensor/sensor.h"

#include <stdlib.h>

/* Assumed spreads from one specimen to the next. */
#define LAMP_SPREAD 0.08F
#define COLOUR_SPREAD 0.04F
#define DC_SPREAD 0.04F
#define PEDESTAL_SPREAD_V 0.02F

/* More noise than this could reach a chip's limits on a line that the trial run did not see. */
#define MAX_LINE_ENGINE_NOISE_V 5e-3F

void afe_sensor_power_on(afe_model *model)
{
    afe_sensor *sensor = (afe_sensor *)model;

    sensor->kind = model->part->sensor;
    sensor->layout = sensor->kind->layout;
    model->outputs.driven = sensor->kind->logic_outputs;
    sensor->settling_ps = afe_seconds_to_ps(model->params[AFE_SENSOR_SETTLING]);
    sensor->step_ps = -sensor->settling_ps;
    sensor->sampled_ps = AFE_NO_TIME;
    sensor->read_noise = afe_stream_for(model->seed, "read noise");
    sensor->reset_noise = afe_stream_for(model->seed, "reset noise");
}

void afe_sensor_release(afe_model *model)
{
    free(((afe_sensor *)model)->storage);
}

static float spread(const afe_sensor *sensor, const char *purpose, uint32_t index)
{
    return sensor->model.ideal ? 0
                               : afe_uniform(afe_stream_for(sensor->model.seed, purpose), index);
}

static float param(const afe_sensor *sensor, enum afe_sensor_param index)
{
    return (float)sensor->model.params[index];
}

/* The share of light that reaches a column: less toward the lamp's ends, and under dust. */
static float illumination(const afe_sensor *sensor, size_t column, afe_stream dust)
{
    const float from_centre = 2 * ((float)column + 0.5F) / (float)sensor->width - 1;
    const float lamp = 1 - param(sensor, AFE_SENSOR_FALLOFF) * from_centre * from_centre;
    /* A speck covers two columns, and passes 81 to 95 % of the light. */
    const uint32_t speck = (uint32_t)(column / 2) * 2;
    const bool dusty = (afe_uniform(dust, speck) + 1) / 2 < param(sensor, AFE_SENSOR_DUST);

    if (sensor->model.ideal || !dusty)
        return lamp;
    return lamp * (0.88F + 0.07F * afe_uniform(dust, speck + 1));
}

static void draw_response(afe_sensor *sensor, unsigned plane)
{
    const bool mono = sensor->kind->colour == AFE_MONOCHROME;
    const float shares[] = {param(sensor, AFE_SENSOR_RED_SHARE), 1,
                            param(sensor, AFE_SENSOR_BLUE_SHARE)};
    const float white_v = param(sensor, AFE_SENSOR_WHITE) * (mono ? 1 : shares[plane]) *
                          (1 + LAMP_SPREAD * spread(sensor, "lamp", 0)) *
                          (1 + COLOUR_SPREAD * spread(sensor, "colour", plane));
    const bool is_area =
        sensor->layout.black_rows > 0; /* exposure.c applies an area sensor's PRNU, row by row */
    const float prnu = sensor->model.ideal || is_area ? 0 : param(sensor, AFE_SENSOR_PRNU);
    const afe_stream pixels = afe_stream_for(sensor->model.seed, "prnu");
    /* Odd and even pixels go through shift registers of their own. */
    const float imbalance =
        param(sensor, AFE_SENSOR_IMBALANCE) * spread(sensor, "imbalance", plane);
    const afe_stream dust = afe_stream_for(sensor->model.seed, "dust");
    const size_t step = mono ? sensor->kind->outputs : 1;
    /* A CIS has one row of pixels, so all three colours share one PRNU pattern. */
    const size_t row = sensor->kind->colour == AFE_LED_PER_COLOUR ? 0 : plane;

    for (size_t i = 0; i < sensor->width / step; i++) {
        const uint32_t position = (uint32_t)(row * sensor->length + i);
        sensor->response_v[plane][i] = white_v *
                                       illumination(sensor, mono ? i * step + plane : i, dust) *
                                       (1 + 3 * prnu * afe_spread(pixels, position)) *
                                       (1 + (i % 2 ? imbalance : -imbalance) / 2);
    }
    sensor->white_v = fmaxf(sensor->white_v, white_v);
}

static bool has_photodiode(const afe_sensor *sensor, size_t pixel)
{
    const size_t first_trailing = sensor->length - sensor->layout.trailing;
    const float *trailing_light = sensor->kind->trailing_light;

    if (pixel < first_trailing)
        return pixel >= sensor->layout.dummy;
    return trailing_light && trailing_light[pixel - first_trailing] > 0;
}

static void draw_output(afe_sensor *sensor, unsigned index)
{
    afe_sensor_output *output = &sensor->outputs[index];
    const afe_stream pixels = afe_stream_for(sensor->model.seed, "dsnu");
    const float dsnu_v = sensor->model.ideal ? 0 : param(sensor, AFE_SENSOR_DSNU);

    output->dc_v =
        param(sensor, AFE_SENSOR_DC_LEVEL) * (1 + DC_SPREAD * spread(sensor, "dc", index));
    output->pedestal_v =
        param(sensor, AFE_SENSOR_PEDESTAL) + PEDESTAL_SPREAD_V * spread(sensor, "pedestal", index);
    output->from_v = output->dc_v;
    output->to_v = output->dc_v;
    for (size_t i = sensor->length; i < sensor->length + AFE_SENSOR_OVERRUN; i++) {
        output->reference_v[i] = output->dc_v;
        output->video_v[i] = output->dc_v + sensor->kind->polarity * output->pedestal_v;
    }
    for (size_t i = 0; i < sensor->length; i++) {
        const uint32_t position = (uint32_t)(index * sensor->length + i);
        if (!has_photodiode(sensor, i))
            continue;
        output->dark_v[i] =
            fmaxf(0, param(sensor, AFE_SENSOR_DARK) + 3 * dsnu_v * afe_spread(pixels, position));
    }
}

static bool allocate(afe_sensor *sensor)
{
    enum { ROWS = 1 + 3 + 4 * AFE_MAX_SENSOR_OUTPUTS };
    const size_t length = sensor->length + AFE_SENSOR_OVERRUN;
    float *row = calloc(length, ROWS * sizeof *row);
    if (!row)
        return false;

    sensor->storage = row;
    sensor->charge_v = row;
    for (unsigned i = 0; i < 3; i++) {
        sensor->response_v[i] = row += length;
        sensor->outputs[i].dark_v = row += length;
        sensor->outputs[i].reference_v = row += length;
        sensor->outputs[i].video_v = row += length;
        sensor->outputs[i].lag_v = row += length;
    }
    return true;
}

static void fit_to_picture(afe_sensor *sensor, size_t picture_width)
{
    const afe_colour_scheme colour = sensor->kind->colour;
    const size_t outputs = colour == AFE_MONOCHROME ? sensor->kind->outputs : 1;
    const size_t group = colour == AFE_BAYER ? 2 : outputs;
    afe_sensor_layout *layout = &sensor->layout;

    sensor->width =
        layout->active > 0 ? layout->active * outputs : (picture_width + group - 1) / group * group;
    layout->active = sensor->width * (colour == AFE_STRIPE_PER_COLOUR ? 3 : 1) / outputs;
    sensor->length = afe_first_active(layout) + layout->active + layout->trailing;
    sensor->next_pixel = sensor->length;
}

afe_sensor *afe_sensor_create(const afe_part *part, const afe_model_setup *setup,
                              size_t picture_width)
{
    afe_sensor *sensor = (afe_sensor *)afe_model_create(part, setup);
    if (!sensor)
        return NULL;

    const bool mono = sensor->kind->colour == AFE_MONOCHROME;
    fit_to_picture(sensor, picture_width);
    if (!allocate(sensor)) {
        afe_model_destroy(&sensor->model);
        return NULL;
    }

    for (unsigned plane = 0; plane < (mono ? sensor->kind->outputs : 3); plane++)
        draw_response(sensor, plane);
    for (unsigned output = 0; output < sensor->kind->outputs; output++)
        draw_output(sensor, output);
    if (!sensor->model.ideal)
        sensor->shutter_lag_v =
            param(sensor, AFE_SENSOR_SHUTTER_LAG) * fabsf(spread(sensor, "shutter lag", 0));
    afe_sensor_init_integration(sensor);
    if (!sensor->model.ideal &&
        param(sensor, AFE_SENSOR_READ_NOISE) + param(sensor, AFE_SENSOR_RESET_NOISE) >
            MAX_LINE_ENGINE_NOISE_V)
        sensor->model.pin_engine_reason = "the sensor's noise can reach the chip's limits";
    return sensor;
}
