/* The generic contact image sensor, with an LED for each colour. */
#include "catalog/catalog.h"

#define START_PULSE_PS AFE_NS(500)

static void plan_clocks(afe_plan *plan)
{
    static const char *const leds[] = {"LEDR", "LEDG", "LEDB"};
    const int64_t shift_ps = afe_after_video_ps(plan);

    for (size_t colour = 0; colour < AFE_COUNT(leds); colour++) {
        const uint64_t led = afe_sensor_pin(plan, leds[colour]);
        plan->colour_pins[colour] |= led;
        afe_sequence_add(&plan->start, (afe_clock_event){.periods = AFE_ONCE, .low = led});
    }
    afe_pulse_at_start(plan, "SP", START_PULSE_PS / 2, START_PULSE_PS);
    afe_pulse_each_pixel(plan, "CLK", shift_ps, shift_ps + plan->pixels.period_ps / 2);
}

const afe_part_info afe_cis_info = {
    .part = &afe_cis_part,
    .analog_pins = {"VOUT"},
    .plan = plan_clocks,
    .top_period_ns = {66},
};
