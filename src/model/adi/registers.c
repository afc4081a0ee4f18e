/* What the registers mean: tables I to V. */
#include "model/adi/adi.h"

#include <stdio.h>

enum { CONFIG = 0, MUX = 1, GAIN = 2, OFFSET = 5 };

enum {
    CONFIG_THREE_CHANNELS = 1 << 5,
    CONFIG_CDS = 1 << 4,
    CONFIG_CLAMP_4V = 1 << 3,
    CONFIG_POWER_DOWN = 1 << 2,
    CONFIG_ONE_BYTE = 1 << 0,
    MUX_RED_FIRST = 1 << 7,
    MUX_RED = 1 << 6,
    GAIN_CODE = 0x03F,
    OFFSET_SIGN = 0x100,
    OFFSET_MAGNITUDE = 0x0FF
};

#define TOP_GAIN 6.0
#define CODES 65536.0
#define INTERNAL_VREF_V 2.0
#define INPUT_CAPACITANCE_F 10e-12

const char *const afe_adi_register_names[8] = {
    "config",    "mux",        "red_gain",     "green_gain",
    "blue_gain", "red_offset", "green_offset", "blue_offset",
};

static const afe_rule config_zero = {"must-be-0", AFE_SEVERITY_ERROR, NULL,
                                     "a reserved bit of the configuration register is set",
                                     "Clear it; the word may have been meant for another chip."};
static const afe_rule mux_zero = {"must-be-0", AFE_SEVERITY_ERROR, NULL,
                                  "a reserved bit of the MUX register is set",
                                  "Clear D8 and D3 to D0."};
static const afe_rule gain_zero = {"must-be-0", AFE_SEVERITY_ERROR, NULL,
                                   "a reserved bit of a gain register is set",
                                   "Keep the gain code between 0 and 63."};
static const afe_rule no_channel = {"channel-select", AFE_SEVERITY_ERROR, NULL,
                                    "the MUX register selects no channel, or all three",
                                    "Set one or two of D6 to D4, or turn 3-channel mode on."};

static adi_mode decode_mode(const adi_chip *chip)
{
    const adi_variant *variant = chip->variant;
    const unsigned config = chip->base.registers[CONFIG];
    const unsigned mux = chip->base.registers[MUX];
    const bool all_three = (config & CONFIG_THREE_CHANNELS) != 0;
    adi_mode mode = {
        .cds = (config & CONFIG_CDS) != 0,
        .one_byte = (config & CONFIG_ONE_BYTE) != 0,
        .power_down = (config & CONFIG_POWER_DOWN) != 0,
        .external_reference = (~config & variant->internal_reference_bit) != 0,
        .range_v = variant->range_v[(config & variant->range_bit) != 0],
        .clamp_v = (config & CONFIG_CLAMP_4V) ? 4.0 : 3.0,
    };

    if (mode.external_reference)
        mode.range_v *= chip->base.model.params[ADI_EXTERNAL_VREF] / INTERNAL_VREF_V;
    for (unsigned i = 0; i < 3; i++) {
        const unsigned channel = (mux & MUX_RED_FIRST) ? i : 2 - i;
        if (all_three || (mux & (unsigned)MUX_RED >> channel))
            mode.sequence[mode.channel_count++] = channel;
    }
    if (!all_three && mode.channel_count == 3)
        mode.channel_count = 0;
    return mode;
}

static double gain_of(const adi_chip *chip, unsigned channel)
{
    const unsigned code = chip->base.registers[GAIN + channel] & GAIN_CODE;
    return TOP_GAIN / (1 + chip->variant->gain_k * (63 - code) / 63);
}

static double offset_of(const adi_chip *chip, unsigned channel)
{
    const unsigned word = chip->base.registers[OFFSET + channel];
    const int magnitude = (int)(word & OFFSET_MAGNITUDE);
    return ((word & OFFSET_SIGN) ? -magnitude : magnitude) * 0.3 / 255;
}

static afe_stage ideal_stage(const adi_chip *chip, unsigned channel)
{
    const double codes_per_volt = gain_of(chip, channel) * CODES / chip->mode.range_v;
    return (afe_stage){.codes_per_volt = (float)codes_per_volt,
                       .offset_codes = (float)(codes_per_volt * offset_of(chip, channel))};
}

static afe_stage real_stage(const adi_chip *chip, unsigned channel)
{
    const double *params = chip->base.model.params;
    const double gain = gain_of(chip, channel);
    const double adc_codes_per_volt = CODES / chip->mode.range_v;
    const double codes_per_volt = gain * (1 + chip->gain_error[channel]) * adc_codes_per_volt;
    const double offset_v = offset_of(chip, channel) + chip->input_offset_v[channel];
    const double divider =
        chip->mode.cds ? params[ADI_COUPLING] / (params[ADI_COUPLING] + INPUT_CAPACITANCE_F) : 1;

    return (afe_stage){
        .codes_per_volt = (float)(codes_per_volt * divider),
        .offset_codes =
            (float)(codes_per_volt * offset_v + adc_codes_per_volt * chip->adc_offset_v),
        .noise_codes = (float)afe_noise_at_gain(gain, TOP_GAIN, params[ADI_NOISE_MIN_GAIN],
                                                params[ADI_NOISE_MAX_GAIN]),
    };
}

