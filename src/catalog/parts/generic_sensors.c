#include "catalog/catalog.h"

#define START_PULSE_PS AFE_NS(500)

static void pulse_once(afe_plan *plan, const char *pin, int64_t rise_ps, int64_t fall_ps)
{
    afe_sequence_pulse(&plan->start, afe_sensor_pin(plan, pin), rise_ps, fall_ps, AFE_ONCE);
}

static void pulse_each_pixel(afe_plan *plan, const char *pin, int64_t rise_ps, int64_t fall_ps)
{
    afe_sequence_pulse(&plan->pixels, afe_sensor_pin(plan, pin), rise_ps, fall_ps, plan->clocked);
}

static int64_t reset_end_ps(const afe_plan *plan)
{
    return afe_after_video_ps(plan) + (plan->reference_ps - afe_after_video_ps(plan)) / 4;
}

void afe_plan_ccd(afe_plan *plan)
{
    plan->frame_pins = afe_sensor_pin(plan, "SG");
    afe_sequence_add(&plan->start, (afe_clock_event){.periods = AFE_ONCE, .low = plan->frame_pins});
    pulse_once(plan, "SH", 0, START_PULSE_PS);
    pulse_each_pixel(plan, "RS", afe_after_video_ps(plan), reset_end_ps(plan));
    pulse_each_pixel(plan, "PHI", afe_after_video_ps(plan), afe_after_reference_ps(plan));
}

void afe_plan_cis(afe_plan *plan)
{
    static const char *const leds[] = {"LEDR", "LEDG", "LEDB"};
    const int64_t shift_ps = afe_after_video_ps(plan);

    for (size_t colour = 0; colour < AFE_COUNT(leds); colour++) {
        const uint64_t led = afe_sensor_pin(plan, leds[colour]);
        plan->colour_pins[colour] |= led;
        afe_sequence_add(&plan->start, (afe_clock_event){.periods = AFE_ONCE, .low = led});
    }
    pulse_once(plan, "SP", START_PULSE_PS / 2, START_PULSE_PS);
    pulse_each_pixel(plan, "CLK", shift_ps, shift_ps + plan->pixels.period_ps / 2);
}

/* The master clock rests high between lines, which is where ICG wants it. */
void afe_plan_tcd1304(afe_plan *plan)
{
    const int64_t period_ps = plan->pixels.period_ps;

    pulse_once(plan, "ICG", AFE_NS(4000), 0);
    pulse_once(plan, "SH", AFE_NS(500), AFE_NS(2000));
    for (int64_t quarter = 0; quarter < 4; quarter++) {
        const int64_t fall_ps = afe_after_video_ps(plan) / 1000 * 1000 + period_ps * quarter / 4;
        pulse_each_pixel(plan, "PHIM", fall_ps + period_ps / 8, fall_ps);
    }
}

/* With the sample-and-hold on. The ROG timing is the datasheet's typical one. */
void afe_plan_ilx511(afe_plan *plan)
{
    const int64_t fall_ps = afe_after_video_ps(plan);

    pulse_once(plan, "ROG", AFE_NS(7000), AFE_NS(2000));
    afe_sequence_add(&plan->start, (afe_clock_event){.at_ps = AFE_NS(9000), .periods = AFE_ONCE});
    pulse_each_pixel(plan, "CLK", fall_ps + plan->pixels.period_ps / 2, fall_ps);
}

void afe_plan_tcd1708d(afe_plan *plan)
{
    const int64_t reset_ps = afe_after_video_ps(plan);
    const int64_t video_ps = afe_after_reference_ps(plan);

    pulse_once(plan, "SH", 0, AFE_NS(1500));
    pulse_each_pixel(plan, "PHI1", video_ps, reset_ps);
    pulse_each_pixel(plan, "PHI2", reset_ps, video_ps);
    pulse_each_pixel(plan, "PHI2B", reset_ps, video_ps);
    pulse_each_pixel(plan, "RS", reset_ps, reset_end_ps(plan));
    pulse_each_pixel(plan, "CP", reset_ps, 2 * reset_end_ps(plan) - reset_ps);
}
