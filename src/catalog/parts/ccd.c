/* The generic CCDs, linear and area. */
#include "catalog/catalog.h"

static void plan_line(afe_plan *plan)
{
    afe_pulse_at_start(plan, "SH", 0, AFE_NS(500));
    afe_pulse_each_pixel(plan, "RS", afe_after_video_ps(plan), afe_reset_end_ps(plan));
    afe_pulse_each_pixel(plan, "PHI", afe_after_video_ps(plan), afe_after_reference_ps(plan));
}

static void plan_row(afe_plan *plan)
{
    plan->frame_pins = afe_sensor_pin(plan, "SG");
    afe_sequence_add(&plan->start, (afe_clock_event){.periods = AFE_ONCE, .low = plan->frame_pins});
    plan_line(plan);
}

#define LINEAR .plan = plan_line, .top_period_ns = {66}
#define AREA .plan = plan_row, .top_period_ns = {37}

const afe_part_info afe_ccd_rgb_info = {&afe_ccd_rgb_part, {"OSR", "OSG", "OSB"}, LINEAR};
const afe_part_info afe_ccd_odd_even_info = {&afe_ccd_odd_even_part, {"OS1", "OS2"}, LINEAR};
const afe_part_info afe_ccd_mono_info = {&afe_ccd_mono_part, {"OS"}, LINEAR};
const afe_part_info afe_ccd_stripe_info = {&afe_ccd_stripe_part, {"OS"}, LINEAR};
const afe_part_info afe_area_mono_info = {&afe_area_mono_part, {"OS"}, AREA};
const afe_part_info afe_area_bayer_info = {&afe_area_bayer_part, {"OS"}, AREA};
