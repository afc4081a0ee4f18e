/* Toshiba TCD2905D. */
#include "catalog/catalog.h"

#define MIN_RESET_PS AFE_NS(15) /* t9 */

/* 1200 dpi, in line clamp mode. The SH timing is the datasheet's typical one. */
static void plan_clocks(afe_plan *plan)
{
    const uint64_t phase_1 = afe_sensor_pin(plan, "PHI1A");
    const uint64_t phase_2 = afe_sensor_pin(plan, "PHI2A");
    const int64_t reset_ps = afe_after_video_ps(plan);
    const int64_t reset_end_ps = afe_reset_end_ps(plan);
    const afe_span shifted = {1, plan->clocked.count - 1}; /* the first pixel needs no shift */

    afe_sequence_add(&plan->start,
                     (afe_clock_event){.periods = AFE_ONCE, .high = phase_1, .low = phase_2});
    afe_pulse_at_start(plan, "SH", AFE_NS(1000), AFE_NS(6000));
    afe_pulse_at_start(plan, "CP", AFE_NS(6000), AFE_NS(1000));
    afe_pulse_each_pixel(
        plan, "RS", reset_end_ps - reset_ps > MIN_RESET_PS ? reset_end_ps : reset_ps + MIN_RESET_PS,
        reset_ps);
    afe_sequence_add(&plan->pixels, (afe_clock_event){.at_ps = afe_after_reference_ps(plan),
                                                      .periods = shifted,
                                                      .toggle = phase_1 | phase_2});
    afe_keep_clear(plan, "phases", phase_1 | phase_2, AFE_AS_RISES(afe_sensor_pin(plan, "RS")));
}

const afe_part_info afe_tcd2905d_info = {
    .part = &afe_tcd2905d_part,
    .analog_pins = {"OS3", "OS2", "OS1"}, /* red, green, blue */
    .rest_high = "PHI1A RS CP SW",
    .plan = plan_clocks,
    .top_period_ns = {100},
};
