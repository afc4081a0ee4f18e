/*
 * The clocks for one line. The chip's plan comes first and fixes when it samples; the sensor's
 * plan then puts its edges around those instants.
 */
#ifndef AFEKIT_CATALOG_PLAN_H
#define AFEKIT_CATALOG_PLAN_H

#include "catalog/sequence.h"
#include "model/sensor/sensor.h"

typedef struct afe_plan {
    /* Given. */
    const afe_device *device;
    const afe_model *chip;
    const afe_sensor *sensor;
    const double *family_params;
    afe_format format;
    bool black_row;   /* one of those at the top of an area sensor */
    afe_span clocked; /* the sensor's pixels, and those that flush the pipeline */

    /* Set by the chip's plan. The times are into a pixel's period. */
    int64_t reference_ps;
    int64_t video_ps;
    afe_gates gates;
    size_t settling_lines; /* such lines that a black-level loop needs from its worst start */

    /* Pins to raise before `start`, which lowers them: for each colour's line, and for a frame. */
    uint64_t colour_pins[3];
    uint64_t frame_pins;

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
static inline double afe_nominal(const afe_part *part, const char *param)
{
    return afe_param_find(part->params, param)->value;
}

static inline int64_t afe_nominal_ps(const afe_plan *plan, const char *param)
{
    return afe_seconds_to_ps(afe_nominal(plan->chip->part, param));
}

/* What the specimen has been given. */
static inline double afe_actual(const afe_model *model, const char *param)
{
    return model->params[afe_param_find(model->part->params, param) - model->part->params.rows];
}

static inline int32_t afe_option_or(const afe_device *device, afe_option option, int32_t otherwise)
{
    int32_t value = 0;
    return afe_get_option(device, option, &value) == AFE_OK ? value : otherwise;
}

/* For the chips' plans: sets the latency, and from it the pixels to clock. */
static inline void afe_plan_flush(afe_plan *plan, double latency)
{
    const size_t channels = plan->format.channel_count;

    plan->format.latency = (uint8_t)lround(latency);
    plan->clocked =
        (afe_span){0, plan->sensor->length + (plan->format.latency + channels - 1) / channels};
}

/* For the sensors' plans: just after a sample, which leaves the most time to settle. */
static inline int64_t afe_after_reference_ps(const afe_plan *plan)
{
    return plan->reference_ps + (plan->video_ps - plan->reference_ps) / 8;
}

static inline int64_t afe_after_video_ps(const afe_plan *plan)
{
    const int64_t before_ps = plan->video_ps - plan->pixels.period_ps;
    return before_ps +
           afe_earlier(plan->video_ps - plan->reference_ps, plan->reference_ps - before_ps) / 8;
}

#endif
