/* From the scene to the settled levels of one line. */
#include "model/sensor/sensor.h"

static void collect(float *restrict charge_v, const float *restrict light, size_t light_step,
                    const float *restrict response_v, size_t count)
{
    for (size_t i = 0; i < count; i++)
        charge_v[i] += light[i * light_step] * response_v[i];
}

static void collect_charge(afe_sensor *sensor, unsigned output)
{
    const afe_sensor_layout *layout = &sensor->layout;
    float *active_v = sensor->charge_v + afe_first_active(layout);

    memset(sensor->charge_v, 0, sensor->length * sizeof *sensor->charge_v);
    if (!sensor->scene[0])
        return;

    if (sensor->kind->colour == AFE_MONOCHROME) {
        collect(active_v, sensor->scene[0] + output, sensor->kind->outputs,
                sensor->response_v[output], layout->active);
    } else {
        const unsigned colours =
            sensor->kind->colour == AFE_LED_PER_COLOUR ? sensor->lit_colours : 1U << output;
        for (unsigned colour = 0; colour < 3; colour++) {
            if (colours >> colour & 1U)
                collect(active_v, sensor->scene[colour], 1, sensor->response_v[colour],
                        layout->active);
        }
    }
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
    const float dc_v = output->dc_v;
    const float pedestal_v = output->pedestal_v;
    const float *restrict charge_v = sensor->charge_v;
    const float *restrict dark_v = output->dark_v;
    float *restrict reference_v = output->reference_v;
    float *restrict video_v = output->video_v;

    for (size_t i = 0; i < sensor->length; i++) {
        const uint32_t position = sensor->position + (uint32_t)i;
        const float mean_v = charge_v[i] + dark_v[i];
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
        develop(sensor, &sensor->outputs[output]);
        sensor->position += (uint32_t)sensor->length;
    }
}
