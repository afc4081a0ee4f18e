/* Each edge comes just after the chip has sampled, which leaves the most time to settle. */
#include "rig/catalog.h"

#define START_PULSE_PS AFE_NS(500)

static int64_t guard_ps(const afe_plan *plan)
{
    return (plan->video_ps - plan->reference_ps) / 8;
}

void afe_plan_ccd(afe_plan *plan)
{
    const int64_t reset_ps = plan->video_ps - plan->pixels.period_ps + guard_ps(plan);
    const int64_t reset_width_ps = (plan->reference_ps - reset_ps) / 4;

    afe_sequence_pulse(&plan->start, afe_sensor_pin(plan, "SH"), 0, START_PULSE_PS, AFE_ONCE);
    afe_sequence_pulse(&plan->pixels, afe_sensor_pin(plan, "RS"), reset_ps,
                       reset_ps + reset_width_ps, plan->clocked);
    afe_sequence_pulse(&plan->pixels, afe_sensor_pin(plan, "PHI"), reset_ps,
                       plan->reference_ps + guard_ps(plan), plan->clocked);
}

void afe_plan_cis(afe_plan *plan)
{
    static const char *const leds[] = {"LEDR", "LEDG", "LEDB"};
    const int64_t period_ps = plan->pixels.period_ps;
    const int64_t shift_ps = plan->video_ps - period_ps + guard_ps(plan);
    uint64_t all_leds = 0;

    for (size_t colour = 0; colour < AFE_COUNT(leds); colour++) {
        plan->lamps[colour] = afe_sensor_pin(plan, leds[colour]);
        all_leds |= plan->lamps[colour];
    }
    afe_sequence_add(&plan->start, (afe_cue){.periods = AFE_ONCE, .low = all_leds});
    afe_sequence_pulse(&plan->start, afe_sensor_pin(plan, "SP"), START_PULSE_PS / 2, START_PULSE_PS,
                       AFE_ONCE);
    afe_sequence_pulse(&plan->pixels, afe_sensor_pin(plan, "CLK"), shift_ps,
                       shift_ps + period_ps / 2, plan->clocked);
}
