/* What the registers mean: tables 3, 4, 6 and 7, and equations 3 to 10. */
#include "model/wm8199/wm8199.h"

#include <string.h>

enum {
    SETUP1_EN = 0x01,
    SETUP1_CDS = 0x02,
    SETUP1_MONO = 0x04,
    SETUP1_SELPD = 0x08,
    SETUP1_PGAFS = 0x30,
    SETUP1_MODE4 = 0x40,
    SETUP2_MUXOP = 0x03,
    SETUP2_INVOP = 0x04,
    SETUP2_VRLCEXT = 0x08,
    SETUP2_RLCDACRNG = 0x20,
    SETUP2_DEL = 0xC0,
    SETUP3_RLCV = 0x0F,
    SETUP3_CDSREF = 0x30,
    SETUP3_CHAN = 0xC0,
    SETUP4_LINEBYLINE = 0x01,
    SETUP4_ACYCNRLC = 0x02,
    SETUP4_FME = 0x04,
    SETUP4_RLCINT = 0x08,
    SETUP4_INTM = 0x30,
    SETUP4_FM = 0xC0,
    SETUP5_VSMPDET = 0x01,
    SETUP5_VDEL = 0x0E,
    SETUP5_POSNNEG = 0x10,
    SETUP6_SELDIS = 0x0F, /* the three amplifiers, then the ADC */
    SELDIS_ADC = 0x08
};

enum { RESERVED_COLOUR = 3, TOP_CODE = 65535, MIDDLE_CODE = 32767, EARLIEST_REFERENCE_CLOCK = 2 };

#define LOWEST_GAIN (208.0 / 283)
#define TOP_GAIN (208.0 / 28)

const afe_register afe_wm8199_registers[WM8199_SLOT_COUNT] = {
    {0x01, "setup1"},      {0x02, "setup2"},      {0x03, "setup3"},     {0x06, "setup4"},
    {0x08, "setup5"},      {0x09, "setup6"},      {0x20, "red_offset"}, {0x21, "green_offset"},
    {0x22, "blue_offset"}, {0x28, "red_gain"},    {0x29, "green_gain"}, {0x2A, "blue_gain"},
    {0x04, "reset"},       {0x05, "cycle_reset"}, {0x23, "rgb_offset"}, {0x2B, "rgb_gain"},
    {0x07, "revision"},    {0x0A, "reserved1"},   {0x0B, "reserved2"},  {0x0C, "reserved3"},
};

/* Table 6. Table 7 has 0 for the offsets, which would be -260 mV. */
static const uint16_t defaults[WM8199_SLOT_COUNT] = {
    0x03, 0x20, 0x1F, [WM8199_OFFSETS] = 0x80, 0x80, 0x80, [WM8199_REVISION_NUMBER] = 0x41};

static const uint8_t zero_bits[WM8199_SLOT_COUNT] = {
    [WM8199_SETUP1] = 0x80,      [WM8199_SETUP2] = 0x10,   [WM8199_SETUP5] = 0xE0,
    [WM8199_SETUP6] = 0xF0,      [WM8199_RESERVED] = 0xFF, [WM8199_RESERVED + 1] = 0xFF,
    [WM8199_RESERVED + 2] = 0xFF};

static const char *const colour_names[] = {"red", "green", "blue", "reserved"};

static const afe_rule reserved_bit = {"must-be-0", AFE_SEVERITY_ERROR, NULL,
                                      "a reserved bit is set",
                                      "Clear it; the word may be for another Wolfson part."};
static const afe_rule no_colour = {"channel-select", AFE_SEVERITY_ERROR, NULL,
                                   "CHAN, INTM or FM selects the reserved colour 11",
                                   "Use 00 for red, 01 for green or 10 for blue."};
static const afe_rule bad_mode4 = {"mode4", AFE_SEVERITY_ERROR, NULL,
                                   "MODE4 is set together with CDS or with three channels",
                                   "Clear CDS and set MONO, as in 0x45; or clear MODE4."};

static unsigned field(const wm8199_chip *chip, enum wm8199_slot slot, unsigned mask)
{
    return (chip->base.registers[slot] & mask) >> __builtin_ctz(mask);
}