static void apply(adi_chip *chip)
{
    static const unsigned channel_flags[] = {0, ADI_ONE_CHANNEL, ADI_TWO_CHANNELS | ADI_MULTIPLEXED,
                                             ADI_THREE_CHANNELS | ADI_MULTIPLEXED};
    afe_model *model = &chip->base.model;

    chip->mode = decode_mode(chip);
    chip->mode_flags = channel_flags[chip->mode.channel_count] | (chip->mode.cds ? ADI_CDS : 0U) |
                       ADI_AT_RATED_SPEED;
    afe_timing_set_modes(&model->timing, chip->mode_flags);
    for (unsigned channel = 0; channel < 3; channel++)
        chip->stages[channel] =
            model->ideal ? ideal_stage(chip, channel) : real_stage(chip, channel);
    chip->audited = false;
}

void afe_adi_reset_registers(adi_chip *chip)
{
    chip->base.registers[CONFIG] = chip->variant->config_default;
    chip->base.registers[MUX] = MUX_RED_FIRST | MUX_RED;
    apply(chip);
}

void afe_adi_store(adi_chip *chip, unsigned address, unsigned word)
{
    afe_model *model = &chip->base.model;

    if (address == CONFIG && (word & chip->variant->config_zero_bits))
        afe_report(&model->findings, &config_zero, model->time_ps);
    if (address == MUX && (word & chip->variant->mux_zero_bits))
        afe_report(&model->findings, &mux_zero, model->time_ps);
    if (address >= GAIN && address < OFFSET && word > GAIN_CODE)
        afe_report(&model->findings, &gain_zero, model->time_ps);

    chip->base.registers[address] = (uint16_t)word;
    apply(chip);
    if (chip->mode.power_down) {
        memset(chip->pipeline, 0, sizeof chip->pipeline);
        chip->leaving = 0;
        chip->data = (afe_delayed){0};
    }
}

void afe_adi_audit(afe_model *model)
{
    adi_chip *chip = (adi_chip *)model;

    if (!chip->audited && chip->mode.channel_count == 0)
        afe_report(&model->findings, &no_channel, model->time_ps);
    chip->audited = true;
}

afe_channel_state afe_adi_channel(const afe_model *model, unsigned channel, double signal_v)
{
    const adi_chip *chip = (const adi_chip *)model;
    const afe_adc adc = afe_adc_draw(16, 0, 0, 0);
    const afe_stage stage = ideal_stage(chip, channel);
    const unsigned code = afe_convert(&adc, &stage, (float)signal_v, 0);
    afe_channel_state state = {.gain = gain_of(chip, channel),
                               .offset_v = offset_of(chip, channel),
                               .code = chip->mode.one_byte ? code >> 8 : code};

    for (unsigned slot = 0; slot < chip->mode.channel_count; slot++)
        state.in_use |= chip->mode.sequence[slot] == channel;
    return state;
}

static void explain_config(const adi_chip *chip, char *text, size_t size)
{
    const adi_mode *mode = &chip->mode;
    const bool all_three = (chip->base.registers[CONFIG] & CONFIG_THREE_CHANNELS) != 0;

    snprintf(text, size, "%s, %s, %g V range%s, %g V clamp, %s%s",
             all_three ? "3 channels" : "1 or 2 channels", mode->cds ? "CDS" : "SHA", mode->range_v,
             mode->external_reference ? " (external reference)" : "", mode->clamp_v,
             mode->one_byte ? "high byte only" : "two bytes",
             mode->power_down ? ", powered down" : "");
}

static void explain_mux(const adi_mode *mode, char *text, size_t size)
{
    static const char *const names[] = {"red", "green", "blue"};
    const unsigned count = mode->channel_count;

    snprintf(text, size, "converts %s%s%s%s%s", count > 0 ? names[mode->sequence[0]] : "nothing",
             count > 1 ? ", " : "", count > 1 ? names[mode->sequence[1]] : "",
             count > 2 ? ", " : "", count > 2 ? names[mode->sequence[2]] : "");
}

void afe_adi_explain(const afe_model *model, unsigned address, char *text, size_t size)
{
    const adi_chip *chip = (const adi_chip *)model;

    if (address == CONFIG) {
        explain_config(chip, text, size);
    } else if (address == MUX) {
        explain_mux(&chip->mode, text, size);
    } else if (address < OFFSET) {
        const double gain = gain_of(chip, address - GAIN);
        snprintf(text, size, "%.3f V/V (%.2f dB)", gain, 20 * log10(gain));
    } else {
        snprintf(text, size, "%+.1f mV", offset_of(chip, address - OFFSET) * 1e3);
    }
}
