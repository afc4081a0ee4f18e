/*
 * The HT82V24's WM mode, in which VSMP marks a pixel and ADCCLK times all else. The datasheet's
 * text gives no timing; docs/chips/ht82v24.md says where each choice here comes from.
 *
 *     ADCCLK    _/'\_/'\_/'\_/'\_/'\_/'\_/'\_     (three channels, VDEL 0, CDSREF 1)
 *     VSMP     /'''\___________________/'''\_
 *     phase      0   1   2   3   4   5   0
 *                video         reference
 */
#include "model/adi/adi.h"

#define CLOCKS_PER_SAMPLE 2
#define NO_SLOT 3 /* a slot past the last channel, which gives an undefined code */

static void adcclk_rises(adi_chip *chip)
{
    adi_wm_state *wm = &chip->wm;
    const unsigned channels = chip->mode.channel_count;
    const unsigned clocks = CLOCKS_PER_SAMPLE * (channels > 0 ? channels : 1);

    wm->phase = wm->running && wm->phase + 1 < clocks ? wm->phase + 1 : 0;
    wm->running = true;
    if (wm->video_due & 1U) {
        wm->phase = 0;
        wm->has_sampled = true;
        wm->reference_due |= 1U << ((int)clocks / 2 + chip->mode.wm.reset_shift);
        afe_adi_count_pixel(chip, CLOCKS_PER_SAMPLE * channels);
        afe_adi_open_switch(chip, &chip->video);
    }
    wm->clamping = chip->mode.cds && (wm->reference_due & 1U);
    wm->video_due >>= 1;
    wm->reference_due >>= 1;
    chip->pixel_clocks++;

    /* Each switch tracks its input for the half cycle before it opens. */
    if (wm->clamping)
        chip->reference.closed_ps = chip->base.model.time_ps;
    if (wm->phase % CLOCKS_PER_SAMPLE == 0)
        afe_adi_next_code(chip);
    afe_adi_drive_code(chip, wm->phase % CLOCKS_PER_SAMPLE * 8);
}

static void adcclk_falls(adi_chip *chip)
{
    const unsigned phase = chip->wm.phase;

    chip->video.closed_ps = chip->base.model.time_ps;
    if (chip->wm.clamping)
        afe_adi_open_switch(chip, &chip->reference);
    if (phase % CLOCKS_PER_SAMPLE == 1)
        afe_adi_convert_slot(chip, chip->wm.has_sampled ? phase / CLOCKS_PER_SAMPLE : NO_SLOT);
    if (chip->mode.wm.nibbles)
        afe_adi_drive_code(chip, phase % CLOCKS_PER_SAMPLE * 8 + 4);
}

void afe_adi_follow_wm_clocks(adi_chip *chip, afe_events edges)
{
    const adi_wm_mode *mode = &chip->mode.wm;

    if (edges & AFE_RISE(ADI_ADCCLK))
        adcclk_rises(chip);
    if (edges & AFE_FALL(ADI_ADCCLK))
        adcclk_falls(chip);
    if (edges & (mode->vsmp_rising ? AFE_RISE(ADI_CDSCLK1) : AFE_FALL(ADI_CDSCLK1)))
        chip->wm.video_due |= 1U << mode->vsmp_delay;
}
