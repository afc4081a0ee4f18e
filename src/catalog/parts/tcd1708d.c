/* Toshiba TCD1708D. */
#include "catalog/catalog.h"

static void plan_clocks(afe_plan *plan)
{
    const int64_t reset_ps = afe_after_video_ps(plan);
    const int64_t video_ps = afe_after_reference_ps(plan);
    const uint64_t phase_1 = afe_sensor_pin(plan, "PHI1");
    const uint64_t phase_2 = afe_sensor_pin(plan, "PHI2") | afe_sensor_pin(plan, "PHI2B");
    const afe_span shifted = {1, plan->clocked.count - 1}; /* the first pixel needs no shift */

    afe_pulse_at_start(plan, "SH", 0, AFE_NS(1500));
    afe_sequence_add(&plan->pixels,
                     (afe_clock_event){reset_ps, shifted, .high = phase_2, .low = phase_1});
    afe_sequence_add(&plan->pixels,
                     (afe_clock_event){video_ps, shifted, .high = phase_1, .low = phase_2});
    afe_pulse_each_pixel(plan, "RS", reset_ps, afe_reset_end_ps(plan));
    afe_pulse_each_pixel(plan, "CP", reset_ps, 2 * afe_reset_end_ps(plan) - reset_ps);
    afe_keep_order(plan, "cp-to-sample", AFE_AS_FALLS(afe_sensor_pin(plan, "CP")), AFE_AS_SAMPLED,
                   0);
    afe_keep_clear(plan, "phases", phase_1 | afe_sensor_pin(plan, "PHI2"),
                   AFE_AS_FALLS(afe_sensor_pin(plan, "RS")));
}

const afe_part_info afe_tcd1708d_info = {
    .part = &afe_tcd1708d_part,
    .analog_pins = {"OS1", "OS2"},
    .rest_high = "PHI1",
    .plan = plan_clocks,
    .top_period_ns = {66},
};
