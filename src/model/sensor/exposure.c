/* From the scene to the settled levels of one line. */
#include "model/kernels.h"
#include "model/sensor/sensor.h"

/* Adds `share` of light times response to `count` pixels. Each array is read with its own stride.
 */
static void collect(float *restrict charge_v, size_t charge_step, const float *restrict light,
                    size_t light_step, const float *restrict response_v, size_t response_step,
                    size_t count, float share)
{
    if (charge_step == 1 && light_step == 1 && response_step == 1) {
        AFE_MODEL_KERNEL(collect)(charge_v, light, response_v, count, share);
        return;
    }
    for (size_t i = 0; i < count; i++)
        charge_v[i * charge_step] += light[i * light_step] * response_v[i * response_step] * share;
}

static void collect_colour(const afe_sensor *sensor, unsigned output, unsigned colour, float share,
                           float *active_v)
{
    const float *light = sensor->scene[colour];
    const float *response_v = sensor->response_v[colour];
    const size_t width = sensor->width;
    /* Even Bayer rows are red, green; odd ones green, blue. Over 1 means not in this row. */
    const size_t bayer_column = colour - (sensor->row - sensor->layout.black_rows) % 2;

    switch (sensor->kind->colour) {
    case AFE_MONOCHROME:
        if (colour == 0)
            collect(active_v, 1, light + output, sensor->kind->outputs, sensor->response_v[output],
                    1, sensor->layout.active, share);
        break;
    case AFE_ROW_PER_COLOUR:
        if (colour == output)
            collect(active_v, 1, light, 1, response_v, 1, width, share);
        break;
    case AFE_LED_PER_COLOUR:
        if (share > 0)
            collect(active_v, 1, light, 1, response_v, 1, width, share);
        break;
    case AFE_STRIPE_PER_COLOUR:
        collect(active_v + colour, 3, light, 1, response_v, 1, width, share);
        break;
    case AFE_BAYER:
        if (bayer_column < 2)
            collect(active_v + bayer_column, 2, light + bayer_column, 2, response_v + bayer_column,
                    2, width / 2, share);
        break;
    }
}

/* Applies PRNU to a row as it is read, because an area sensor has too many pixels for a table. */
static void vary_by_pixel(const afe_sensor *sensor, float *active_v)
{
    const afe_stream pixels = afe_stream_for(sensor->model.seed, "prnu");
    const float spread = 3 * (float)sensor->model.params[AFE_SENSOR_PRNU];
    const uint32_t first = (uint32_t)(sensor->row * sensor->length);

    AFE_MODEL_KERNEL(vary)(active_v, sensor->layout.active, spread, pixels, first);
}

/* A shutter pulse leaves some of the charge behind. That charge came from the same scene. */
static void add_shutter_lag(const afe_sensor *sensor, const afe_exposure *exposure, float *active_v)
{
    const float saturation_v = (float)sensor->model.params[AFE_SENSOR_SATURATION];
    const float fullness_per_v = exposure->dumped / exposure->light[0] / saturation_v;

    for (size_t i = 0; i < sensor->layout.active; i++)
        active_v[i] += sensor->shutter_lag_v * fminf(1, active_v[i] * fullness_per_v);
}

/* The pixels on either side of the active ones see what the nearest active one sees. */
static void light_margins(const afe_sensor *sensor, float *active_v)
{
    const afe_sensor_class *kind = sensor->kind;
    const afe_sensor_layout *layout = &sensor->layout;
    float *transition_v = active_v - layout->transition;
    float *trailing_v = active_v + layout->active;

    for (size_t i = 0; i < layout->transition; i++)
        transition_v[i] = active_v[0] * (kind->transition_light ? kind->transition_light[i] : 0.5F);
    for (size_t i = 0; kind->trailing_light && i < layout->trailing; i++)
        trailing_v[i] = active_v[layout->active - 1] * kind->trailing_light[i];
}

static void collect_charge(afe_sensor *sensor, unsigned output, const afe_exposure *exposure)
{
    const afe_sensor_layout *layout = &sensor->layout;
    float *active_v = sensor->charge_v + afe_first_active(layout);

    memset(sensor->charge_v, 0, sensor->length * sizeof *sensor->charge_v);
    if (!sensor->scene[0] || sensor->row < layout->black_rows)
        return;

    for (unsigned colour = 0; colour < 3; colour++)
        collect_colour(sensor, output, colour, exposure->light[colour], active_v);
    if (layout->black_rows > 0 && !sensor->model.ideal)
        vary_by_pixel(sensor, active_v);
    if (sensor->shutter_lag_v > 0 && exposure->dumped > 0)
        add_shutter_lag(sensor, exposure, active_v);
    light_margins(sensor, active_v);
}

static void read_out(const afe_sensor *sensor, const afe_sensor_output *output, float dark_share)
{
    const double *params = sensor->model.params;
    const double noisy = sensor->model.ideal ? 0 : 1;
    const afe_readout readout = {
        .charge_v = sensor->charge_v,
        .dark_v = output->dark_v,
        .dark_share = dark_share,
        .electron_v = (float)(noisy * params[AFE_SENSOR_SATURATION] / params[AFE_SENSOR_FULL_WELL]),
        .read_variance = (float)(noisy * pow(params[AFE_SENSOR_READ_NOISE], 2)),
        .reset_noise_v = (float)(noisy * params[AFE_SENSOR_RESET_NOISE]),
        .dc_v = output->dc_v,
        .pedestal_v = output->pedestal_v,
        .saturation_v = (float)params[AFE_SENSOR_SATURATION],
        .polarity = sensor->kind->polarity,
        .read_noise = sensor->read_noise,
        .reset_noise = sensor->reset_noise,
        .first_position = sensor->position};

    AFE_MODEL_KERNEL(read_out)(&readout, output->reference_v, output->video_v, sensor->length);
}

void afe_sensor_expose(afe_sensor *sensor)
{
    const afe_exposure exposure = afe_sensor_take_exposure(sensor);

    for (unsigned output = 0; output < sensor->kind->outputs; output++) {
        collect_charge(sensor, output, &exposure);
        if (sensor->has_faults && sensor->row >= sensor->layout.black_rows)
            afe_sensor_apply_faults_to_charge(sensor, output);
        read_out(sensor, &sensor->outputs[output], exposure.dark);
        if (sensor->has_faults)
            afe_sensor_apply_faults_to_levels(sensor, output);
        sensor->position += (uint32_t)sensor->length;
    }
    sensor->row++;
}
