/* The output stage, which steps through a line's levels as the clocks demand. */
#include "model/sensor/sensor.h"

static const afe_rule unsettled = {"settling", AFE_SEVERITY_WARNING, "ns",
                                   "the sensor's output is sampled while it is still moving",
                                   "Sample later after the sensor's clock edge."};
static const afe_rule on_reset = {"reset-sample", AFE_SEVERITY_ERROR, NULL,
                                  "the sensor's output is sampled during its reset pulse",
                                  "Move the sampling clocks, or the reset pulse."};

/* A step looks like an RC curve but ends after settling_ps, so a settled sample is exact. */
static float level_at(const afe_sensor *sensor, const afe_sensor_output *output, int64_t time_ps)
{
    const int64_t left_ps = sensor->step_ps + sensor->settling_ps - time_ps;
    if (left_ps <= 0)
        return output->to_v;

    const float left = (float)left_ps / (float)sensor->settling_ps;
    return output->to_v + (output->from_v - output->to_v) * left * left * left * left;
}

float afe_sensor_level(const afe_sensor *sensor, unsigned output, int64_t time_ps)
{
    return level_at(sensor, &sensor->outputs[output], time_ps);
}

void afe_sensor_judge_sample(const afe_sensor *sensor, int64_t time_ps, afe_findings *findings)
{
    const int64_t elapsed_ps = time_ps - sensor->step_ps;
    const int64_t resolution_ps = sensor->model.timing.resolution_ps;

    if (afe_sensor_is_settled(sensor, time_ps))
        return;

    /* In a capture, the step may really have come after the sample, or early enough. */
    afe_rule rule = sensor->in_reset ? on_reset : unsettled;
    if (resolution_ps > 0 &&
        (elapsed_ps < resolution_ps ||
         (!sensor->in_reset && elapsed_ps + resolution_ps > sensor->settling_ps)))
        rule.severity = AFE_SEVERITY_UNDECIDABLE;
    if (sensor->in_reset)
        afe_flag(findings, &rule, time_ps);
    else
        afe_flag_value(findings, &rule, time_ps, (double)elapsed_ps / 1000,
                       (double)sensor->settling_ps / 1000);
}

float afe_sensor_moving_voltage(afe_sensor *sensor, unsigned output, int64_t time_ps)
{
    if (time_ps != sensor->sampled_ps)
        afe_sensor_judge_sample(sensor, time_ps, &sensor->model.findings);
    sensor->sampled_ps = time_ps;
    return level_at(sensor, &sensor->outputs[output], time_ps);
}

typedef float target_fn(const afe_sensor *sensor, const afe_sensor_output *output);

static void start_step(afe_sensor *sensor, target_fn *target)
{
    for (unsigned i = 0; i < sensor->kind->outputs; i++) {
        afe_sensor_output *output = &sensor->outputs[i];
        output->from_v = level_at(sensor, output, sensor->model.time_ps);
        output->to_v = target(sensor, output);
    }
    sensor->step_ps = sensor->model.time_ps;
}

static float feedthrough_level(const afe_sensor *sensor, const afe_sensor_output *output)
{
    return output->dc_v + (float)sensor->model.params[AFE_SENSOR_FEEDTHROUGH];
}

/* Past its end, a line goes on with dummy pixels. */
static size_t next_pixel_index(const afe_sensor *sensor)
{
    return sensor->next_pixel < sensor->length ? sensor->next_pixel : sensor->length;
}

static float reference_level(const afe_sensor *sensor, const afe_sensor_output *output)
{
    return output->reference_v[next_pixel_index(sensor)];
}

static float video_level(const afe_sensor *sensor, const afe_sensor_output *output)
{
    const float polarity = sensor->kind->polarity;
    const float pedestal_v = polarity * output->pedestal_v;
    const float video_v = output->video_v[next_pixel_index(sensor)];

    if (sensor->node_is_reset || !sensor->kind->has_reference)
        return video_v;

    /* Without a reset the charge joins what is already there, which is how pixels are binned. */
    const float sum_v = output->to_v + (video_v - reference_level(sensor, output) - pedestal_v);
    const float full_v =
        output->dc_v + pedestal_v + polarity * (float)sensor->model.params[AFE_SENSOR_SATURATION];
    return polarity < 0 ? fmaxf(sum_v, full_v) : fminf(sum_v, full_v);
}

void afe_sensor_start_line(afe_sensor *sensor)
{
    afe_observe(&sensor->model, .what = AFE_OBSERVED_LINE);
    afe_sensor_expose(sensor);
    sensor->next_pixel = 0;
}

void afe_sensor_start_line_with_first_pixel(afe_sensor *sensor)
{
    afe_sensor_start_line(sensor);
    sensor->next_pixel = 1;

    /* No charge is shifted out for that pixel, so the output waits at the next one's reference. */
    for (unsigned i = 0; i < sensor->kind->outputs; i++) {
        afe_sensor_output *output = &sensor->outputs[i];
        output->reference_v[0] = output->video_v[0] = output->reference_v[1];
    }
}

void afe_sensor_skip(afe_sensor *sensor, size_t pixel_count)
{
    sensor->next_pixel += pixel_count;
}

void afe_sensor_begin_reset(afe_sensor *sensor)
{
    sensor->in_reset = true;
    start_step(sensor, feedthrough_level);
}

void afe_sensor_end_reset(afe_sensor *sensor)
{
    sensor->in_reset = false;
    sensor->node_is_reset = sensor->has_had_reset = true;
    start_step(sensor, reference_level);
}

void afe_sensor_shift(afe_sensor *sensor)
{
    /* Charge that arrives during a reset drains away. */
    if (!sensor->in_reset)
        start_step(sensor, video_level);
    sensor->node_is_reset = false;
    sensor->next_pixel++;
}
