/* What the registers mean: the datasheets' "Control Registers" tables. */
#include "model/xrd9824/xrd9824.h"

/* Each channel has a gain register, then an offset register. The gain code is D7..D2. */
enum { MODE = 6, TEST = 7 };
enum { GAIN_SHIFT = 2, TOP_GAIN_CODE = 63, TOP_OFFSET_CODE = 255, OFFSET_DEFAULT = 0x40 };

enum {
    MODE_POWER_DOWN = 1 << 7,
    MODE_RESET = 1 << 6,
    MODE_EXTERNAL_VRT = 1 << 5,
    MODE_EXTERNAL_DC = 1 << 4,
    MODE_AC = 1 << 3,
    MODE_INVERTED = 1 << 2,
    MODE_SIGNAL = 3,
    TEST_D7 = 1 << 7,
    TEST_OUTPUT_DISABLE = 1 << 6,
    TEST_OFFSET_RANGE = 1 << 5,
    TEST_CIS_REFERENCE = 1 << 4,
    TEST_4 = 1 << 3,
    TEST_3 = 1 << 2,
    TEST_2 = 1 << 1,
    TEST_1 = 1 << 0
};

#define TOP_GAIN 10.0
#define SINGLE_LATENCY 8

/* VRB is AVDD over this, in the electrical characteristics. */
#define VRB_DIVISOR 10

/* Keeps the codes per volt finite when the references meet or cross. */
#define MIN_RANGE_V 1e-3

const afe_register afe_xrd9824_registers[8] = {
    {0, "red_gain"},  {1, "red_offset"},  {2, "green_gain"}, {3, "green_offset"},
    {4, "blue_gain"}, {5, "blue_offset"}, {6, "mode"},       {7, "test"}};

static const afe_rule bus_control = {
    "must-be-1", AFE_SEVERITY_ERROR, NULL, "D7 of register 7 is 0, so the output bus does not work",
    "Write register 7 with D7 set, after power-on and after every reset."};
static const afe_rule bus_control_unwritten = {
    "must-be-1", AFE_SEVERITY_WARNING, NULL, "D7 of register 7 still has its power-on value of 0",
    "Write register 7 with D7 set before the first line."};
static const afe_rule unused_bit = {"must-be-0", AFE_SEVERITY_ERROR, NULL,
                                    "D7 of register 7 is set",
                                    "Clear it; only the XRD98L23 wants it set."};
static const afe_rule factory_test = {"factory-test", AFE_SEVERITY_ERROR, NULL,
                                      "TEST1 is on, which the datasheet does not define",
                                      "Clear D0 of register 7."};
static const afe_rule test_routing = {"test-routing", AFE_SEVERITY_WARNING, NULL,
                                      "an analog pin is tied to the inside of the chip",
                                      "Clear D3 to D1 of register 7 for normal use."};
static const afe_rule vdcext_conflict = {"vdcext-conflict", AFE_SEVERITY_ERROR, NULL,
                                         "TEST3 drives VDCEXT while that pin is a reference",
                                         "Turn off TEST3, or the references that use VDCEXT."};
static const afe_rule signal_lost = {
    "config-lost", AFE_SEVERITY_ERROR, NULL, "power-down has lost the signal configuration",
    "Write the mode register once more, after the write that wakes the chip."};
static const afe_rule narrow_range = {
    "DVREF", AFE_SEVERITY_ERROR, "V",
    "the ADC's references are too close, or VRT is over the supply",
    "Change the voltage on VREF+."};

static xrd9824_mode decode_mode(const xrd9824_chip *chip)
{
    static const unsigned slots[] = {1, 3, 3, 1, 2};
    const double *params = chip->base.model.params;
    const unsigned word = chip->base.registers[MODE];
    const unsigned test = chip->base.registers[TEST];
    xrd9824_mode mode = {
        .signal = (xrd9824_signal)(word & MODE_SIGNAL),
        .power_down = (word & MODE_POWER_DOWN) != 0,
        .external_vrt = (word & MODE_EXTERNAL_VRT) != 0,
        .external_dc = (word & MODE_EXTERNAL_DC) != 0,
        .ac_coupled = (word & MODE_AC) != 0,
        .inverted = (word & MODE_INVERTED) != 0,
        .output_disabled = (test & TEST_OUTPUT_DISABLE) != 0,
        .offset_centred = (test & TEST_OFFSET_RANGE) != 0,
        .cis_reference = (test & TEST_CIS_REFERENCE) != 0,
        .buffer_to_blu = (test & TEST_4) != 0,
        .pga_to_vdcext = (test & TEST_3) != 0,
        .grn_to_adc = (test & TEST_2) != 0,
        .output_undefined =
            (test & TEST_1) || (chip->variant->needs_bus_control && !(test & TEST_D7)),
        .vrb_v = params[XRD9824_AVDD] / VRB_DIVISOR,
    };

    mode.vrt_v = mode.external_vrt ? params[XRD9824_EXTERNAL_VRT] : chip->internal_vrt_v;
    if (mode.signal == XRD9824_CYCLING_GAINS && params[XRD9824_DUAL_CHANNEL] != 0)
        mode.signal = XRD9824_TWO_CHANNELS;
    mode.slots = slots[mode.signal];
    mode.latency =
        mode.slots == 1 ? SINGLE_LATENCY : mode.slots * (unsigned)params[XRD9824_PIXEL_LATENCY];
    return mode;
}

