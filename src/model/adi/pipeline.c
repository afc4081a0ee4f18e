/* The multiplexer, the ADC and its pipeline: figure 11. */
#include "model/adi/adi.h"

static const afe_rule wrong_clock_count = {
    "clocks-per-pixel", AFE_SEVERITY_ERROR, "clocks",
    "the ADCCLK cycles in a pixel do not fit the channel count",
    "Give each channel one ADCCLK cycle (two in WM mode), or program the count that the clocks "
    "were made for."};

void afe_adi_convert_slot(adi_chip *chip, unsigned slot)
{
    const unsigned channel = chip->mode.sequence[slot % 3];
    uint32_t code = 0;

    if (!chip->audited)
        afe_adi_audit(&chip->base.model);
    if (slot < chip->mode.channel_count) {
        code = AFE_VALID | afe_variation_convert(&chip->variation, &chip->stages[channel],
                                                 afe_adi_amplifier_input(chip, channel),
                                                 chip->conversions);
        afe_observe(&chip->base.model, .what = AFE_OBSERVED_CONVERSION, .number = chip->conversions,
                    .channel = channel, .slot = slot,
                    .is_unsynchronized =
                        chip->mode.channel_count > 1 && !chip->mux_has_reset && !chip->mode.wm.on);
    }
    chip->pipeline[chip->conversions++ % ADI_PIPELINE_SIZE] = code;
}

void afe_adi_next_code(adi_chip *chip)
{
    const uint32_t latency =
        (uint32_t)chip->base.model.params[ADI_LATENCY] + chip->mode.wm.extra_latency;

    chip->output_number = chip->conversions - latency;
    chip->output_code = chip->pipeline[chip->output_number % ADI_PIPELINE_SIZE];
}

/* Skips the code's top `shift` bits, and puts the next eight on the bus after the output delay. */
void afe_adi_drive_code(adi_chip *chip, unsigned shift)
{
    const int64_t due_ps = chip->base.model.time_ps + chip->output_delay_ps;
    const unsigned bits = chip->mode.wm.nibbles ? 4 : 8;

    afe_delayed_set(&chip->data, due_ps,
                    (chip->output_code & AFE_VALID) | (chip->output_code << shift >> 8 & 0xFFU));
    afe_observe(&chip->base.model, .what = AFE_OBSERVED_WORD, .time_ps = due_ps,
                .number = chip->output_number, .bits = bits, .shift = 8 - bits,
                .is_first = shift == 0, .is_last = chip->mode.one_byte || shift + bits == 16,
                .is_valid = chip->output_code & AFE_VALID);
}

/*
 * Checks the ADCCLK count of the pixel that has ended. One wrong count may be a pause between
 * lines, so only the same wrong count twice in a row is reported.
 */
void afe_adi_count_pixel(adi_chip *chip, unsigned expected_clocks)
{
    afe_model *model = &chip->base.model;
    const unsigned clocks = chip->pixel_clocks;

    if (clocks != 0 && expected_clocks != 0 && clocks != expected_clocks &&
        clocks == chip->earlier_pixel_clocks)
        afe_flag_value(&model->findings, &wrong_clock_count, model->time_ps, clocks,
                       expected_clocks);
    chip->earlier_pixel_clocks = clocks;
    chip->pixel_clocks = 0;
}

static void update_speed_mode(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    const bool fast = chip->adcclk_rose_ps > model->time_ps - chip->variant->rated_pulse_ps;
    if (fast == ((chip->mode_flags & ADI_OVER_RATED_SPEED) != 0))
        return;
    chip->mode_flags ^= ADI_AT_RATED_SPEED | ADI_OVER_RATED_SPEED;
    afe_timing_set_modes(&model->timing, chip->mode_flags);
}

static void adcclk_rises(adi_chip *chip)
{
    chip->adcclk_rose_ps = chip->base.model.time_ps;
    chip->slot =
        chip->mux_reset_pending || chip->slot + 1 >= chip->mode.channel_count ? 0 : chip->slot + 1;
    chip->first_in_pixel = chip->mux_reset_pending;
    chip->mux_has_reset |= chip->mux_reset_pending;
    chip->mux_reset_pending = false;
    chip->pixel_clocks++;

    afe_adi_next_code(chip);
    afe_adi_drive_code(chip, 0);
}

static afe_events adcclk_falls(adi_chip *chip)
{
    update_speed_mode(chip);
    afe_adi_convert_slot(chip, chip->slot);
    if (!chip->mode.one_byte)
        afe_adi_drive_code(chip, 8);
    return chip->first_in_pixel ? ADI_FIRST_SAMPLE : 0;
}

afe_events afe_adi_follow_clocks(adi_chip *chip, afe_events edges)
{
    afe_events derived = 0;

    if (edges & ~AFE_EDGE(ADI_ADCCLK))
        afe_adi_sampler_step(chip, edges);
    if (edges & AFE_RISE(ADI_ADCCLK))
        adcclk_rises(chip);
    if (edges & AFE_FALL(ADI_ADCCLK))
        derived = adcclk_falls(chip);
    if (edges & AFE_RISE(ADI_CDSCLK2)) {
        afe_adi_count_pixel(chip, chip->mode.channel_count);
        chip->mux_reset_pending = true;
    }
    return derived;
}
