/* A kind of host that code is written for: what it can make, and how it is written. */
#ifndef AFEKIT_TOOLS_CLOCKS_CODE_TARGET_H
#define AFEKIT_TOOLS_CLOCKS_CODE_TARGET_H

#include "tools/clocks/design.h"
#include "tools/common/job.h"

/* All but the name may be zero. */
typedef struct afe_target {
    const char *name;
    double usual_clock_hz;
    int64_t step_ticks;
    afe_layout_choices choices;
    bool may_skip_pixels;
    bool has_one_clock; /* its usual one */
    /* The plain converter's parameters for the host's own ADC. The list ends with NULL. */
    const char *const *adc_params;
    /* A rule that is not reported, because it would judge only a figure that is assumed there. */
    const char *unjudged_rule;

    /* Adds the host's own delays and limits to the design's, or refuses its parts. */
    bool (*limit)(afe_design *design, int64_t clock_hz, afe_error *error);
    /* As in afe_plan_request. `design` has no layout yet. */
    bool (*can_make)(void *design, const afe_schedule *schedule);
    /* A step that would make the code simpler; or 0. */
    int64_t (*better_step)(const afe_schedule *schedule);
    /* Writes into the job's folder. */
    bool (*write)(const afe_design *design, afe_job *job, afe_error *error);
    /* Flags what may keep the written code from working, and the models cannot show. */
    void (*warn)(const afe_design *design, const afe_job *job, afe_findings *findings);
} afe_target;

/* For a target whose lines are all alike. */
static inline bool afe_refuse_frames(const afe_design *design, afe_error *error)
{
    return design->imager->plan.frame_pins == 0 ||
           afe_fail(error, "an area sensor's frames need logic; write a table or Verilog for it");
}

static inline int afe_conversion_pin(const afe_design *design)
{
    const afe_part_info *chip = design->setup.chip;

    return __builtin_ctzll(afe_part_pin(chip->part, chip->family->wiring.conversion_clock));
}

extern const afe_target afe_avr_target;
extern const afe_target afe_rp2040_target;
extern const afe_target afe_table_target;
extern const afe_target afe_timers_target;
extern const afe_target afe_verilog_target;

#endif
