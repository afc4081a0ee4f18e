/* Toshiba TCD1304. */
#include "catalog/catalog.h"

/* The master clock rests high between lines, which is where ICG wants it. */
static void plan_clocks(afe_plan *plan)
{
    const int64_t period_ps = plan->pixels.period_ps;

    afe_pulse_at_start(plan, "ICG", AFE_NS(4000), 0);
    afe_pulse_at_start(plan, "SH", AFE_NS(500), AFE_NS(2000));
    for (int64_t quarter = 0; quarter < 4; quarter++) {
        const int64_t fall_ps = afe_after_video_ps(plan) / 1000 * 1000 + period_ps * quarter / 4;
        afe_pulse_each_pixel(plan, "PHIM", fall_ps + period_ps / 8, fall_ps);
    }
}

const afe_part_info afe_tcd1304_info = {
    .part = &afe_tcd1304_part,
    .analog_pins = {"OS"},
    .rest_high = "PHIM ICG",
    .plan = plan_clocks,
    .top_period_ns = {1000},
};
