/* From the scene to the settled levels of one line. */
#include "model/sensor/sensor.h"

/* Adds light to `count` pixels, from every `*_step`th place of each array. */
static void collect(float *restrict charge_v, size_t charge_step, const float *restrict light,
                    size_t light_step, const float *restrict response_v, size_t response_step,
                    size_t count)
{
    for (size_t i = 0; i < count; i++)
        charge_v[i * charge_step] += light[i * light_step] * response_v[i * response_step];
}

static void collect_colour(const afe_sensor *sensor, unsigned output, unsigned colour,
                           float *active_v)
{
    const float *light = sensor->scene[colour];
    const float *response_v = sensor->response_v[colour];
    const size_t width = sensor->width;
    /* Red and green lines come first. A colour's place in its line follows from that. */
    const size_t bayer_column = colour - (sensor->row - sensor->layout.black_rows) % 2;

    switch (sensor->kind->colour) {
    case AFE_MONOCHROME:
        if (colour == 0)
            collect(active_v, 1, light + output, sensor->kind->outputs, sensor->response_v[output],
                    1, sensor->layout.active);
        break;
    case AFE_ROW_PER_COLOUR:
        if (colour == output)
            collect(active_v, 1, light, 1, response_v, 1, width);
        break;
    case AFE_LED_PER_COLOUR:
        if (sensor->lit_colours >> colour & 1U)
            collect(active_v, 1, light, 1, response_v, 1, width);
        break;
    case AFE_STRIPE_PER_COLOUR:
        collect(active_v + colour, 3, light, 1, response_v, 1, width);
        break;
    case AFE_BAYER:
        if (bayer_column < 2)
            collect(active_v + bayer_column, 2, light + bayer_column, 2, response_v + bayer_column,
                    2, width / 2);
        break;
    }
}

/* An area sensor has too many pixels for a table of their gains. */
static void vary_by_pixel(const afe_sensor *sensor, float *active_v)
{
    const afe_stream pixels = afe_stream_for(sensor->model.seed, "prnu");
    const float spread = 3 * (float)sensor->model.params[AFE_SENSOR_PRNU];
    const uint32_t first = (uint32_t)(sensor->row * sensor->length);

    for (size_t i = 0; i < sensor->layout.active; i++)
        active_v[i] *= 1 + spread * afe_spread(pixels, first + (uint32_t)i);
}

static void collect_charge(afe_sensor *sensor, unsigned output)
{
    const afe_sensor_layout *layout = &sensor->layout;
    float *active_v = sensor->charge_v + afe_first_active(layout);

    memset(sensor->charge_v, 0, sensor->length * sizeof *sensor->charge_v);
    if (!sensor->scene[0] || sensor->row < layout->black_rows)
        return;

    for (unsigned colour = 0; colour < 3; colour++)
        collect_colour(sensor, output, colour, active_v);
    if (layout->black_rows > 0 && !sensor->model.ideal)
        vary_by_pixel(sensor, active_v);
    for (size_t i = 1; i <= layout->transition; i++)
        *(active_v - i) = active_v[0] / 2;
}

static void develop(const afe_sensor *sensor, const afe_sensor_output *output)
{
    const double *params = sensor->model.params;
    const double noisy = sensor->model.ideal ? 0 : 1;
    const float saturation_v = (float)params[AFE_SENSOR_SATURATION];
    const float electron_v =
        (float)(noisy * params[AFE_SENSOR_SATURATION] / params[AFE_SENSOR_FULL_WELL]);
    const float read_variance = (float)(noisy * pow(params[AFE_SENSOR_READ_NOISE], 2));
    const float reset_noise_v = (float)(noisy * params[AFE_SENSOR_RESET_NOISE]);
    const float polarity = sensor->kind->polarity;
    const float exposure = sensor->exposure;
    const float dc_v = output->dc_v;
    const float pedestal_v = output->pedestal_v;
    const float *restrict charge_v = sensor->charge_v;
    const float *restrict dark_v = output->dark_v;
    float *restrict reference_v = output->reference_v;
    float *restrict video_v = output->video_v;

    for (size_t i = 0; i < sensor->length; i++) {
        const uint32_t position = sensor->position + (uint32_t)i;
        const float mean_v = (charge_v[i] + dark_v[i]) * exposure;
        /* Shot noise is taken as normal, and drawn together with the read noise. */
        const float signal_v = mean_v + sqrtf(mean_v * electron_v + read_variance) *
                                            afe_gaussian(sensor->read_noise, position);

        /* Reset noise is in both levels, which is why CDS removes it. */
        reference_v[i] = dc_v + reset_noise_v * afe_gaussian(sensor->reset_noise, position);
        video_v[i] = reference_v[i] +
                     polarity * (pedestal_v + (signal_v < saturation_v ? signal_v : saturation_v));
    }
}

void afe_sensor_expose(afe_sensor *sensor)
{
    for (unsigned output = 0; output < sensor->kind->outputs; output++) {
        collect_charge(sensor, output);
        if (sensor->is_flawed && sensor->row >= sensor->layout.black_rows)
            afe_sensor_spoil_charge(sensor, output);
        develop(sensor, &sensor->outputs[output]);
        if (sensor->is_flawed)
            afe_sensor_spoil_levels(sensor, output);
        sensor->position += (uint32_t)sensor->length;
    }
    sensor->row++;
}