static double range_of(const xrd9824_chip *chip)
{
    return fmax(chip->mode.vrt_v - chip->mode.vrb_v, MIN_RANGE_V);
}

double afe_xrd9824_gain(const xrd9824_chip *chip, unsigned channel)
{
    const double lowest = chip->base.model.params[XRD9824_GAIN_MIN];
    const double highest = chip->base.model.params[XRD9824_GAIN_MAX];

    return lowest + (highest - lowest) * (chip->base.registers[(size_t)channel * 2] >> GAIN_SHIFT) /
                        TOP_GAIN_CODE;
}

double afe_xrd9824_offset_v(const xrd9824_chip *chip, unsigned channel)
{
    const double *ends_v = chip->offset_ends_v[chip->mode.offset_centred];

    return ends_v[0] +
           (ends_v[1] - ends_v[0]) * chip->base.registers[channel * 2 + 1] / TOP_OFFSET_CODE;
}

static afe_stage stage_of(const xrd9824_chip *chip, unsigned channel)
{
    const afe_model *model = &chip->base.model;
    const double *params = model->params;
    const double codes_per_volt = (1U << model->part->frontend->bits) / range_of(chip);
    const double gain = afe_xrd9824_gain(chip, channel);

    if (chip->mode.grn_to_adc)
        return (afe_stage){.codes_per_volt = (float)codes_per_volt};
    afe_stage stage = afe_variation_stage(&chip->variation, channel, gain,
                                          -afe_xrd9824_offset_v(chip, channel), codes_per_volt);
    if (!model->ideal)
        stage.noise_codes =
            (float)(codes_per_volt * afe_noise_at_gain(fmax(gain, 1), TOP_GAIN,
                                                       params[XRD9824_NOISE_MIN_GAIN],
                                                       params[XRD9824_NOISE_MAX_GAIN] * TOP_GAIN));
    return stage;
}

static void apply_registers(xrd9824_chip *chip)
{
    static const unsigned flags_by_slots[] = {0, 0, XRD9824_TWO_SLOTS, XRD9824_THREE_SLOTS};
    afe_model *model = &chip->base.model;

    chip->mode = decode_mode(chip);
    chip->audited = false;
    afe_timing_set_modes(&model->timing, flags_by_slots[chip->mode.slots]);
    for (unsigned channel = 0; channel < 3; channel++)
        chip->stages[channel] = stage_of(chip, channel);

    for (size_t i = 0; i < AFE_ANALOG_PINS; i++)
        model->driven_v[i] = NAN;
    if (chip->mode.cis_reference && !chip->mode.power_down)
        model->driven_v[AFE_DC_INPUT] = XRD9824_CIS_REFERENCE_V;
    if (chip->mode.power_down) {
        memset(chip->pipeline, 0, sizeof chip->pipeline);
        chip->output_code = 0;
        chip->data = (afe_delayed){0};
    }
}

void afe_xrd9824_reset_registers(xrd9824_chip *chip)
{
    static const uint16_t power_on[8] = {0, OFFSET_DEFAULT, 0, OFFSET_DEFAULT, 0, OFFSET_DEFAULT};

    memcpy(chip->base.registers, power_on, sizeof power_on);
    chip->test_written = false;
    chip->lost_signal = 0;
    apply_registers(chip);
}

void afe_xrd9824_store(afe_model *model, unsigned address, unsigned word)
{
    xrd9824_chip *chip = (xrd9824_chip *)model;

    if (address == MODE) {
        const bool asleep = ((word | chip->base.registers[MODE]) & MODE_POWER_DOWN) != 0;
        chip->line_colour = 0;
        if (word & MODE_RESET) {
            afe_xrd9824_reset_registers(chip);
            return;
        }
        /* The chip accepts no signal configuration in power-down, nor in the write that ends it. */
        chip->lost_signal = asleep && !(word & MODE_POWER_DOWN) ? word & MODE_SIGNAL : 0;
        word &= asleep ? ~(unsigned)MODE_SIGNAL : ~0U;
    }
    if (address == TEST && (word & TEST_D7) && !chip->variant->needs_bus_control)
        afe_flag(&model->findings, &unused_bit, model->time_ps);

    chip->test_written |= address == TEST;
    chip->base.registers[address] = (uint16_t)word;
    apply_registers(chip);
}

