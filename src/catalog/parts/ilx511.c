/* Sony ILX511. */
#include "catalog/catalog.h"

/* With the sample-and-hold on. The ROG timing is the datasheet's typical one. */
static void plan_clocks(afe_plan *plan)
{
    const int64_t fall_ps = afe_after_video_ps(plan);

    afe_pulse_at_start(plan, "ROG", AFE_NS(7000), AFE_NS(2000));
    afe_sequence_add(&plan->start, (afe_clock_event){.at_ps = AFE_NS(9000), .periods = AFE_ONCE});
    afe_pulse_each_pixel(plan, "CLK", fall_ps + plan->pixels.period_ps / 2, fall_ps);
}

const afe_part_info afe_ilx511_info = {
    .part = &afe_ilx511_part,
    .analog_pins = {"VOUT"},
    .rest_high = "CLK ROG",
    .plan = plan_clocks,
    .top_period_ns = {500},
};
