/* Toshiba TCD1304, TCD1254 and TCD1103. */
#include "catalog/catalog.h"

/*
 * The edge of the master clock that shifts a pixel out follows the sample of the pixel before. The
 * clock rests high between lines, which is where ICG wants it.
 */
static void plan_clocks(afe_plan *plan, int64_t clocks_per_pixel, bool shifts_on_rise)
{
    const uint64_t master = afe_sensor_pin(plan, "PHIM");
    const uint64_t icg = afe_sensor_pin(plan, "ICG");
    const int64_t period_ps = plan->pixels.period_ps;
    const int64_t shift_ps = afe_after_video_ps(plan) / AFE_NS(1) * AFE_NS(1);

    afe_sequence_add(&plan->start, (afe_clock_event){.periods = AFE_ONCE, .high = master});
    afe_pulse_at_start(plan, "ICG", AFE_NS(4000), 0);
    afe_pulse_at_start(plan, "SH", AFE_NS(500), AFE_NS(2000));
    for (int64_t clock = 0; clock < clocks_per_pixel; clock++) {
        const int64_t first_ps = shift_ps + period_ps * clock / clocks_per_pixel;
        const int64_t second_ps = first_ps + period_ps / clocks_per_pixel / 2;

        afe_pulse_each_pixel(plan, "PHIM", shifts_on_rise ? first_ps : second_ps,
                             shifts_on_rise ? second_ps : first_ps);
    }
    afe_keep_order(plan, "icg-phase", AFE_AS_RISES(master), AFE_AS_RISES(icg), 0);
    /* t4 may be 0, but the least skew would then move every pixel by a cycle of the clock. */
    afe_keep_order(plan, "t4", AFE_AS_RISES(icg), AFE_AS_FALLS(master), AFE_NOT_AT_ONCE_PS);
}

static void plan_tcd1304(afe_plan *plan)
{
    plan_clocks(plan, 4, false);
}

static void plan_tcd1254(afe_plan *plan)
{
    plan_clocks(plan, 2, true);
}

static void plan_tcd1103(afe_plan *plan)
{
    plan_clocks(plan, 2, false);
}

#define PINS                                                                                       \
    .analog_pins = {"OS"}, .rest_high = "PHIM ICG", .clocks_run_on = true, .shutter_pin = "SH"

const afe_part_info afe_tcd1304_info = {&afe_tcd1304_part, PINS, .plan = plan_tcd1304,
                                        .top_period_ns = {1000}};
const afe_part_info afe_tcd1254_info = {&afe_tcd1254_part, PINS, .plan = plan_tcd1254,
                                        .top_period_ns = {500}};
const afe_part_info afe_tcd1103_info = {&afe_tcd1103_part, PINS, .plan = plan_tcd1103,
                                        .top_period_ns = {500}};
