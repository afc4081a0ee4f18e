/* The black-level loop, and the line timings that enable it: figures 5 and 14 to 20. */
#include "model/xrd9855/xrd9855.h"

/*
 * Once enabled, the loop steps its DAC after FIRST_STEP_PIXELS, then every NEXT_STEP_PIXELS. In
 * Clamp Only timing, the first RESTORE_PIXELS of the CLAMP pulse restore the DC level instead.
 */
enum { FIRST_STEP_PIXELS = 8, NEXT_STEP_PIXELS = 6, RESTORE_PIXELS = 2 };

static const afe_rule never_enabled = {
    "enablecal-low", AFE_SEVERITY_WARNING, NULL,
    "EnableCal is low in Clamp Only timing, so the loop stands still", "Tie EnableCal high."};

static void step_dac(xrd9855_chip *chip)
{
    const afe_model *model = &chip->base.model;
    const uint32_t word =
        chip->pipeline[(chip->conversions - XRD9855_LATENCY) % XRD9855_PIPELINE_SIZE];
    const unsigned code = word & XRD9855_TOP_CODE;
    const int wanted =
        chip->loop.dac + (code < chip->mode.black_code) - (code > chip->mode.black_code);

    if (!(word & AFE_VALID) || wanted < 0 || wanted > (int)model->params[XRD9855_CAL_STEPS])
        return;
    chip->loop.dac = wanted;
    afe_xrd9855_update_stage(chip);
}

void afe_xrd9855_run_loop(xrd9855_chip *chip, bool clamp, bool enable_cal)
{
    afe_model *model = &chip->base.model;
    xrd9855_loop *loop = &chip->loop;

    if (clamp && !chip->mode.manual_timing)
        loop->clamp_only = enable_cal;
    if (clamp && !enable_cal && loop->clamp_only)
        afe_flag(&model->findings, &never_enabled, model->time_ps);
    loop->clamped_pixels = clamp ? loop->clamped_pixels + 1 : 0;
    loop->unclamped_pixels = clamp ? 0 : loop->unclamped_pixels + 1;

    const bool runs =
        enable_cal && (loop->clamp_only ? loop->clamped_pixels > RESTORE_PIXELS : !clamp);
    loop->window_pixels = runs ? loop->window_pixels + 1 : 0;
    if (loop->window_pixels >= FIRST_STEP_PIXELS &&
        (loop->window_pixels - FIRST_STEP_PIXELS) % NEXT_STEP_PIXELS == 0)
        step_dac(chip);
}
