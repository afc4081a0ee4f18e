/* What the registers mean: tables I to V. */
#include "model/adi/adi.h"

/* Tables III to V. DEL, POSNEG and VDEL are from the HT82V24's "MUX Register Settings". */
enum {
    MUX_DEL = 1 << 8,
    MUX_POSNEG = 1 << 3,
    MUX_VDEL = 7,
    MUX_WM_BITS = MUX_DEL | MUX_POSNEG | MUX_VDEL,
    MUX_RED_FIRST = 1 << 7,
    MUX_RED = 1 << 6,
    GAIN_CODE = 0x03F,
    OFFSET_SIGN = 0x100,
    OFFSET_MAGNITUDE = 0x0FF
};

#define TOP_GAIN 6.0
#define OFFSET_FULL_SCALE_V 0.3
#define CODES 65536.0
#define INTERNAL_VREF_V 2.0
#define INPUT_CAPACITANCE_F 10e-12

const afe_register afe_adi_registers[8] = {
    {0, "config"},    {1, "mux"},        {2, "red_gain"},     {3, "green_gain"},
    {4, "blue_gain"}, {5, "red_offset"}, {6, "green_offset"}, {7, "blue_offset"}};

static const afe_rule config_zero = {"must-be-0", AFE_SEVERITY_ERROR, NULL,
                                     "a reserved bit of the configuration register is set",
                                     "Clear it; the word may have been meant for another chip."};
static const afe_rule mux_zero = {"must-be-0", AFE_SEVERITY_ERROR, NULL,
                                  "a reserved bit of the MUX register is set",
                                  "Clear D8 and D3 to D0."};
static const afe_rule wm_bits_left = {
    "wm-bits-left", AFE_SEVERITY_WARNING, NULL,
    "the MUX register still has WM mode's bits, after a return to ADI mode",
    "Write it again, with D8 and D3 to D0 clear."};
static const afe_rule gain_zero = {"must-be-0", AFE_SEVERITY_ERROR, NULL,
                                   "a reserved bit of a gain register is set",
                                   "Keep the gain code between 0 and 63."};
static const afe_rule no_channel = {"channel-select", AFE_SEVERITY_ERROR, NULL,
                                    "the MUX register selects no channel, or all three",
                                    "Set one or two of D6 to D4, or turn 3-channel mode on."};

static const afe_rule no_format = {
    "wm-format", AFE_SEVERITY_ERROR, NULL, "WM mode has no such output format",
    "Use bytes with one channel or three, or nibbles with one; or clear D8 for ADI mode."};

static adi_wm_mode decode_wm_mode(const adi_chip *chip)
{
    const unsigned config = chip->base.registers[ADI_CONFIG];
    const unsigned mux = chip->base.registers[ADI_MUX];

    if (!(config & chip->variant->wm_bit))
        return (adi_wm_mode){.on = false};
    return (adi_wm_mode){
        .on = true,
        .nibbles = !(config & ADI_CONFIG_FORMAT),
        .vsmp_rising = (mux & MUX_POSNEG) != 0,
        .vsmp_delay = mux & MUX_VDEL,
        .reset_shift = (int)((config & ADI_CONFIG_CDSREF) >> ADI_CONFIG_CDSREF_SHIFT) - 1,
        .extra_latency = (mux & MUX_DEL) ? 2 : 0,
    };
}