static void audit(xrd9824_chip *chip, bool converting)
{
    afe_model *model = &chip->base.model;
    const xrd9824_mode *mode = &chip->mode;
    const unsigned test = chip->base.registers[TEST];
    const struct {
        bool broken;
        const afe_rule *rule;
    } checks[] = {
        {chip->variant->needs_bus_control && !(test & TEST_D7),
         converting || chip->test_written ? &bus_control : &bus_control_unwritten},
        {(test & TEST_1) != 0, &factory_test},
        {(test & (TEST_2 | TEST_3 | TEST_4)) != 0, &test_routing},
        {mode->pga_to_vdcext && (mode->cis_reference || mode->external_dc), &vdcext_conflict},
        {chip->lost_signal != 0, &signal_lost},
    };

    if (chip->audited)
        return;
    chip->audited = converting;
    for (size_t i = 0; i < AFE_COUNT(checks); i++) {
        if (checks[i].broken)
            afe_flag(&model->findings, checks[i].rule, model->time_ps);
    }
    afe_check_range(&model->findings, &narrow_range, model->time_ps, mode->vrt_v - mode->vrb_v,
                    chip->variant->min_range_v, model->params[XRD9824_AVDD] - mode->vrb_v);
}

void afe_xrd9824_audit(afe_model *model)
{
    audit((xrd9824_chip *)model, false);
}

void afe_xrd9824_audit_in_use(xrd9824_chip *chip)
{
    if (!chip->audited)
        audit(chip, true);
}

afe_channel_state afe_xrd9824_channel(const afe_model *model, unsigned channel, double signal_v)
{
    const xrd9824_chip *chip = (const xrd9824_chip *)model;
    afe_channel_state state = {
        .in_use = !chip->mode.power_down &&
                  (channel < chip->mode.slots || chip->mode.signal == XRD9824_LINE_BY_LINE),
        .range_v = range_of(chip),
        .gain = afe_xrd9824_gain(chip, channel),
        .offset_v = afe_xrd9824_offset_v(chip, channel),
    };

    state.code = afe_ideal_code(model->part->frontend->bits,
                                (signal_v - state.offset_v) * state.gain / state.range_v);
    return state;
}

static void explain_mode(const xrd9824_chip *chip, afe_phrases *text)
{
    static const char *const signals[] = {
        "red only", "red input with three gains in turn", "three inputs pixel by pixel",
        "three inputs line by line", "red and green pixel by pixel"};
    const xrd9824_mode *mode = &chip->mode;

    afe_phrase(text, "%s, %s coupled", signals[mode->signal], mode->ac_coupled ? "AC" : "DC");
    if (mode->inverted)
        afe_phrase(text, "inverted");
    if (mode->external_dc)
        afe_phrase(text, "less VDCEXT");
    afe_phrase(text, "%.3g V range%s", range_of(chip), mode->external_vrt ? " (external VRT)" : "");
    if (mode->power_down)
        afe_phrase(text, "powered down");
}

static void explain_test(const xrd9824_chip *chip, afe_phrases *text)
{
    static const char *const meanings[] = {"TEST1",           "GRN to the ADC",   "PGA to VDCEXT",
                                           "buffer to BLU",   "1.24 V on VDCEXT", NULL,
                                           "outputs disabled"};
    const double *ends_v = chip->offset_ends_v[chip->mode.offset_centred];

    afe_phrase(text, "offsets %+.0f to %+.0f mV", ends_v[0] * 1e3, ends_v[1] * 1e3);
    for (size_t bit = 0; bit < AFE_COUNT(meanings); bit++) {
        if (meanings[bit] && (chip->base.registers[TEST] >> bit & 1U))
            afe_phrase(text, "%s", meanings[bit]);
    }
}

void afe_xrd9824_explain(const afe_model *model, unsigned address, afe_phrases *text)
{
    const xrd9824_chip *chip = (const xrd9824_chip *)model;

    if (address == MODE)
        explain_mode(chip, text);
    else if (address == TEST)
        explain_test(chip, text);
    else if (address % 2 == 0)
        afe_phrase_gain(text, afe_xrd9824_gain(chip, address / 2));
    else
        afe_phrase(text, "%+.1f mV, taken off the input",
                   afe_xrd9824_offset_v(chip, address / 2) * 1e3);
}