static void add_route(const wm8199_chip *chip, wm8199_mode *mode, wm8199_route route)
{
    const unsigned off =
        field(chip, WM8199_SETUP1, SETUP1_SELPD) ? field(chip, WM8199_SETUP6, SETUP6_SELDIS) : 0;

    mode->is_colour_reserved |= route.input == RESERVED_COLOUR || route.colour == RESERVED_COLOUR;
    route.works = mode->is_awake && !(off & (SELDIS_ADC | 1U << route.amplifier));
    mode->routes[mode->route_count++] = mode->is_colour_reserved ? (wm8199_route){0} : route;
}

static void decode_routes(const wm8199_chip *chip, wm8199_mode *mode)
{
    if (field(chip, WM8199_SETUP4, SETUP4_LINEBYLINE)) {
        const unsigned colour =
            mode->auto_cycles ? chip->cycle_colour : field(chip, WM8199_SETUP4, SETUP4_INTM);
        const unsigned input =
            field(chip, WM8199_SETUP4, SETUP4_FME) ? field(chip, WM8199_SETUP4, SETUP4_FM) : colour;
        add_route(chip, mode, (wm8199_route){input, colour, .amplifier = 0});
        return;
    }

    const bool is_mono = field(chip, WM8199_SETUP1, SETUP1_MONO);
    const unsigned first = is_mono ? field(chip, WM8199_SETUP3, SETUP3_CHAN) : 0;
    for (unsigned colour = first; colour < first + (is_mono ? 1 : 3); colour++)
        add_route(chip, mode, (wm8199_route){colour, colour, .amplifier = colour});
}

/* The wider range is given at 5 V, and reaches "approximately" to AVDD. */
static double rlc_dac_v(const wm8199_chip *chip)
{
    const unsigned code = field(chip, WM8199_SETUP3, SETUP3_RLCV);

    if (field(chip, WM8199_SETUP2, SETUP2_RLCDACRNG))
        return 0.26 + 0.17 * code;
    return (0.39 + 0.25 * code) * chip->base.model.params[WM8199_AVDD] / 5;
}

static wm8199_mode decode_mode(const wm8199_chip *chip)
{
    static const unsigned zero_codes[] = {MIDDLE_CODE, MIDDLE_CODE, TOP_CODE, 0};
    wm8199_mode mode = {
        .is_awake = field(chip, WM8199_SETUP1, SETUP1_EN | SETUP1_SELPD),
        .cds = field(chip, WM8199_SETUP1, SETUP1_CDS),
        .mode4 = field(chip, WM8199_SETUP1, SETUP1_MODE4),
        .zero_code = zero_codes[field(chip, WM8199_SETUP1, SETUP1_PGAFS)],
        .nibbles = field(chip, WM8199_SETUP2, SETUP2_MUXOP) == SETUP2_MUXOP,
        .inverted = field(chip, WM8199_SETUP2, SETUP2_INVOP),
        .external_vrlc = field(chip, WM8199_SETUP2, SETUP2_VRLCEXT),
        .extra_latency = field(chip, WM8199_SETUP2, SETUP2_DEL),
        .vrlc_v = rlc_dac_v(chip),
        .reference_clock = EARLIEST_REFERENCE_CLOCK + field(chip, WM8199_SETUP3, SETUP3_CDSREF),
        .auto_cycles = field(chip, WM8199_SETUP4, SETUP4_LINEBYLINE) &&
                       field(chip, WM8199_SETUP4, SETUP4_ACYCNRLC),
        .always_clamps = field(chip, WM8199_SETUP4, SETUP4_RLCINT),
        .detects_edge = field(chip, WM8199_SETUP5, SETUP5_VSMPDET),
        .vsmp_delay = field(chip, WM8199_SETUP5, SETUP5_VDEL),
        .rising_edge = field(chip, WM8199_SETUP5, SETUP5_POSNNEG),
    };

    mode.light_falls = mode.zero_code == MIDDLE_CODE ? mode.cds : mode.zero_code == TOP_CODE;
    decode_routes(chip, &mode);
    return mode;
}

static double gain_of(unsigned word)
{
    return 208.0 / (283 - word);
}

static double offset_of(unsigned word)
{
    return 0.26 * (word - 127.5) / 127.5;
}

/* The ADC's full-scale input range is 2 * (VRT - VRB). */
static double range_v(const wm8199_chip *chip)
{
    return 2 * chip->base.model.params[WM8199_VRTB];
}

