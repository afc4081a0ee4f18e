#include "catalog/plan.h"

#include <assert.h>

static uint64_t find_pin(afe_plan *plan, const afe_part *part, const char *name)
{
    const uint64_t pin = afe_part_pin(part, name);

    if (!pin)
        plan->unknown_name = name;
    return pin;
}

uint64_t afe_chip_pin(afe_plan *plan, const char *name)
{
    return find_pin(plan, plan->chip->part, name);
}

uint64_t afe_sensor_pin(afe_plan *plan, const char *name)
{
    return find_pin(plan, plan->sensor->model.part, name) << AFE_SENSOR_PIN_BASE;
}

static const afe_param *find_param(afe_plan *plan, const char *name)
{
    const afe_param *param = afe_param_find(plan->chip->part->params, name);

    if (!param)
        plan->unknown_name = name;
    return param;
}

double afe_nominal(afe_plan *plan, const char *param)
{
    const afe_param *row = find_param(plan, param);
    return row ? row->value : 0;
}

int64_t afe_nominal_ps(afe_plan *plan, const char *param)
{
    return afe_seconds_to_ps(afe_nominal(plan, param));
}

double afe_actual(afe_plan *plan, const char *param)
{
    const afe_param *row = find_param(plan, param);
    return row ? plan->chip->params[row - plan->chip->part->params.rows] : 0;
}

void afe_plan_flush(afe_plan *plan, double latency)
{
    const size_t per_pixel = (size_t)plan->format.channel_count + plan->format.idle_samples;

    plan->format.latency = (uint8_t)lround(latency);

    /* The last pixel's idle conversions are already part of the wait for its codes. */
    const size_t flush = (plan->format.latency + plan->format.channel_count - 1U) / per_pixel;
    plan->clocked = (afe_span){0, plan->sensor->length + flush};
}

int64_t afe_after_reference_ps(const afe_plan *plan)
{
    return plan->reference_ps + (plan->video_ps - plan->reference_ps) / 8;
}

int64_t afe_after_video_ps(const afe_plan *plan)
{
    const int64_t before_ps = plan->video_ps - plan->pixels.period_ps;
    return before_ps +
           afe_earlier(plan->video_ps - plan->reference_ps, plan->reference_ps - before_ps) / 8;
}

int64_t afe_reset_end_ps(const afe_plan *plan)
{
    return afe_after_video_ps(plan) + (plan->reference_ps - afe_after_video_ps(plan)) / 4;
}

void afe_keep_order(afe_plan *plan, const char *rule, afe_moment first, afe_moment second,
                    int64_t gap_ps)
{
    assert(plan->order_count < AFE_MAX_EDGE_ORDERS);
    plan->orders[plan->order_count++] = (afe_edge_order){rule, first, second, gap_ps};
}

void afe_keep_clear(afe_plan *plan, const char *rule, uint64_t pins, afe_moment moment)
{
    for (; pins; pins &= pins - 1) {
        afe_keep_order(plan, rule, AFE_AS_MOVES(pins & -pins), moment, 0);
        afe_keep_order(plan, rule, moment, AFE_AS_MOVES(pins & -pins), 0);
    }
}

void afe_pulse_at_start(afe_plan *plan, const char *pin, int64_t rise_ps, int64_t fall_ps)
{
    afe_sequence_pulse(&plan->start, afe_sensor_pin(plan, pin), rise_ps, fall_ps, AFE_ONCE);
}

void afe_pulse_each_pixel(afe_plan *plan, const char *pin, int64_t rise_ps, int64_t fall_ps)
{
    afe_sequence_pulse(&plan->pixels, afe_sensor_pin(plan, pin), rise_ps, fall_ps, plan->clocked);
}
