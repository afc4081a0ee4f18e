/* The plain converter. docs/chips/adc.md explains the choices. */
#include "model/adc/adc.h"

#include "model/frontend.h"
#include "model/kernels.h"
#include "model/variation.h"

enum { TRIG, BUSY, D0, PIN_COUNT = D0 + ADC_DATA_PINS };
enum { USUAL_BITS = 12 };

#define OUTPUT_PINS (AFE_PIN(PIN_COUNT) - AFE_PIN(BUSY))

typedef struct adc_chip {
    afe_frontend base;
    afe_variation variation;
    afe_stage stage;
    float kept_share; /* of a step at the input, which the capacitor has not followed */
    int64_t sampling_ps;
    int64_t conversion_ps;

    float held_v; /* on the sampling capacitor */
    uint32_t conversions;
    int64_t hold_ps;  /* when the sampling switch opens; AFE_NEVER while it is open */
    int64_t ready_ps; /* when the latest conversion ends or ended; 0 before the first */
    bool is_busy;
    uint16_t pending_code;
    uint16_t code; /* on the bus */
} adc_chip;

static const char *const pins[PIN_COUNT] = {"TRIG", "BUSY", "D0",  "D1",  "D2",  "D3",
                                            "D4",   "D5",   "D6",  "D7",  "D8",  "D9",
                                            "D10",  "D11",  "D12", "D13", "D14", "D15"};

static const afe_param params[ADC_PARAM_COUNT] = {
    [ADC_BITS] = {"bits", USUAL_BITS, NULL, 6, ADC_DATA_PINS, AFE_ASSUMED, "of a code"},
    [ADC_REFERENCE] = {"reference", 3.3, "V", 0.1, 8, AFE_ASSUMED, "the input for full scale"},
    [ADC_SAMPLING_TIME] = {"sampling_time", 300e-9, "s", 10e-9, 400e-6, AFE_ASSUMED,
                           "from the trigger to the hold"},
    [ADC_CONVERSION_TIME] = {"conversion_time", 500e-9, "s", 10e-9, 400e-6, AFE_ASSUMED,
                             "from the hold to the code"},
    [ADC_SOURCE_RESISTANCE] = {"source_resistance", 500, "ohm", 0, 10e6, AFE_ASSUMED,
                               "of whatever drives the pin"},
    [ADC_SWITCH_RESISTANCE] = {"switch_resistance", 1000, "ohm", 1, 1e6, AFE_ASSUMED,
                               "from the pin to the capacitor"},
    [ADC_CAPACITOR] = {"sampling_capacitor", 8e-12, "F", 0.1e-12, 1e-9, AFE_ASSUMED,
                       "holds the sample"},
    [ADC_NOISE] = {"noise", 0.6e-3, "V", 0, 0.1, AFE_ASSUMED, "rms, at the input"},
    [ADC_DNL] = {"dnl", 0.5, "LSB", 0, 1, AFE_ASSUMED, "at most"},
    [ADC_INL] = {"inl", 1, "LSB", 0, 4, AFE_ASSUMED, "at most"},
    [ADC_GAIN_ERROR] = {"gain_error", 0.002, "", 0, 0.5, AFE_ASSUMED, "at most"},
    [ADC_OFFSET_ERROR] = {"offset_error", 2e-3, "V", 0, 1, AFE_ASSUMED, "at most"},
};

static const afe_rule short_sampling = {"sampling-time", AFE_SEVERITY_WARNING, "ns",
                                        "the sampling time is too short for the source resistance, "
                                        "so each pixel keeps part of the one before",
                                        "Lengthen the sampling time to the limit, or drive the pin "
                                        "from a buffer or a smaller resistor."};
static const afe_rule input_too_high = {
    "input-range", AFE_SEVERITY_WARNING, "V",
    "the input is above the reference, so its code is clipped",
    "Divide the signal, shift it down, or raise the reference."};
static const afe_rule input_too_low = {
    "input-range", AFE_SEVERITY_WARNING, "V", "the input is below ground, so its code is clipped",
    "Shift the signal up, so that its lowest level lies above ground."};