/* The stage also does the work of PGAFS and INVOP. */
static afe_stage stage_of(const wm8199_chip *chip, const wm8199_route *route)
{
    const double *params = chip->base.model.params;
    const wm8199_mode *mode = &chip->mode;
    const double gain = gain_of(chip->base.registers[WM8199_GAINS + route->colour]);
    afe_stage stage =
        afe_variation_stage(&chip->variation, route->amplifier, gain,
                            offset_of(chip->base.registers[WM8199_OFFSETS + route->colour]),
                            (mode->inverted ? -TOP_CODE : TOP_CODE) / range_v(chip));

    stage.offset_codes += (float)(mode->inverted ? TOP_CODE - mode->zero_code : mode->zero_code);
    if (!chip->base.model.ideal)
        stage.noise_codes =
            (float)afe_noise_at_gain(gain / LOWEST_GAIN, TOP_GAIN / LOWEST_GAIN,
                                     params[WM8199_NOISE_MIN_GAIN], params[WM8199_NOISE_MAX_GAIN]);
    return stage;
}

static void apply(wm8199_chip *chip)
{
    chip->mode = decode_mode(chip);
    for (unsigned slot = 0; slot < chip->mode.route_count; slot++)
        chip->stages[slot] = stage_of(chip, &chip->mode.routes[slot]);
    chip->base.model.driven_v[AFE_DC_INPUT] =
        chip->mode.external_vrlc ? NAN : (float)chip->mode.vrlc_v;
}

void afe_wm8199_next_colour(wm8199_chip *chip)
{
    chip->cycle_colour = (chip->cycle_colour + 1) % 3;
    apply(chip);
}

void afe_wm8199_store(afe_model *model, unsigned slot, unsigned word)
{
    wm8199_chip *chip = (wm8199_chip *)model;
    uint16_t *registers = chip->base.registers;

    if (word & zero_bits[slot])
        afe_flag(&model->findings, &reserved_bit, model->time_ps);
    registers[slot] = (uint16_t)word;
    for (unsigned colour = 0; colour < 3; colour++) {
        if (slot == WM8199_ALL_OFFSETS || slot == WM8199_ALL_GAINS)
            registers[(slot == WM8199_ALL_GAINS ? WM8199_GAINS : WM8199_OFFSETS) + colour] =
                (uint16_t)word;
    }
    if (slot == WM8199_RESET)
        memcpy(registers, defaults, sizeof defaults);
    if (slot == WM8199_RESET || slot == WM8199_CYCLE_RESET)
        chip->cycle_colour = 0;
    apply(chip);
    chip->audited = false;

    /* A pixel that spans a change of timing says nothing about the clock ratio. */
    if (slot == WM8199_RESET || slot == WM8199_SETUP1 || slot == WM8199_SETUP5)
        chip->sequencer.pixel_clocks = 0;
    if (slot == WM8199_RESET || !chip->mode.is_awake) {
        chip->sequencer = (wm8199_sequencer){0};
        chip->pipeline =
            (wm8199_pipeline){.first_waiting = chip->pipeline.end, .end = chip->pipeline.end};
    }
}

void afe_wm8199_audit(afe_model *model)
{
    wm8199_chip *chip = (wm8199_chip *)model;

    if (chip->audited)
        return;
    chip->audited = true;
    if (chip->mode.is_colour_reserved)
        afe_flag(&model->findings, &no_colour, model->time_ps);
    if (chip->mode.mode4 && (chip->mode.cds || chip->mode.route_count > 1))
        afe_flag(&model->findings, &bad_mode4, model->time_ps);
}

afe_channel_state afe_wm8199_channel(const afe_model *model, unsigned channel, double signal_v)
{
    const wm8199_chip *chip = (const wm8199_chip *)model;
    const wm8199_mode *mode = &chip->mode;
    afe_channel_state state = {.range_v = range_v(chip),
                               .gain = gain_of(chip->base.registers[WM8199_GAINS + channel]),
                               .offset_v =
                                   offset_of(chip->base.registers[WM8199_OFFSETS + channel])};
    const double amplified_v =
        ((mode->light_falls ? -signal_v : signal_v) + state.offset_v) * state.gain;
    const unsigned code = afe_ideal_code(
        16, (amplified_v / state.range_v * TOP_CODE + mode->zero_code) / (TOP_CODE + 1));

    state.zero_code = mode->inverted ? TOP_CODE - mode->zero_code : mode->zero_code;
    state.code = mode->inverted ? TOP_CODE - code : code;
    for (const wm8199_route *route = mode->routes; route < mode->routes + mode->route_count;
         route++)
        state.in_use |= route->works && (route->colour == channel || mode->auto_cycles);
    return state;
}