static adi_mode decode_mode(const adi_chip *chip)
{
    const adi_variant *variant = chip->variant;
    const unsigned config = chip->base.registers[ADI_CONFIG];
    const unsigned mux = chip->base.registers[ADI_MUX];
    const bool all_three = (config & ADI_CONFIG_THREE_CHANNELS) != 0;
    adi_mode mode = {
        .cds = (config & ADI_CONFIG_CDS) != 0,
        .wm = decode_wm_mode(chip),
        .one_byte = (config & (ADI_CONFIG_FORMAT | variant->wm_bit)) == ADI_CONFIG_FORMAT,
        .power_down = (config & ADI_CONFIG_POWER_DOWN) != 0,
        .external_reference = (~config & variant->internal_reference_bit) != 0,
        .range_v = variant->range_v[(config & variant->range_bit) != 0],
        .clamp_v = (config & ADI_CONFIG_CLAMP_4V) ? 4.0 : 3.0,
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

    mode.bad_format = mode.wm.on && mode.channel_count > 1 && (mode.wm.nibbles || !all_three);
    if (mode.bad_format)
        mode.channel_count = 0;
    return mode;
}

static double gain_of(const adi_chip *chip, unsigned channel)
{
    const unsigned code = chip->base.registers[ADI_RED_GAIN + channel] & GAIN_CODE;
    return TOP_GAIN / (1 + chip->variant->gain_k * (GAIN_CODE - code) / GAIN_CODE);
}

static double offset_of(const adi_chip *chip, unsigned channel)
{
    const unsigned word = chip->base.registers[ADI_RED_OFFSET + channel];
    const int magnitude = (int)(word & OFFSET_MAGNITUDE);
    return ((word & OFFSET_SIGN) ? -magnitude : magnitude) * OFFSET_FULL_SCALE_V / OFFSET_MAGNITUDE;
}

static afe_stage stage_of(const adi_chip *chip, unsigned channel)
{
    const double *params = chip->base.model.params;
    const double gain = gain_of(chip, channel);
    afe_stage stage = afe_variation_stage(&chip->variation, channel, gain, offset_of(chip, channel),
                                          CODES / chip->mode.range_v);

    if (chip->base.model.ideal)
        return stage;
    if (chip->mode.cds)
        stage.codes_per_volt *=
            (float)(params[ADI_COUPLING] / (params[ADI_COUPLING] + INPUT_CAPACITANCE_F));
    stage.noise_codes = (float)afe_noise_at_gain(gain, TOP_GAIN, params[ADI_NOISE_MIN_GAIN],
                                                 params[ADI_NOISE_MAX_GAIN]);
    return stage;
}

static void apply_registers(adi_chip *chip)
{
    static const unsigned channel_flags[] = {0, ADI_ONE_CHANNEL, ADI_TWO_CHANNELS | ADI_MULTIPLEXED,
                                             ADI_THREE_CHANNELS | ADI_MULTIPLEXED};
    afe_model *model = &chip->base.model;

    chip->mode = decode_mode(chip);
    chip->mode_flags = channel_flags[chip->mode.channel_count] | (chip->mode.cds ? ADI_CDS : 0U) |
                       ADI_AT_RATED_SPEED | ADI_NOT_WM;
    afe_timing_set_modes(&model->timing, chip->mode.wm.on ? ADI_WM : chip->mode_flags);
    for (unsigned channel = 0; channel < 3; channel++)
        chip->stages[channel] = stage_of(chip, channel);
    chip->plain_until_ps = 0;
}

void afe_adi_reset_registers(adi_chip *chip)
{
    chip->base.registers[ADI_CONFIG] = chip->variant->config_default;
    chip->base.registers[ADI_MUX] = MUX_RED_FIRST | MUX_RED;
    apply_registers(chip);
}

void afe_adi_store(afe_model *model, unsigned address, unsigned word)
{
    adi_chip *chip = (adi_chip *)model;

    if (address == ADI_CONFIG && (word & chip->variant->config_zero_bits))
        afe_flag(&model->findings, &config_zero, model->time_ps);
    /* A chip that has WM mode may be about to enter it, so its bits are checked later. */
    if (address == ADI_MUX && (word & MUX_WM_BITS) && !chip->variant->wm_bit)
        afe_flag(&model->findings, &mux_zero, model->time_ps);
    if (address >= ADI_RED_GAIN && address < ADI_RED_OFFSET && word > GAIN_CODE)
        afe_flag(&model->findings, &gain_zero, model->time_ps);

    chip->base.registers[address] = (uint16_t)word;
    if (address >= ADI_RED_GAIN)
        chip->stages[(address - ADI_RED_GAIN) % 3] = stage_of(chip, (address - ADI_RED_GAIN) % 3);
    else
        apply_registers(chip);
    chip->mode_checked = false;
    chip->mux_is_from_wm = chip->mode.wm.on || (chip->mux_is_from_wm && address != ADI_MUX);
    chip->wm.clocks_without_vsmp = 0;
    if (address == ADI_CONFIG && (!chip->mode.wm.on || chip->mode.power_down))
        chip->wm = (adi_wm_state){0};
    if (chip->mode.power_down) {
        memset(chip->pipeline, 0, sizeof chip->pipeline);
        chip->output.word = 0;
        chip->data = (afe_delayed){0};
    }
}

static bool has_stray_wm_bits(const adi_chip *chip)
{
    return chip->variant->wm_bit && !chip->mode.wm.on &&
           (chip->base.registers[ADI_MUX] & MUX_WM_BITS);
}

/* A change of mode takes two writes, so the pair is only judged once a pixel is sampled with it. */
void afe_adi_check_mode(adi_chip *chip)
{
    afe_model *model = &chip->base.model;

    if (chip->mode_checked)
        return;
    chip->mode_checked = true;
    if (chip->mode.channel_count == 0)
        afe_flag(&model->findings, chip->mode.bad_format ? &no_format : &no_channel,
                 model->time_ps);
    if (has_stray_wm_bits(chip) && !chip->mux_is_from_wm)
        afe_flag(&model->findings, &mux_zero, model->time_ps);
}

void afe_adi_audit(afe_model *model)
{
    adi_chip *chip = (adi_chip *)model;

    afe_adi_check_mode(chip);
    afe_adi_audit_vsmp(chip);
    if (has_stray_wm_bits(chip) && chip->mux_is_from_wm)
        afe_flag(&model->findings, &wm_bits_left, AFE_NO_TIME);
}

afe_channel_state afe_adi_channel(const afe_model *model, unsigned channel, double signal_v)
{
    const adi_chip *chip = (const adi_chip *)model;
    afe_channel_state state = {.range_v = chip->mode.range_v,
                               .gain = gain_of(chip, channel),
                               .offset_v = offset_of(chip, channel)};

    state.code = afe_ideal_code(16, (signal_v + state.offset_v) * state.gain / state.range_v) >>
                 (chip->mode.one_byte ? 8 : 0);
    for (unsigned slot = 0; slot < chip->mode.channel_count; slot++)
        state.in_use |= chip->mode.sequence[slot] == channel && !chip->mode.power_down;
    return state;
}

static void explain_config(const adi_chip *chip, afe_phrases *text)
{
    const adi_mode *mode = &chip->mode;
    const bool all_three = (chip->base.registers[ADI_CONFIG] & ADI_CONFIG_THREE_CHANNELS) != 0;

    afe_phrase(text, "%s channels", all_three ? "3" : "1 or 2");
    afe_phrase(text, "%s", mode->cds ? "CDS" : "SHA");
    afe_phrase(text, "%g V range%s", mode->range_v,
               mode->external_reference ? " (external reference)" : "");
    afe_phrase(text, "%g V clamp", mode->clamp_v);
    if (mode->wm.on)
        afe_phrase(text, "WM mode, %s, reference sample at %+d",
                   mode->wm.nibbles ? "four nibbles" : "two bytes", mode->wm.reset_shift);
    else
        afe_phrase(text, "%s", mode->one_byte ? "high byte only" : "two bytes");
    if (mode->power_down)
        afe_phrase(text, "powered down");
}

static void explain_mux(const adi_mode *mode, afe_phrases *text)
{
    static const char *const names[] = {"red", "green", "blue"};

    afe_phrase(text, "converts %s", mode->channel_count > 0 ? names[mode->sequence[0]] : "nothing");
    for (unsigned slot = 1; slot < mode->channel_count; slot++)
        afe_phrase(text, "%s", names[mode->sequence[slot]]);
    if (mode->wm.on)
        afe_phrase(text, "VSMP %s, delay %u, extra latency %u",
                   mode->wm.vsmp_rising ? "rising" : "falling", mode->wm.vsmp_delay,
                   mode->wm.extra_latency);
}

void afe_adi_explain(const afe_model *model, unsigned address, afe_phrases *text)
{
    const adi_chip *chip = (const adi_chip *)model;

    if (address == ADI_CONFIG)
        explain_config(chip, text);
    else if (address == ADI_MUX)
        explain_mux(&chip->mode, text);
    else if (address < ADI_RED_OFFSET)
        afe_phrase_gain(text, gain_of(chip, address - ADI_RED_GAIN));
    else
        afe_phrase_offset(text, offset_of(chip, address - ADI_RED_OFFSET));
}
