/* TAOS TSL1401. */
#include "catalog/catalog.h"

/* tqt: the last pixel needs this long between clock 129 and SI. */
#define CHARGE_TRANSFER_PS AFE_NS(20000)

enum { RESET_CLOCKS = 18 };

/* At 8 MHz the output takes nearly the whole period to settle, so CLK rises as early as it may. */
static int64_t clock_rise_ps(const afe_plan *plan)
{
    const int64_t settling_ps = plan->sensor->settling_ps;

    if (settling_ps >= plan->pixels.period_ps)
        return afe_after_video_ps(plan);
    return afe_earlier(afe_after_video_ps(plan), plan->video_ps - settling_ps);
}

/* SI is high around the first rise of CLK. */
static void plan_clocks(afe_plan *plan)
{
    const uint64_t clock = afe_sensor_pin(plan, "CLK");
    const uint64_t si = afe_sensor_pin(plan, "SI");
    const int64_t half_ps = plan->pixels.period_ps / 2;
    const int64_t rise_ps = clock_rise_ps(plan);
    const int64_t si_rise_ps = rise_ps - half_ps / 2;

    afe_sequence_add(&plan->start,
                     (afe_clock_event){.at_ps = CHARGE_TRANSFER_PS, .periods = AFE_ONCE});
    afe_sequence_pulse(&plan->pixels, si, si_rise_ps, rise_ps + half_ps, AFE_ONCE);
    afe_pulse_each_pixel(plan, "CLK", rise_ps, rise_ps + half_ps);
    afe_keep_order(plan, "si-width", AFE_AS_RISES(clock), AFE_AS_RISES(si), AFE_NOT_AT_ONCE_PS);
    afe_keep_order(plan, "si-width", AFE_AS_FALLS(si), AFE_AS_RISES(clock), AFE_NOT_AT_ONCE_PS);
    plan->stepped_pixels = plan->clocked.count;
    plan->unexposed_ps = rise_ps - si_rise_ps + RESET_CLOCKS * plan->pixels.period_ps;
}

const afe_part_info afe_tsl1401_info = {
    .part = &afe_tsl1401_part,
    .analog_pins = {"AO"},
    .plan = plan_clocks,
    .top_period_ns = {125},
    .clocks_run_on = true,
};
