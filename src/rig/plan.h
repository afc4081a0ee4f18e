/*
 * The clocks for one line. The chip's plan comes first and fixes when it samples; the sensor's
 * plan then puts its edges around those instants.
 */
#ifndef AFEKIT_RIG_PLAN_H
#define AFEKIT_RIG_PLAN_H

#include "model/sensor/sensor.h"
#include "rig/sequence.h"

typedef struct afe_plan {
    /* Given. */
    const afe_device *device;
    const afe_model *chip;
    const afe_sensor *sensor;
    afe_format format;

    /* Set by the chip's plan. The times are into a pixel's period. */
    afe_span clocked; /* the sensor's pixels, and those that flush the pipeline */
    int64_t reference_ps;
    int64_t video_ps;

    /* Set by the sensor's plan: for each exposure of a row, pins to raise before `start`. */
    uint64_t lamps[3];

    afe_sequence start;  /* begins the line; both engines play it edge by edge */
    afe_sequence pixels; /* its period is the pixel period */
} afe_plan;

#define AFE_ONCE ((afe_span){0, 1})

static inline uint64_t afe_chip_pin(const afe_plan *plan, const char *name)
{
    return afe_part_pin(plan->chip->part, name);
}

static inline uint64_t afe_sensor_pin(const afe_plan *plan, const char *name)
{
    return afe_part_pin(plan->sensor->model.part, name) << AFE_SENSOR_PIN_BASE;
}

/* A board is designed for the datasheet's figure, whatever the specimen has been given. */
static inline int64_t afe_nominal_ps(const afe_plan *plan, const char *param)
{
    return afe_seconds_to_ps(afe_param_find(plan->chip->part->params, param)->value);
}

static inline int32_t afe_option_or(const afe_device *device, afe_option option, int32_t otherwise)
{
    int32_t value = 0;
    return afe_get_option(device, option, &value) == AFE_OK ? value : otherwise;
}

#endif