static void explain_setup1(const wm8199_chip *chip, afe_phrases *text)
{
    static const char *const videos[] = {"bipolar", "bipolar", "negative", "positive"};

    afe_phrase(text, "%s, %s, %s video",
               field(chip, WM8199_SETUP1, SETUP1_MONO) ? "one channel" : "three channels",
               chip->mode.cds ? "CDS" : "no CDS", videos[field(chip, WM8199_SETUP1, SETUP1_PGAFS)]);
    if (chip->mode.mode4)
        afe_phrase(text, "mode 4");
    if (field(chip, WM8199_SETUP1, SETUP1_SELPD))
        afe_phrase(text, "power as setup6 says");
    if (!chip->mode.is_awake)
        afe_phrase(text, "powered down");
}

static void explain_setup2(const wm8199_chip *chip, afe_phrases *text)
{
    const char *range = field(chip, WM8199_SETUP2, SETUP2_RLCDACRNG) ? "up to VRT" : "up to AVDD";

    afe_phrase(text, "%s%s, extra latency %u, VRLC %s",
               chip->mode.nibbles ? "four nibbles" : "two bytes",
               chip->mode.inverted ? ", inverted" : "", chip->mode.extra_latency,
               chip->mode.external_vrlc ? "external" : range);
}

static void explain_setup3(const wm8199_chip *chip, afe_phrases *text)
{
    afe_phrase(text, "RLC DAC %.2f V, reference %u clocks after video, %s if one channel",
               chip->mode.vrlc_v, chip->mode.reference_clock,
               colour_names[field(chip, WM8199_SETUP3, SETUP3_CHAN)]);
}

static void explain_setup4(const wm8199_chip *chip, afe_phrases *text)
{
    if (!field(chip, WM8199_SETUP4, SETUP4_LINEBYLINE)) {
        afe_phrase(text, "not line by line");
        return;
    }
    afe_phrase(text, "line by line");
    if (chip->mode.auto_cycles)
        afe_phrase(text, "ACYC cycles the colours, clamp %s",
                   chip->mode.always_clamps ? "on" : "off");
    else
        afe_phrase(text, "%s", colour_names[field(chip, WM8199_SETUP4, SETUP4_INTM)]);
    if (field(chip, WM8199_SETUP4, SETUP4_FME))
        afe_phrase(text, "input forced to %s", colour_names[field(chip, WM8199_SETUP4, SETUP4_FM)]);
}

static void explain_setup5(const wm8199_chip *chip, afe_phrases *text)
{
    if (chip->mode.detects_edge)
        afe_phrase(text, "VSMP's %s edge counts, delay %u",
                   chip->mode.rising_edge ? "rising" : "falling", chip->mode.vsmp_delay);
    else
        afe_phrase(text, "VSMP is a pulse");
}

static void explain_setup6(const wm8199_chip *chip, afe_phrases *text)
{
    const unsigned off = field(chip, WM8199_SETUP6, SETUP6_SELDIS);

    afe_phrase(text, off ? "off if SELPD is set" : "all blocks on");
    for (unsigned block = 0; off >> block; block++) {
        if (off >> block & 1U)
            afe_phrase(text, "%s", 1U << block == SELDIS_ADC ? "ADC" : colour_names[block]);
    }
}

void afe_wm8199_explain(const afe_model *model, unsigned slot, afe_phrases *text)
{
    static void (*const setups[])(const wm8199_chip *,
                                  afe_phrases *) = {explain_setup1, explain_setup2, explain_setup3,
                                                    explain_setup4, explain_setup5, explain_setup6};
    const wm8199_chip *chip = (const wm8199_chip *)model;
    const unsigned word = chip->base.registers[slot];

    if (slot < WM8199_OFFSETS)
        setups[slot](chip, text);
    else if (slot < WM8199_GAINS || slot == WM8199_ALL_OFFSETS)
        afe_phrase_offset(text, offset_of(word));
    else if (slot < WM8199_REGISTER_COUNT || slot == WM8199_ALL_GAINS)
        afe_phrase_gain(text, gain_of(word));
    else if (slot == WM8199_RESET)
        afe_phrase(text, "every register to its power-on value");
    else if (slot == WM8199_CYCLE_RESET)
        afe_phrase(text, "auto-cycling back to red");
    else
        afe_phrase(text, slot == WM8199_REVISION_NUMBER ? "the chip's revision" : "no effect");
}
