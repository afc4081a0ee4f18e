/* Toshiba TCD1708D. */
#include "catalog/catalog.h"

static void plan_clocks(afe_plan *plan)
{
    const int64_t reset_ps = afe_after_video_ps(plan);
    const int64_t video_ps = afe_after_reference_ps(plan);
    const uint64_t phase_2 = afe_sensor_pin(plan, "PHI2") | afe_sensor_pin(plan, "PHI2B");
    const afe_span shifted = {1, plan->clocked.count - 1}; /* the first pixel needs no shift */

    afe_pulse_at_start(plan, "SH", 0, AFE_NS(1500));
    afe_sequence_pulse(&plan->pixels, afe_sensor_pin(plan, "PHI1"), video_ps, reset_ps, shifted);
    afe_sequence_pulse(&plan->pixels, phase_2, reset_ps, video_ps, shifted);
    afe_pulse_each_pixel(plan, "RS", reset_ps, afe_reset_end_ps(plan));
    afe_pulse_each_pixel(plan, "CP", reset_ps, 2 * afe_reset_end_ps(plan) - reset_ps);
}

const afe_part_info afe_tcd1708d_info = {
    .part = &afe_tcd1708d_part,
    .analog_pins = {"OS1", "OS2"},
    .rest_high = "PHI1",
    .plan = plan_clocks,
    .top_period_ns = {66},
};
