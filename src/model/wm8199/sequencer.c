/*
 * The timing control block, which decides at each rising edge of MCLK what to sample: figures 6,
 * 12, 13 and 21.
 *
 *     MCLK    _/'\_/'\_/'\_/'\_/'\_/'\_/'\_/'\_     (CDSREF 01)
 *     VSMP   /'''\___________________/'''\_____
 *                  ^ video     ^ reference ^ video
 */
#include "model/wm8199/wm8199.h"

/* MCLK periods in a pixel, table 5. From the usual count up, any even one will do. */
enum { MODE4_CLOCKS = 2, MODE3_CLOCKS = 3, USUAL_CLOCKS = 6 };

static const afe_rule wrong_ratio = {
    "clocks-per-pixel", AFE_SEVERITY_ERROR, "clocks",
    "the MCLK periods in a pixel do not fit the mode",
    "Give 6, 8 or a higher even number. One channel may have 3, and with MODE4 set it needs 2."};
static const afe_rule late_reference = {"cdsref", AFE_SEVERITY_ERROR, NULL,
                                        "with three clocks a pixel, the reference comes too late",
                                        "Clear CDSREF, bits 5 and 4 of setup register 3."};
static const afe_rule wide_pulse = {
    "vsmp-width", AFE_SEVERITY_WARNING, NULL, "VSMP is high at more than one rising edge of MCLK",
    "Make the pulse one MCLK period long, or set VSMPDET so that only its edge counts."};

/* The level that a rising MCLK takes. A pin that moves in the same instant moves too late. */
static bool level_before(const afe_model *model, afe_events edges, unsigned pin)
{
    return afe_is_high(model, pin) != ((edges & AFE_EDGE(pin)) != 0);
}

/* One long pixel is a pause between lines. The same count twice running is the clock generator. */
static void check_ratio(wm8199_chip *chip)
{
    afe_model *model = &chip->base.model;
    const wm8199_mode *mode = &chip->mode;
    const uint64_t clocks = chip->sequencer.pixel_clocks;
    const bool is_mono = mode->route_count == 1;
    const unsigned usual = mode->mode4 ? MODE4_CLOCKS : USUAL_CLOCKS;
    const bool is_mode3 = is_mono && !mode->mode4 && clocks == MODE3_CLOCKS;
    const bool fits = clocks == usual || (!mode->mode4 && clocks > usual && clocks % 2 == 0);

    if (is_mode3 && mode->cds && mode->reference_clock >= MODE3_CLOCKS)
        afe_flag(&model->findings, &late_reference, model->time_ps);
    if (clocks != 0 && !fits && !is_mode3 &&
        (clocks < usual || clocks == chip->sequencer.earlier_pixel_clocks))
        afe_flag_value(&model->findings, &wrong_ratio, model->time_ps, (double)clocks, usual);
}

static void start_pixel(wm8199_chip *chip)
{
    wm8199_sequencer *s = &chip->sequencer;
    const wm8199_mode *mode = &chip->mode;

    check_ratio(chip);
    s->reference_due |= 1U << mode->reference_clock;
    if (mode->auto_cycles ? mode->always_clamps : s->saw_rlc)
        s->clamp_due |= 1U << mode->reference_clock;
    afe_wm8199_take_video(chip, mode->route_count == 1 && !mode->mode4 &&
                                    s->pixel_clocks == MODE3_CLOCKS);
    s->earlier_pixel_clocks = s->pixel_clocks;
    s->pixel_clocks = 0;
}

static void look_at_vsmp(wm8199_chip *chip, bool vsmp)
{
    wm8199_sequencer *s = &chip->sequencer;
    const wm8199_mode *mode = &chip->mode;

    if (mode->detects_edge) {
        if (s->has_clocked && vsmp != s->saw_vsmp && vsmp == mode->rising_edge)
            s->video_due |= 1U << (1 + mode->vsmp_delay);
    } else if (s->saw_vsmp && !vsmp) {
        s->video_due |= 1U;
    } else if (s->saw_vsmp && s->pixel_clocks > 0) {
        afe_flag(&chip->base.model.findings, &wide_pulse, chip->base.model.time_ps);
    }
}

static void mclk_rises(wm8199_chip *chip, afe_events edges)
{
    const afe_model *model = &chip->base.model;
    wm8199_sequencer *s = &chip->sequencer;
    const bool vsmp = level_before(model, edges, WM8199_VSMP);
    const bool rlc = level_before(model, edges, WM8199_RLC);

    look_at_vsmp(chip, vsmp);
    if (chip->mode.auto_cycles && rlc && !s->saw_rlc)
        afe_wm8199_next_colour(chip);
    if (s->reference_due & 1U)
        afe_wm8199_take_reference(chip, (s->clamp_due & 1U) ? model->time_ps - s->rose_ps : 0);
    if (s->video_due & 1U)
        start_pixel(chip);

    s->pixel_clocks += s->pixel_clocks > 0 || (s->video_due & 1U);
    s->video_due >>= 1;
    s->reference_due >>= 1;
    s->clamp_due >>= 1;
    s->saw_vsmp = vsmp;
    s->saw_rlc = rlc;
    s->has_clocked = true;
    s->rose_ps = model->time_ps;
}

afe_events afe_wm8199_follow_clocks(wm8199_chip *chip, afe_events edges)
{
    const wm8199_mode *mode = &chip->mode;
    const afe_events detected = mode->rising_edge ? AFE_RISE(WM8199_VSMP) : AFE_FALL(WM8199_VSMP);
    const afe_events watched = mode->detects_edge ? detected : AFE_EDGE(WM8199_VSMP);

    if (edges & AFE_RISE(WM8199_MCLK))
        mclk_rises(chip, edges);
    if (edges & AFE_EDGE(WM8199_MCLK))
        afe_wm8199_put_out(chip, (edges & AFE_FALL(WM8199_MCLK)) != 0);
    return ((edges & watched) ? WM8199_VSMP_MOVES : 0) |
           (mode->auto_cycles && (edges & AFE_EDGE(WM8199_RLC)) ? WM8199_ACYC_MOVES : 0);
}
