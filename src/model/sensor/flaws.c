/* What goes wrong in and around a sensor on a real board. */
#include "model/sensor/sensor.h"

#define TURN 6.283185307179586

void afe_sensor_apply_flaws_to_charge(afe_sensor *sensor, unsigned output)
{
    const afe_sensor_flaws *flaws = &sensor->flaws;
    const size_t first = afe_first_active(&sensor->layout);
    float *left_v = sensor->outputs[output].left_behind_v;

    for (size_t i = first; i < first + sensor->layout.active; i++) {
        const float gathered_v =
            sensor->charge_v[i] * (1 + flaws->extra_light) + flaws->idle_charge_v;
        const float held_v = gathered_v + left_v[i];

        /* The sensor is taken to have been looking at its first line for long. */
        sensor->charge_v[i] = sensor->has_lagged ? held_v * (1 - flaws->lag) : gathered_v;
        left_v[i] = sensor->charge_v[i] * flaws->lag / (1 - flaws->lag);
    }
}

void afe_sensor_apply_flaws_to_levels(afe_sensor *sensor, unsigned output)
{
    const afe_sensor_flaws *flaws = &sensor->flaws;
    const bool alternates = sensor->kind->colour == AFE_MONOCHROME && sensor->kind->outputs == 2;
    const size_t per_pixel = sensor->kind->colour == AFE_STRIPE_PER_COLOUR ? 3 : 1;
    const size_t first = afe_first_active(&sensor->layout) / per_pixel;

    for (size_t i = 0; i < sensor->length; i++) {
        const bool is_odd = alternates ? output == 1 : (i / per_pixel + first) % 2 == 1;
        const double cycles =
            flaws->ripple_v != 0 ? (double)(sensor->faulty_pixels + i) / flaws->ripple_period : 0;

        sensor->outputs[output].video_v[i] +=
            sensor->kind->polarity *
            (flaws->black_shift_v + (is_odd ? flaws->odd_shift_v : 0) +
             flaws->ripple_v * (float)sin(TURN * (cycles - floor(cycles))));
    }
    if (output + 1 < sensor->kind->outputs)
        return;
    sensor->faulty_pixels += sensor->length;
    if (sensor->row >= sensor->layout.black_rows) {
        sensor->flaws.idle_charge_v = 0;
        sensor->has_lagged = true;
    }
}
