/* The multiplexer, the ADC and its pipeline: figure 11. */
#include "model/adi/adi.h"

#define AMPLIFIER_SETTLING_PS AFE_NS(30) /* tC2ADF */

static const afe_rule wrong_clock_count = {
    "clocks-per-pixel", AFE_SEVERITY_ERROR, "clocks",
    "the ADCCLK cycles in a pixel do not fit the channel count",
    "Give each channel one ADCCLK cycle, or program the count that the clocks were made for."};
static const afe_rule extra_clock = {
    "clocks-per-pixel", AFE_SEVERITY_WARNING, "clocks",
    "an extra ADCCLK cycle converts the same pixel again",
    "Have the host skip the repeated code, or program the channel count that the clocks were made "
    "for."};

static float amplifier_input(const adi_chip *chip, unsigned channel)
{
    return adi_settle(chip->earlier_signal_v[channel], chip->signal_v[channel],
                      chip->base.model.time_ps - chip->signal_since_ps, AMPLIFIER_SETTLING_PS);
}

static inline adi_conversion start_conversion(adi_chip *chip, unsigned slot, uint32_t number)
{
    const unsigned channel = chip->mode.sequence[slot];

    if (slot >= chip->mode.channel_count)
        return (adi_conversion){0};
    const float level = afe_variation_level(&chip->variation, &chip->stages[channel],
                                            amplifier_input(chip, channel), number);
    afe_observe(&chip->base.model, .what = AFE_OBSERVED_CONVERSION, .number = number,
                .channel = channel, .slot = slot,
                .is_unsynchronized =
                    chip->mode.channel_count > 1 && !chip->mux_has_reset && !chip->mode.wm.on);
    return (adi_conversion){level, ADI_PENDING};
}

static inline void finish_conversion(const adi_chip *chip, adi_conversion *conversion)
{
    if (conversion->word == ADI_PENDING)
        conversion->word = AFE_VALID | afe_variation_code(&chip->variation, conversion->level);
}

/*
 * A conversion is a long chain of arithmetic. So none is finished until one is needed, and then all
 * are, which lets the processor overlap them.
 */
static adi_code leave_pipeline(adi_chip *chip)
{
    const uint32_t number = chip->conversions - chip->latency;
    const adi_conversion *oldest = &chip->pipeline[number % ADI_PIPELINE_SIZE];

    if (oldest->word == ADI_PENDING) {
        for (uint32_t later = number; later != chip->conversions; later++)
            finish_conversion(chip, &chip->pipeline[later % ADI_PIPELINE_SIZE]);
    }
    return (adi_code){oldest->word, number};
}

adi_code afe_adi_convert_slot(adi_chip *chip, unsigned slot)
{
    const uint32_t number = chip->conversions++;
    adi_conversion conversion = start_conversion(chip, slot, number);

    finish_conversion(chip, &conversion);
    return (adi_code){conversion.word, number};
}

void afe_adi_report_word(const adi_chip *chip, adi_code code, unsigned shift, int64_t due_ps)
{
    const unsigned bits = chip->mode.wm.nibbles ? 4 : 8;

    afe_observe(&chip->base.model, .what = AFE_OBSERVED_WORD, .time_ps = due_ps,
                .number = code.number, .bits = bits, .shift = 8 - bits, .is_first = shift == 0,
                .is_last = chip->mode.one_byte || shift + bits == 16,
                .is_valid = code.word & AFE_VALID);
}

/*
 * Checks the ADCCLK count of the pixel that has ended. One wrong count may be a pause between
 * lines, so it takes the same count twice in a row. With one channel the multiplexer stands still,
 * so extra clocks spoil no code. They do shift the line for a host that counts clocks, and a single
 * one is too few to be a pause.
 */
static void check_clock_count(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    const unsigned clocks = chip->pixel_clocks;
    const unsigned channels = chip->mode.channel_count;
    const bool is_suspect = clocks == chip->earlier_pixel_clocks || (channels == 1 && clocks == 2);

    /* The clocks before the first pixel belong to none. */
    if (chip->mux_has_reset && clocks != 0 && channels != 0 && clocks != channels && is_suspect)
        afe_flag_value(&model->findings, channels == 1 ? &extra_clock : &wrong_clock_count,
                       model->time_ps, clocks, channels);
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

void afe_adi_adcclk_rises(adi_chip *chip)
{
    chip->adcclk_rose_ps = chip->base.model.time_ps;
    chip->slot =
        chip->mux_reset_pending || chip->slot + 1 >= chip->mode.channel_count ? 0 : chip->slot + 1;
    chip->first_in_pixel = chip->mux_reset_pending;
    chip->mux_has_reset |= chip->mux_reset_pending;
    chip->mux_reset_pending = false;
    chip->pixel_clocks++;

    chip->output = leave_pipeline(chip);
    afe_adi_drive_code(chip, chip->output, 0);
}

afe_events afe_adi_adcclk_falls(adi_chip *chip)
{
    update_speed_mode(chip);

    const uint32_t number = chip->conversions++;
    chip->pipeline[number % ADI_PIPELINE_SIZE] = start_conversion(chip, chip->slot, number);
    if (!chip->mode.one_byte)
        afe_adi_drive_code(chip, chip->output, 8);
    return chip->first_in_pixel ? ADI_FIRST_SAMPLE : 0;
}

void afe_adi_begin_pixel(adi_chip *chip)
{
    afe_adi_check_mode(chip);
    check_clock_count(chip);
    chip->mux_reset_pending = true;
}
