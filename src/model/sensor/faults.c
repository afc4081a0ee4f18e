/* Applies injected faults to a sensor's charge and to its output levels. */
#include "model/sensor/sensor.h"

#define TWO_PI 6.283185307179586

void afe_sensor_apply_faults_to_charge(afe_sensor *sensor, unsigned output)
{
    const afe_sensor_faults *faults = &sensor->faults;
    const size_t first = afe_first_active(&sensor->layout);
    float *lag_v = sensor->outputs[output].lag_v;

    for (size_t i = first; i < first + sensor->layout.active; i++) {
        const float gathered_v =
            sensor->charge_v[i] * (1 + faults->extra_light) + faults->idle_charge_v;
        const float held_v = gathered_v + lag_v[i];

        /* The first line starts in the steady state, as if the scene had long been the same. */
        sensor->charge_v[i] = sensor->has_lagged ? held_v * (1 - faults->lag) : gathered_v;
        lag_v[i] = sensor->charge_v[i] * faults->lag / (1 - faults->lag);
    }
}

void afe_sensor_apply_faults_to_levels(afe_sensor *sensor, unsigned output)
{
    const afe_sensor_faults *faults = &sensor->faults;
    const bool alternates = sensor->kind->colour == AFE_MONOCHROME && sensor->kind->outputs == 2;
    const size_t per_pixel = sensor->kind->colour == AFE_STRIPE_PER_COLOUR ? 3 : 1;
    const size_t first = afe_first_active(&sensor->layout) / per_pixel;

    for (size_t i = 0; i < sensor->length; i++) {
        const bool is_odd = alternates ? output == 1 : (i / per_pixel + first) % 2 == 1;
        const double cycles = faults->ripple_v != 0
                                  ? (double)(sensor->ripple_position + i) / faults->ripple_period
                                  : 0;

        sensor->outputs[output].video_v[i] +=
            sensor->kind->polarity *
            (faults->black_shift_v + (is_odd ? faults->odd_shift_v : 0) +
             faults->ripple_v * (float)sin(TWO_PI * (cycles - floor(cycles))));
    }
    if (output + 1 < sensor->kind->outputs)
        return;
    sensor->ripple_position += sensor->length;
    if (sensor->row >= sensor->layout.black_rows) {
        sensor->faults.idle_charge_v = 0;
        sensor->has_lagged = true;
    }
}
