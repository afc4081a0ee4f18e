/* Toshiba TCD1708D. */
#include "catalog/catalog.h"

static void plan_clocks(afe_plan *plan)
{
    const int64_t reset_ps = afe_after_video_ps(plan);
    const int64_t video_ps = afe_after_reference_ps(plan);

    afe_pulse_at_start(plan, "SH", 0, AFE_NS(1500));
    afe_pulse_each_pixel(plan, "PHI1", video_ps, reset_ps);
    afe_pulse_each_pixel(plan, "PHI2", reset_ps, video_ps);
    afe_pulse_each_pixel(plan, "PHI2B", reset_ps, video_ps);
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
