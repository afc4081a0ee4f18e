/* From the analog inputs to a code, for one sample and for a whole line. */
#include "model/kernels.h"
#include "model/xrd9824/xrd9824.h"

#define MIN_VDCEXT_V 0.3
#define UNDER_BLACK_V 0.1
#define BUFFER_HEADROOM_V 1.4

enum { GRN = 1, BLU = 2 };

static const afe_rule input_range = {
    "VIN", AFE_SEVERITY_ERROR, "V", "an input's height above its reference is out of range",
    "Reduce the signal, or check the polarity, the coupling and the clamp."};
static const afe_rule dc_reference = {
    "VDCEXT", AFE_SEVERITY_ERROR, "V", "the external DC reference is out of range",
    "Keep it from 0.3 V to half of AVDD, with the ADC's range on top still under AVDD."};

static double clamp_level_v(const xrd9824_chip *chip)
{
    return chip->mode.inverted ? chip->mode.vrt_v : 0;
}

static double dc_reference_v(xrd9824_chip *chip, int64_t time_ps)
{
    afe_model *model = &chip->base.model;
    const double avdd_v = model->params[XRD9824_AVDD];

    if (!chip->mode.external_dc)
        return 0;
    if (chip->mode.cis_reference)
        return (double)XRD9824_CIS_REFERENCE_V;

    const double level_v = (double)afe_analog_input(model, AFE_DC_INPUT, time_ps);
    afe_check_range(&model->findings, &dc_reference, time_ps, level_v, MIN_VDCEXT_V,
                    fmin(avdd_v / 2, avdd_v - (chip->mode.vrt_v - chip->mode.vrb_v)));
    return level_v;
}

/* How far an input lies from black, toward white. */
static float height_of(const xrd9824_chip *chip, unsigned input, float source_v, double dc_v)
{
    const double pin_v =
        (double)source_v - (chip->mode.ac_coupled ? chip->coupling[input].across_v : 0);
    return (float)(chip->mode.inverted ? chip->mode.vrt_v - (pin_v - dc_v) : pin_v - dc_v);
}

afe_signal_limits afe_xrd9824_signal_limits(const afe_model *model)
{
    const xrd9824_mode *mode = &((const xrd9824_chip *)model)->mode;
    const double top_v = mode->inverted || mode->external_dc
                             ? mode->vrt_v - mode->vrb_v
                             : model->params[XRD9824_AVDD] - BUFFER_HEADROOM_V;

    return (afe_signal_limits){input_range.name, -UNDER_BLACK_V, top_v};
}

static float clip_input(xrd9824_chip *chip, float height_v, int64_t time_ps)
{
    afe_model *model = &chip->base.model;
    const afe_signal_limits limits = afe_xrd9824_signal_limits(model);

    afe_check_range(&model->findings, &input_range, time_ps, (double)height_v, limits.low_v,
                    limits.high_v);
    return fmaxf((float)limits.low_v, fminf((float)limits.high_v, height_v));
}

/* The channel whose gain and offset apply in this slot of the multiplexer. */
static unsigned channel_of(const xrd9824_chip *chip, unsigned slot)
{
    return chip->mode.signal == XRD9824_LINE_BY_LINE ? chip->line_colour : slot;
}

static unsigned input_of(const xrd9824_chip *chip, unsigned slot)
{
    return chip->mode.signal == XRD9824_CYCLING_GAINS ? 0 : channel_of(chip, slot);
}

/* How many inputs are sampled at once, starting with input_of(). */
static unsigned inputs_per_sample(const xrd9824_chip *chip)
{
    return chip->mode.signal == XRD9824_CYCLING_GAINS ? 1 : chip->mode.slots;
}

void afe_xrd9824_end_clamp(xrd9824_chip *chip)
{
    const afe_model *model = &chip->base.model;

    for (unsigned input = 0; chip->mode.ac_coupled && input < 3; input++) {
        afe_coupling_advance(&chip->coupling[input], model->time_ps);
        afe_coupling_clamp(&chip->coupling[input],
                           (double)afe_analog_input(model, input, model->time_ps),
                           clamp_level_v(chip), model->time_ps - chip->clamp_rose_ps);
    }
}

static void sample_inputs(xrd9824_chip *chip, unsigned first_input, int64_t time_ps)
{
    afe_model *model = &chip->base.model;
    const double dc_v = dc_reference_v(chip, time_ps);
    float height_v[3];

    for (unsigned input = 0; input < 3; input++) {
        afe_coupling *coupling = &chip->coupling[input];
        /* A precharged capacitor acts as if it had just been clamped at the present input level. */
        const bool clamped =
            chip->mode.ac_coupled && (chip->clamp_rose_ps != AFE_NEVER || coupling->precharged);

        afe_coupling_advance(coupling, time_ps);
        height_v[input] = height_of(chip, input,
                                    clamped ? (float)(clamp_level_v(chip) + coupling->across_v)
                                            : afe_analog_input(model, input, time_ps),
                                    dc_v);
        if (input - first_input < inputs_per_sample(chip))
            height_v[input] = clip_input(chip, height_v[input], time_ps);
    }
    for (unsigned input = 0; input < 3; input++)
        chip->signal_v[input] =
            afe_with_crosstalk(chip->variation.crosstalk, height_v[input],
                               height_v[(input + 1) % 3], height_v[(input + 2) % 3]);
    if (chip->mode.ac_coupled && model->params[XRD9824_LEAKAGE] > 0)
        model->pin_engine_reason = "the coupling capacitor droops between clamp pulses";
}