/* From the end of a conversion to the next trigger. The model measures it. */
static const afe_interval idle_time = {
    .problem = "a trigger comes during a conversion, and its pixel is lost",
    .remedy = "Lower the pixel rate, or shorten the sampling time or the conversion."};
static const afe_interval trigger_width = {
    .from = AFE_RISE(TRIG),
    .to = AFE_FALL(TRIG),
    .problem = "the trigger pulse is so short that it may be missed",
    .remedy = "Hold TRIG high for longer."};

static const afe_timing_rule timing_rules[] = {
    {"trigger-busy", &idle_time, 0, AFE_SEVERITY_ERROR},
    {"trigger-width", &trigger_width, AFE_NS(20), AFE_SEVERITY_WARNING},
};

static const afe_rule_pins rule_pins[] = {
    {"trigger-busy trigger-width", "TRIG", .is_timed = true, .is_assumed = true},
    {.rules = "input-range"},
    {0},
};

static unsigned bits_of(const afe_model *model)
{
    return (unsigned)model->params[ADC_BITS];
}

/* The capacitor charges through the source and the switch, starting from the sample before. */
static void set_up_sampler(adc_chip *chip)
{
    afe_model *model = &chip->base.model;
    const double *values = model->params;
    const double time_constant_s =
        (values[ADC_SOURCE_RESISTANCE] + values[ADC_SWITCH_RESISTANCE]) * values[ADC_CAPACITOR];
    /* The time in which a step of full scale settles to half a code. */
    const double needed_s = time_constant_s * log(2U << bits_of(model));

    chip->kept_share = (float)exp(-values[ADC_SAMPLING_TIME] / time_constant_s);
    afe_check_param(model, &short_sampling, values[ADC_SAMPLING_TIME] * 1e9, ceil(needed_s * 1e9),
                    HUGE_VAL);
}

static void power_on(afe_model *model)
{
    adc_chip *chip = (adc_chip *)model;
    const double *values = model->params;
    const double codes_per_volt = (1U << bits_of(model)) / values[ADC_REFERENCE];

    chip->variation =
        afe_variation_draw(model, (afe_tolerances){.bits = bits_of(model),
                                                   .gain_error = values[ADC_GAIN_ERROR],
                                                   .adc_offset_v = values[ADC_OFFSET_ERROR],
                                                   .inl_lsb = values[ADC_INL],
                                                   .dnl_lsb = values[ADC_DNL]});
    chip->stage = afe_variation_stage(&chip->variation, 0, 1, 0, codes_per_volt);
    chip->stage.noise_codes = model->ideal ? 0 : (float)(values[ADC_NOISE] * codes_per_volt);
    chip->sampling_ps = afe_seconds_to_ps(values[ADC_SAMPLING_TIME]);
    chip->conversion_ps = afe_seconds_to_ps(values[ADC_CONVERSION_TIME]);
    chip->hold_ps = AFE_NEVER;
    set_up_sampler(chip);
}

/* Returns the capacitor's voltage after one sampling time at this input. */
static float charge_capacitor(adc_chip *chip, float input_v)
{
    chip->held_v = input_v + (chip->held_v - input_v) * chip->kept_share;
    return chip->held_v;
}

static float read_input(afe_model *model, int64_t time_ps)
{
    const float input_v = afe_analog_input(model, 0, time_ps);

    if (input_v > (float)model->params[ADC_REFERENCE])
        afe_flag_value(&model->findings, &input_too_high, time_ps, (double)input_v,
                       model->params[ADC_REFERENCE]);
    if (input_v < 0)
        afe_flag_value(&model->findings, &input_too_low, time_ps, (double)input_v, 0);
    return isfinite(input_v) ? input_v : 0; /* or it would stay on the capacitor for ever */
}

