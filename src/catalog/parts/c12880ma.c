/* Hamamatsu C12880MA. */
#include "catalog/catalog.h"

/* The exposure ends with clock 52, and the next starts with the fourth after ST rises. */
enum { LOW_CLOCKS = 375, HIGH_CLOCKS = 6, UNEXPOSED_CLOCKS = LOW_CLOCKS + 4 - 52 };

/*
 * The datasheet's operation example: 375 clocks with ST low, and 6 with it high. ST stays high
 * until the next line, so a pause between lines lengthens the exposure.
 */
static void plan_clocks(afe_plan *plan)
{
    const uint64_t st = afe_sensor_pin(plan, "ST");
    const uint64_t clock = afe_sensor_pin(plan, "CLK");
    const int64_t fall_ps = afe_after_video_ps(plan);

    afe_sequence_add(&plan->start, (afe_clock_event){.periods = AFE_ONCE, .low = st});
    afe_sequence_pulse(&plan->pixels, clock, fall_ps - plan->pixels.period_ps / 2, fall_ps,
                       (afe_span){0, LOW_CLOCKS + HIGH_CLOCKS});
    afe_sequence_add(
        &plan->pixels,
        (afe_clock_event){.at_ps = fall_ps, .periods = {LOW_CLOCKS - 1, 1}, .high = st});
    afe_keep_order(plan, "st-hold", AFE_AS_RISES(clock), AFE_AS_MOVES(st), 0);
    afe_keep_order(plan, "st-setup", AFE_AS_MOVES(st), AFE_AS_RISES(clock), AFE_NOT_AT_ONCE_PS);
    plan->stepped_pixels = LOW_CLOCKS + HIGH_CLOCKS;
    plan->unexposed_ps = UNEXPOSED_CLOCKS * plan->pixels.period_ps;
}

const afe_part_info afe_c12880ma_info = {
    .part = &afe_c12880ma_part,
    .analog_pins = {"Video"},
    .rest_high = "ST",
    .plan = plan_clocks,
    .top_period_ns = {200},
    .needs_level_shift = true,
    .clocks_run_on = true,
};
