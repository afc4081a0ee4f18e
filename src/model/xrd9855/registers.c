/* The serial port, and what the registers mean: tables 1 to 6, 9 to 11 and 13. */
#include "model/xrd9855/xrd9855.h"

enum { GAIN, OFFSET, MODE, DELAY };
/* Table 5. */
enum {
    MODE_OFFSET_SHIFT = 6,
    MODE_M3 = 1 << 5,    /* Clamp & Cal timing */
    MODE_M2 = 1 << 4,    /* no RSTCCD */
    MODE_TEST3 = 1 << 3, /* TESTVIN on */
    MODE_TEST2 = 1 << 2, /* factory test */
    MODE_M1 = 1 << 1,    /* M3 selects the timing; otherwise the chip detects it */
    MODE_RESET = 1 << 0
};
/* Table 6. */
enum { DELAY_SHP_SHIFT = 5, DELAY_SHD_SHIFT = 2, DELAY_SHD_MASK = 7, DELAY_RSTCCD_MASK = 3 };

/* Tables 3 and 4. The gain code is in eighths of a dB, and the first stage has steps of 8 dB. */
enum { TOP_GAIN_CODE = 255, FIRST_STAGE_STEP = 64, MIN_BLACK_CODE = 2, MAX_BLACK_CODE = 63 };

#define GLOBAL_OFFSET_STEP_V 0.025 /* table 1 */

const afe_register afe_xrd9855_registers[4] = {
    {0, "gain"}, {1, "offset"}, {2, "mode"}, {3, "delay"}};

static const afe_rule short_frame = {"frame-length", AFE_SEVERITY_ERROR, "clocks",
                                     "a short serial frame loads bits of the frame before",
                                     "Give at least 10 rising edges of SCLK while LOAD is low."};
static const afe_rule undefined_data = {"sdata-undefined", AFE_SEVERITY_ERROR, NULL,
                                        "SDI has no level at a bit that counts",
                                        "Drive SDI while LOAD is low."};
static const afe_rule black_code = {"offset-code", AFE_SEVERITY_ERROR, "codes",
                                    "the offset register is out of range",
                                    "Write 2 to 63; the datasheet recommends 32."};
static const afe_rule factory_test = {"factory-test", AFE_SEVERITY_ERROR, NULL,
                                      "Test2 is on, which the datasheet does not define",
                                      "Clear bit 2 of the mode register."};

static double gain_of(const double *params, unsigned code)
{
    const double span_db = params[XRD9855_GAIN_MAX_DB] - params[XRD9855_GAIN_MIN_DB];

    return pow(10, (params[XRD9855_GAIN_MIN_DB] + span_db * code / TOP_GAIN_CODE) / 20);
}

/* The first stage's setting: 0, 1 or 2, for 0, 8 or 16 dB. */
static unsigned first_stage_of(unsigned code)
{
    return code < 2 * FIRST_STAGE_STEP ? code / FIRST_STAGE_STEP : 2;
}

void afe_xrd9855_update_stage(xrd9855_chip *chip)
{
    const double *params = chip->base.model.params;
    const unsigned first_stage = first_stage_of(chip->mode.gain_code);
    const double gain = gain_of(params, chip->mode.gain_code);
    const double second_stage_gain =
        gain_of(params, chip->mode.gain_code - FIRST_STAGE_STEP * first_stage);
    const double codes_per_volt = (XRD9855_TOP_CODE + 1) / chip->range_v;
    const double dac_v =
        (chip->loop.dac - params[XRD9855_CAL_STEPS] / 2) * params[XRD9855_CAL_STEP];
    const double lowest = gain_of(params, 0);
    const double highest = gain_of(params, TOP_GAIN_CODE);

    /* Each first-stage gain has its own error, so the steps at 64 and 128 may go backward. */
    chip->stage = afe_variation_stage(&chip->variation, first_stage, gain,
                                      -chip->mode.global_offset_v, codes_per_volt);
    chip->stage.offset_codes += (float)(dac_v * second_stage_gain * codes_per_volt);
    if (!chip->base.model.ideal)
        chip->stage.noise_codes =
            (float)(codes_per_volt * afe_noise_at_gain(gain / lowest, highest / lowest,
                                                       params[XRD9855_NOISE_MIN_GAIN] * lowest,
                                                       params[XRD9855_NOISE_MAX_GAIN] * highest));
}