static void hold_sample(adc_chip *chip)
{
    afe_model *model = &chip->base.model;
    const float held_v = charge_capacitor(chip, read_input(model, chip->hold_ps));

    chip->pending_code =
        afe_variation_convert(&chip->variation, &chip->stage, held_v, chip->conversions);
    afe_observe(model, .what = AFE_OBSERVED_SAMPLE, .time_ps = chip->hold_ps);
    afe_observe(model, .what = AFE_OBSERVED_CONVERSION, .number = chip->conversions);
    /* The word is the whole bus, so that a capture's codes do not depend on the parameter `bits`.
     */
    afe_observe(model, .what = AFE_OBSERVED_WORD, .time_ps = chip->ready_ps,
                .number = chip->conversions, .bits = ADC_DATA_PINS, .is_first = true,
                .is_last = true, .is_valid = true);
    chip->conversions++;
    chip->hold_ps = AFE_NEVER;
}

static void run_until(adc_chip *chip, int64_t time_ps)
{
    if (chip->hold_ps <= time_ps)
        hold_sample(chip);
    if (chip->is_busy && chip->ready_ps <= time_ps) {
        chip->code = chip->pending_code;
        chip->is_busy = false;
    }
}

static void trigger(adc_chip *chip)
{
    afe_model *model = &chip->base.model;

    if (chip->ready_ps > 0)
        afe_timing_judge(&model->timing, &idle_time, chip->ready_ps, model->time_ps,
                         &model->findings);
    /* In a capture, a trigger that is early by less than a sample period may have been on time. */
    if (chip->ready_ps > model->time_ps + model->timing.resolution_ps)
        return;
    run_until(chip, chip->ready_ps);
    chip->is_busy = true;
    chip->hold_ps = model->time_ps + chip->sampling_ps;
    chip->ready_ps = chip->hold_ps + chip->conversion_ps;
}

static afe_events step(afe_model *model, afe_events edges)
{
    adc_chip *chip = (adc_chip *)model;

    run_until(chip, model->time_ps);
    if (edges & AFE_RISE(TRIG))
        trigger(chip);
    model->outputs =
        (afe_pins){.level = (uint64_t)chip->code << D0 | (chip->is_busy ? AFE_PIN(BUSY) : 0),
                   .driven = OUTPUT_PINS};
    model->next_event_ps = chip->is_busy ? afe_earlier(chip->hold_ps, chip->ready_ps) : AFE_NEVER;
    return 0;
}

static void convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes)
{
    adc_chip *chip = (adc_chip *)model;
    float held_v[AFE_BLOCK];

    for (size_t first = 0; first < line->count; first += AFE_BLOCK) {
        const size_t count = afe_block_length(first, line->count);
        const afe_conversion conversion = {
            &chip->variation.adc, &chip->stage, held_v, held_v, held_v, 0, chip->conversions, 1};

        for (size_t i = 0; i < count; i++)
            held_v[i] = charge_capacitor(chip, line->video[0][first + i]);
        AFE_MODEL_KERNEL(convert)(&conversion, codes[0] + first, count);
        chip->conversions += (uint32_t)count;
    }
}

/* There is only one sample, which is held a sampling time after the trigger. */
static afe_apertures apertures(const afe_model *model)
{
    return (afe_apertures){.video_ps = ((const adc_chip *)model)->sampling_ps};
}

static afe_channel_state channel_state(const afe_model *model, unsigned channel, double signal_v)
{
    const double reference_v = model->params[ADC_REFERENCE];

    return (afe_channel_state){.in_use = channel == 0,
                               .range_v = reference_v,
                               .gain = 1,
                               .code = afe_ideal_code(bits_of(model), signal_v / reference_v)};
}

static const afe_frontend_class frontend = {
    .bits = USUAL_BITS,
    .has_variable_bits = true,
    .channel_count = 1,
    .apertures = apertures,
    .channel = channel_state,
    .convert_line = convert_line,
};

const afe_part afe_adc_part = {
    .name = "adc",
    .summary = "a plain converter, such as a microcontroller's; 6 to 16 bits",
    .pins = pins,
    .pin_count = PIN_COUNT,
    .params = {params, ADC_PARAM_COUNT},
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .state_size = sizeof(adc_chip),
    .frontend = &frontend,
    .power_on = power_on,
    .step = step,
};