/* Drives the pins that TEST3 and TEST4 use. Returns the ADC's input, which TEST2 takes from GRN. */
static float route_test_pins(xrd9824_chip *chip, unsigned channel, float signal_v, int64_t time_ps)
{
    afe_model *model = &chip->base.model;
    const xrd9824_mode *mode = &chip->mode;

    if (mode->buffer_to_blu)
        model->driven_v[BLU] = signal_v;
    if (mode->pga_to_vdcext)
        model->driven_v[AFE_DC_INPUT] =
            (float)(mode->vrb_v + afe_xrd9824_gain(chip, channel) *
                                      ((double)signal_v - afe_xrd9824_offset_v(chip, channel)));
    return mode->grn_to_adc ? afe_analog_input(model, GRN, time_ps) - (float)mode->vrb_v : signal_v;
}

void afe_xrd9824_convert_sample(xrd9824_chip *chip)
{
    const int64_t time_ps = chip->sample_due_ps;
    const unsigned channel = channel_of(chip, chip->sample_slot);
    const unsigned input = input_of(chip, chip->sample_slot);

    afe_xrd9824_audit_in_use(chip);
    if (chip->sample_slot % inputs_per_sample(chip) == 0) {
        sample_inputs(chip, input, time_ps);
        afe_observe(&chip->base.model, .what = AFE_OBSERVED_SAMPLE, .time_ps = time_ps,
                    .slot = chip->sample_slot);
    }

    const float signal_v = route_test_pins(chip, channel, chip->signal_v[input], time_ps);
    const uint16_t code = afe_variation_convert(&chip->variation, &chip->stages[channel], signal_v,
                                                chip->conversions);
    afe_observe(&chip->base.model, .what = AFE_OBSERVED_CONVERSION, .number = chip->conversions,
                .channel = channel, .slot = chip->sample_slot,
                .is_unsynchronized = chip->mode.slots > 1 && !chip->has_had_synch);
    chip->pipeline[chip->conversions++ % XRD9824_PIPELINE_SIZE] =
        chip->mode.output_undefined ? 0 : AFE_VALID | code;
    chip->sample_due_ps = AFE_NEVER;
}

/* The reference level is the input at the instant CLAMP falls, so it has no delay. */
afe_apertures afe_xrd9824_apertures(const afe_model *model)
{
    return (afe_apertures){0, afe_seconds_to_ps(model->params[XRD9824_APERTURE_DELAY])};
}

typedef struct line_block {
    size_t first;
    size_t count;
    float height_v[3][AFE_BLOCK];
} line_block;

/* Pixels go in order, because a short clamp pulse leaves part of one reference in the next. */
static void sample_block(xrd9824_chip *chip, const afe_analog_line *line, double dc_v,
                         line_block *block)
{
    const afe_span clamped = chip->mode.ac_coupled ? line->gates.clamped : (afe_span){0, 0};

    for (size_t i = 0; i < block->count; i++) {
        for (unsigned input = 0; input < 3; input++) {
            if (afe_span_has(clamped, block->first + i))
                afe_coupling_clamp(&chip->coupling[input],
                                   (double)line->reference[input][block->first + i],
                                   clamp_level_v(chip), line->gates.clamp_ps);
            block->height_v[input][i] =
                height_of(chip, input, line->video[input][block->first + i], dc_v);
        }
    }
}

static void convert_block(const xrd9824_chip *chip, const line_block *block, unsigned slot,
                          uint16_t *codes)
{
    const unsigned input = input_of(chip, slot);
    const unsigned step = inputs_per_sample(chip);
    const afe_conversion conversion = {&chip->variation.adc,
                                       &chip->stages[channel_of(chip, slot)],
                                       block->height_v[input],
                                       block->height_v[(input + 1) % 3],
                                       block->height_v[(input + 2) % 3],
                                       chip->variation.crosstalk,
                                       chip->conversions + (uint32_t)block->first * step + slot,
                                       step};

    if (chip->mode.signal != XRD9824_CYCLING_GAINS) {
        AFE_MODEL_KERNEL(convert)(&conversion, codes, block->count);
        return;
    }
    for (size_t i = 0; i < block->count; i++)
        codes[i] = afe_convert(conversion.adc, &chip->stages[(chip->slot + block->first + i) % 3],
                               afe_with_crosstalk(conversion.crosstalk, conversion.own_v[i],
                                                  conversion.other_v[i], conversion.third_v[i]),
                               conversion.first_position + (uint32_t)i);
}

void afe_xrd9824_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes)
{
    xrd9824_chip *chip = (xrd9824_chip *)model;
    const double dc_v = dc_reference_v(chip, model->time_ps);
    line_block block;

    for (block.first = 0; block.first < line->count; block.first += AFE_BLOCK) {
        block.count = afe_block_length(block.first, line->count);
        sample_block(chip, line, dc_v, &block);
        for (unsigned slot = 0; slot < inputs_per_sample(chip); slot++)
            convert_block(chip, &block, slot, codes[slot] + block.first);
    }
    chip->conversions += (uint32_t)line->count * inputs_per_sample(chip);
}