static void apply_registers(xrd9855_chip *chip)
{
    afe_model *model = &chip->base.model;
    const uint16_t *registers = chip->base.registers;
    const unsigned delays = registers[DELAY];
    const int64_t added_video_delay_ps = AFE_NS(2) * (delays >> DELAY_SHD_SHIFT & DELAY_SHD_MASK);

    chip->mode = (xrd9855_mode){
        .gain_code = registers[GAIN],
        .black_code = registers[OFFSET],
        .global_offset_v = GLOBAL_OFFSET_STEP_V * (registers[MODE] >> MODE_OFFSET_SHIFT),
        .manual_timing = (registers[MODE] & MODE_M1) != 0,
        .clamp_and_cal = (registers[MODE] & MODE_M3) != 0,
        .uses_rstccd = !(registers[MODE] & MODE_M2),
        .testvin = (registers[MODE] & MODE_TEST3) != 0,
        .factory_test = (registers[MODE] & MODE_TEST2) != 0,
        .black_delay_ps = afe_seconds_to_ps(model->params[XRD9855_BLACK_DELAY]) +
                          AFE_NS(2) * (delays >> DELAY_SHP_SHIFT),
        .video_delay_ps =
            afe_seconds_to_ps(model->params[XRD9855_VIDEO_DELAY]) + added_video_delay_ps,
        .reset_delay_ps = afe_seconds_to_ps(model->params[XRD9855_RESET_DELAY]) +
                          AFE_NS(4) * (delays & DELAY_RSTCCD_MASK),
        .added_video_delay_ps = added_video_delay_ps,
    };
    if (chip->mode.manual_timing)
        chip->loop.clamp_only = !chip->mode.clamp_and_cal;
    if (!chip->mode.testvin)
        model->driven_v[XRD9855_TESTVIN] = NAN;
    chip->audited = false;
    afe_xrd9855_update_stage(chip);
}

void afe_xrd9855_reset(xrd9855_chip *chip)
{
    /* Table 13: black at code 8, and a global offset of 25 mV. */
    static const uint16_t defaults[] = {[OFFSET] = 8, [MODE] = 1 << MODE_OFFSET_SHIFT, [DELAY] = 0};

    memcpy(chip->base.registers, defaults, sizeof defaults);
    chip->loop = (xrd9855_loop){.dac = (int)chip->base.model.params[XRD9855_CAL_STEPS] / 2,
                                .clamp_only = true};
    apply_registers(chip);
}

void afe_xrd9855_store(afe_model *model, unsigned address, unsigned word)
{
    xrd9855_chip *chip = (xrd9855_chip *)model;

    if (address == MODE && (word & MODE_RESET)) {
        afe_xrd9855_reset(chip);
        return;
    }
    if (address == MODE && ((word ^ chip->base.registers[MODE]) & (MODE_M1 | MODE_M3))) {
        chip->loop.enable_cal_fell = false;
        chip->loop.pending_overlaps = 0;
    }
    chip->base.registers[address] = (uint16_t)word;
    apply_registers(chip);
}

afe_apertures afe_xrd9855_apertures(const afe_model *model)
{
    const xrd9855_mode *mode = &((const xrd9855_chip *)model)->mode;
    return (afe_apertures){mode->black_delay_ps, mode->video_delay_ps};
}

