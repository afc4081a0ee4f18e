/* TAOS TSL1401. */
#include "catalog/catalog.h"

/* tqt: the last pixel needs this long between clock 129 and SI. */
#define CHARGE_TRANSFER_PS AFE_NS(20000)

/* At 8 MHz the output takes nearly the whole period to settle, so CLK rises as early as it may. */
static int64_t clock_rise_ps(const afe_plan *plan)
{
    const int64_t settling_ps = plan->sensor->settling_ps;

    if (settling_ps >= plan->pixels.period_ps)
        return afe_after_video_ps(plan);
    return afe_earlier(afe_after_video_ps(plan), plan->video_ps - settling_ps);
}

static void plan_clocks(afe_plan *plan)
{
    const uint64_t si = afe_sensor_pin(plan, "SI");
    const int64_t rise_ps = clock_rise_ps(plan);
    const int64_t fall_ps = rise_ps + plan->pixels.period_ps / 2;

    /* The line engine plays only the start of a line, so SI has to fall there too. */
    afe_pulse_at_start(plan, "SI", CHARGE_TRANSFER_PS, 0);
    afe_sequence_add(&plan->pixels,
                     (afe_clock_event){.at_ps = fall_ps, .periods = AFE_ONCE, .low = si});
    afe_pulse_each_pixel(plan, "CLK", rise_ps, fall_ps);
}

const afe_part_info afe_tsl1401_info = {
    .part = &afe_tsl1401_part,
    .analog_pins = {"AO"},
    .plan = plan_clocks,
    .top_period_ns = {125},
};
