/* From the analog inputs to codes, sample by sample and a line at a time: figures 11 and 16. */
#include "model/kernels.h"
#include "model/wm8199/wm8199.h"

static const afe_rule input_limits = {"VIN", AFE_SEVERITY_ERROR, "V",
                                      "an analog input is beyond the supplies",
                                      "Reduce the signal, or move the clamp level."};

static float vrlc_v(const wm8199_chip *chip)
{
    const afe_model *model = &chip->base.model;

    return chip->mode.external_vrlc ? afe_analog_input(model, AFE_DC_INPUT, model->time_ps)
                                    : (float)chip->mode.vrlc_v;
}

/*
 * The source's voltage, as far as the pin can follow it. A board that clamps has a capacitor before
 * the pin. So has one that uses CDS, but until the first clamp its charge is not known.
 */
static float within_limits(wm8199_chip *chip, unsigned input, float source_v)
{
    afe_model *model = &chip->base.model;
    const double across_v = chip->coupling[input].across_v;
    const double pin_v = (double)source_v - across_v;
    const bool is_coupled = chip->mode.cds || chip->sequencer.clamp_due != 0;
    const double top_v = model->params[WM8199_AVDD];

    if ((pin_v >= 0 && pin_v <= top_v) || (is_coupled && chip->coupling[input].precharged))
        return source_v;
    model->pin_engine_reason = "the signal can leave the input range";
    afe_check_range(&model->findings, &input_limits, model->time_ps, pin_v, 0, top_v);
    return (float)(across_v + (pin_v > top_v ? top_v : 0));
}

/* Black is at VRLC. A board that drives that pin may put it anywhere between the supplies. */
afe_signal_limits afe_wm8199_signal_limits(const afe_model *model)
{
    const wm8199_mode *mode = &((const wm8199_chip *)model)->mode;
    const double avdd_v = model->params[WM8199_AVDD];
    const double under_v = mode->external_vrlc ? avdd_v : mode->vrlc_v;
    const double over_v = mode->external_vrlc ? avdd_v : avdd_v - mode->vrlc_v;

    return mode->light_falls ? (afe_signal_limits){input_limits.name, -over_v, under_v}
                             : (afe_signal_limits){input_limits.name, -under_v, over_v};
}

/* `clamp_ps` is the length of the clamp pulse that ends now, or 0 if there was none. */
void afe_wm8199_take_reference(wm8199_chip *chip, int64_t clamp_ps)
{
    afe_model *model = &chip->base.model;

    if (!chip->mode.cds && clamp_ps == 0)
        return;
    if (!chip->mode.cds)
        model->pin_engine_reason = "without CDS, the clamp sets the black level";
    for (unsigned input = 0; input < AFE_VIDEO_INPUTS; input++) {
        const float source_v = afe_analog_input(model, input, model->time_ps);

        if (clamp_ps > 0)
            afe_coupling_clamp(&chip->coupling[input], (double)source_v, (double)vrlc_v(chip),
                               clamp_ps);
        chip->reference_v[input] = within_limits(chip, input, source_v);
    }
    chip->has_reference = true;
}

/* Equations 1 and 2. The first pixel after power-on has no reference, and counts as black. */
static float sample(wm8199_chip *chip, unsigned input)
{
    const afe_model *model = &chip->base.model;
    const float video_v =
        within_limits(chip, input, afe_analog_input(model, input, model->time_ps));

    if (chip->mode.cds)
        return chip->has_reference ? video_v - chip->reference_v[input] : 0;
    return video_v - (float)chip->coupling[input].across_v - vrlc_v(chip);
}

void afe_wm8199_take_video(wm8199_chip *chip, bool is_mode3)
{
    afe_model *model = &chip->base.model;

    afe_wm8199_audit(model);
    afe_observe(model, .what = AFE_OBSERVED_SAMPLE, .time_ps = model->time_ps);
    for (unsigned slot = 0; slot < chip->mode.route_count; slot++, chip->conversions++) {
        const wm8199_route *route = &chip->mode.routes[slot];
        uint32_t code = 0;

        if (route->works)
            code = AFE_VALID | afe_variation_convert(&chip->variation, &chip->stages[slot],
                                                     sample(chip, route->input), chip->conversions);
        afe_wm8199_enqueue(chip, slot, code, is_mode3);
    }
}

static void convert_row(const wm8199_chip *chip, const afe_analog_line *line, unsigned slot,
                        uint16_t *codes)
{
    const unsigned input = chip->mode.routes[slot].input;
    const unsigned step = chip->mode.route_count;
    const float dc_v = vrlc_v(chip);
    float signal_v[AFE_BLOCK];

    for (size_t first = 0; first < line->count; first += AFE_BLOCK) {
        const size_t count = afe_block_length(first, line->count);
        const float *video_v = line->video[input] + first;
        const float *reference_v = line->reference[input] + first;
        const afe_conversion conversion = {
            .adc = &chip->variation.adc,
            .stage = &chip->stages[slot],
            .own_v = signal_v,
            .other_v = signal_v, /* these two count for nothing, with no crosstalk */
            .third_v = signal_v,
            .first_position = chip->conversions + (uint32_t)first * step + slot,
            .position_step = step};

        for (size_t i = 0; i < count; i++)
            signal_v[i] = video_v[i] - (chip->mode.cds ? reference_v[i] : dc_v);
        AFE_MODEL_KERNEL(convert)(&conversion, codes + first, count);
    }
}

void afe_wm8199_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes)
{
    wm8199_chip *chip = (wm8199_chip *)model;

    afe_wm8199_audit(model);
    for (unsigned slot = 0; slot < chip->mode.route_count; slot++)
        convert_row(chip, line, slot, codes[slot]);
    chip->conversions += (uint32_t)line->count * chip->mode.route_count;
}