/* Clocks beyond ten are legal: the last ten bits count. */
static void load(xrd9855_chip *chip)
{
    afe_model *model = &chip->base.model;
    const afe_frame_fields frame = afe_decode_frame(model->part->frontend, chip->shift_register);

    if (chip->undefined_bits & ((1U << XRD9855_FRAME_BITS) - 1))
        afe_flag(&model->findings, &undefined_data, model->time_ps);
    if (chip->clocks < XRD9855_FRAME_BITS)
        afe_flag_value(&model->findings, &short_frame, model->time_ps, chip->clocks,
                       XRD9855_FRAME_BITS);
    if (!afe_is_wired(model, XRD9855_SDI))
        return;
    afe_xrd9855_store(model, frame.address, frame.word);
    afe_observe(model, .what = AFE_OBSERVED_WRITE, .address = frame.address, .value = frame.word);
}

afe_events afe_xrd9855_serial_step(xrd9855_chip *chip, afe_events edges)
{
    afe_model *model = &chip->base.model;
    const bool shifts =
        (edges & AFE_RISE(XRD9855_SCLK)) && !afe_is_high_or_absent(model, XRD9855_LOAD);

    if (shifts) {
        chip->undefined_bits = chip->undefined_bits << 1 | !afe_is_known(model, XRD9855_SDI);
        chip->shift_register = chip->shift_register << 1 | afe_is_high(model, XRD9855_SDI);
        chip->clocks++;
    }
    if ((edges & AFE_RISE(XRD9855_LOAD)) && chip->clocks > 0) {
        if (chip->start_seen || chip->clocks >= XRD9855_FRAME_BITS)
            load(chip);
        chip->clocks = 0;
    }
    chip->start_seen |= (edges & AFE_FALL(XRD9855_LOAD)) != 0;
    return (shifts ? XRD9855_SHIFT : 0) |
           (afe_has_changed(model, edges, XRD9855_SDI) ? XRD9855_HOST_DATA : 0);
}

void afe_xrd9855_audit(afe_model *model)
{
    xrd9855_chip *chip = (xrd9855_chip *)model;

    if (chip->audited)
        return;
    chip->audited = true;
    afe_check_range(&model->findings, &black_code, model->time_ps, chip->mode.black_code,
                    MIN_BLACK_CODE, MAX_BLACK_CODE);
    if (chip->mode.factory_test)
        afe_flag(&model->findings, &factory_test, model->time_ps);
}

/* The code is the one that the chip gives once its black-level loop has settled. */
afe_channel_state afe_xrd9855_channel(const afe_model *model, unsigned channel, double signal_v)
{
    const xrd9855_chip *chip = (const xrd9855_chip *)model;
    const double gain = gain_of(model->params, chip->mode.gain_code);
    const double black = chip->mode.black_code / (XRD9855_TOP_CODE + 1.0);

    (void)channel;
    return (afe_channel_state){
        .in_use = true,
        .range_v = chip->range_v,
        .gain = gain,
        .offset_v = chip->mode.global_offset_v,
        .code = afe_ideal_code(XRD9855_BITS, black + signal_v * gain / chip->range_v)};
}

static void explain_mode(const xrd9855_mode *mode, afe_phrases *text)
{
    afe_phrase(text, "%.0f mV global offset", mode->global_offset_v * 1e3);
    if (mode->manual_timing)
        afe_phrase(text, "%s timing", mode->clamp_and_cal ? "Clamp & Cal" : "Clamp Only");
    else
        afe_phrase(text, "timing detected");
    afe_phrase(text, "%s RSTCCD", mode->uses_rstccd ? "with" : "no");
    if (mode->testvin)
        afe_phrase(text, "TESTVIN on");
    if (mode->factory_test)
        afe_phrase(text, "factory test");
}

void afe_xrd9855_explain(const afe_model *model, unsigned address, afe_phrases *text)
{
    const xrd9855_mode *mode = &((const xrd9855_chip *)model)->mode;

    if (address == GAIN)
        afe_phrase_gain(text, gain_of(model->params, mode->gain_code));
    else if (address == OFFSET)
        afe_phrase(text, "holds black at code %u", mode->black_code);
    else if (address == MODE)
        explain_mode(mode, text);
    else
        afe_phrase(text, "SHP %g ns, SHD %g ns, RSTCCD %g ns", (double)mode->black_delay_ps / 1000,
                   (double)mode->video_delay_ps / 1000, (double)mode->reset_delay_ps / 1000);
}
