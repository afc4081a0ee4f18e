/* Rohm LSH3008-CA10A. */
#include "catalog/catalog.h"

/* With the 334 us of reading at 8 MHz, a line takes about the datasheet's 1.05 ms. */
#define LED_PS AFE_NS(700000)

/* One LED is lit, and then its line is read. SP is high from clock 1's rise to clock 2's. */
static void plan_clocks(afe_plan *plan)
{
    static const char *const leds[] = {"RGND", "GGND", "BGND"};
    const uint64_t clock = afe_sensor_pin(plan, "CLK");
    const uint64_t sp = afe_sensor_pin(plan, "SP");
    const int64_t period_ps = plan->pixels.period_ps;
    const int64_t rise_ps = afe_after_video_ps(plan);

    for (size_t colour = 0; colour < AFE_COUNT(leds); colour++) {
        const uint64_t led = afe_sensor_pin(plan, leds[colour]);
        plan->colour_pins[colour] |= led;
        afe_sequence_add(&plan->start,
                         (afe_clock_event){.at_ps = LED_PS, .periods = AFE_ONCE, .high = led});
    }
    afe_sequence_pulse(&plan->pixels, sp, rise_ps, rise_ps + period_ps, AFE_ONCE);
    afe_pulse_each_pixel(plan, "CLK", rise_ps, rise_ps + period_ps / 2);
    afe_keep_order(plan, "sp-width", AFE_AS_FALLS(clock), AFE_AS_RISES(sp), AFE_NOT_AT_ONCE_PS);
    afe_keep_order(plan, "sp-width", AFE_AS_FALLS(sp), AFE_AS_FALLS(clock), AFE_NOT_AT_ONCE_PS);
    plan->stepped_pixels = 1;
}

const afe_part_info afe_lsh3008_info = {
    .part = &afe_lsh3008_part,
    .analog_pins = {"AO"},
    .rest_high = "RGND GGND BGND",
    .plan = plan_clocks,
    .top_period_ns = {125},
    .needs_level_shift = true,
};
