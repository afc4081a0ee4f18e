/* From the two inputs to a code, for one pixel and for a whole line: figures 2, 3 and 21. */
#include "model/kernels.h"
#include "model/xrd9855/xrd9855.h"

#define MAX_SIGNAL_V 0.8
#define OVER (1U << (XRD9855_OVER - XRD9855_DB0))
#define UNDER (1U << (XRD9855_UNDER - XRD9855_DB0))

static const afe_rule input_range = {"CDSVIN", AFE_SEVERITY_ERROR, "V",
                                     "a pixel's signal is beyond the range of the CDS",
                                     "Attenuate the sensor's output."};
static const afe_rule disconnected = {
    "rstccd-overlap", AFE_SEVERITY_ERROR, NULL,
    "RSTCCD has the inputs disconnected when a sample is due",
    "Keep RSTCCD, with its delay, clear of both sampling instants."};
static const afe_rule unclamped = {"clamp-missing", AFE_SEVERITY_ERROR, NULL,
                                   "the inputs have drifted for want of a CLAMP pulse",
                                   "Pulse CLAMP in every line."};

afe_signal_limits afe_xrd9855_signal_limits(const afe_model *model)
{
    (void)model;
    return (afe_signal_limits){input_range.name, -MAX_SIGNAL_V, MAX_SIGNAL_V};
}

/* Samples the inputs. Returns false, leaving `*level_v`, if RSTCCD has disconnected them. */
static bool sample(xrd9855_chip *chip, int64_t time_ps, float *level_v)
{
    afe_model *model = &chip->base.model;

    if (afe_delayed_at(&chip->disconnected, time_ps)) {
        afe_flag(&model->findings, &disconnected, time_ps);
        return false;
    }
    *level_v = afe_analog_input(model, XRD9855_IN_NEG, time_ps) -
               afe_analog_input(model, XRD9855_IN_POS, time_ps);
    return true;
}

static void push(xrd9855_chip *chip, uint32_t word)
{
    chip->pipeline[chip->conversions++ % XRD9855_PIPELINE_SIZE] = word;
}

static uint32_t convert(xrd9855_chip *chip, const afe_stage *stage, float volts)
{
    const uint16_t code = afe_variation_convert(&chip->variation, stage, volts, chip->conversions);
    const float level = volts * stage->codes_per_volt + stage->offset_codes;

    return AFE_VALID | code |
           (code == XRD9855_TOP_CODE && level > XRD9855_TOP_CODE + 1 ? OVER : 0) |
           (code == 0 && level < 0 ? UNDER : 0);
}

static uint32_t convert_cds(xrd9855_chip *chip, int64_t time_ps)
{
    afe_model *model = &chip->base.model;
    float video_v = 0;

    /* The clocks may start between a pixel's two samples. */
    if (sample(chip, time_ps, &video_v))
        chip->signal_v = isnan(chip->black_v) ? 0 : chip->black_v - video_v;
    if (fabsf(chip->signal_v) > (float)MAX_SIGNAL_V) {
        afe_flag_value(&model->findings, &input_range, time_ps, (double)fabsf(chip->signal_v), 0.8);
        chip->signal_v = copysignf((float)MAX_SIGNAL_V, chip->signal_v);
    }
    if (chip->mode.testvin)
        model->driven_v[XRD9855_TESTVIN] =
            (float)(chip->vrb_v + (double)(chip->signal_v * chip->stage.codes_per_volt +
                                           chip->stage.offset_codes) *
                                      chip->range_v / (XRD9855_TOP_CODE + 1));

    if ((double)chip->loop.unclamped_pixels <= model->params[XRD9855_CLAMP_HOLD])
        return convert(chip, &chip->stage, chip->signal_v);
    afe_flag(&model->findings, &unclamped, time_ps);
    return 0;
}

static uint32_t convert_testvin(xrd9855_chip *chip, int64_t time_ps)
{
    afe_model *model = &chip->base.model;
    const double codes_per_volt = (XRD9855_TOP_CODE + 1) / chip->range_v;
    const afe_stage direct = {
        .codes_per_volt = (float)codes_per_volt,
        .offset_codes = (float)((chip->variation.adc_offset_v - chip->vrb_v) * codes_per_volt)};

    model->driven_v[XRD9855_TESTVIN] = NAN;
    return chip->mode.testvin
               ? convert(chip, &direct, afe_analog_input(model, XRD9855_TESTVIN, time_ps))
               : 0;
}

/* Table 12: STBY2 runs the CDS and the PGA, and STBY1 the ADC. */
static void take_video(xrd9855_chip *chip)
{
    afe_model *model = &chip->base.model;
    const int64_t time_ps = chip->video_due_ps;
    const uint32_t word = afe_is_high_or_absent(model, XRD9855_STBY2)
                              ? convert_cds(chip, time_ps)
                              : convert_testvin(chip, time_ps);

    afe_xrd9855_audit(model);
    afe_observe(model, .what = AFE_OBSERVED_SAMPLE, .time_ps = time_ps);
    afe_observe(model, .what = AFE_OBSERVED_CONVERSION, .number = chip->conversions);
    push(chip, afe_is_high_or_absent(model, XRD9855_STBY1) && !chip->mode.factory_test ? word : 0);
    chip->video_due_ps = AFE_NEVER;
}

void afe_xrd9855_take_due_samples(xrd9855_chip *chip)
{
    while (afe_earlier(chip->black_due_ps, chip->video_due_ps) <= chip->base.model.time_ps) {
        if (chip->video_due_ps < chip->black_due_ps) {
            take_video(chip);
            continue;
        }
        sample(chip, chip->black_due_ps, &chip->black_v);
        chip->black_due_ps = AFE_NEVER;
    }
}

static float signal_at(const afe_analog_line *line, size_t i)
{
    return (line->reference[XRD9855_IN_NEG][i] - line->reference[XRD9855_IN_POS][i]) -
           (line->video[XRD9855_IN_NEG][i] - line->video[XRD9855_IN_POS][i]);
}

/*
 * Converts pixels in which CLAMP is off and the loop is idle, up to the next gate or a block's end.
 * Returns the index of the next pixel.
 */
static size_t convert_run(xrd9855_chip *chip, const afe_analog_line *line, size_t first,
                          uint16_t *codes)
{
    const afe_span gates[] = {line->gates.clamped, line->gates.calibrating};
    size_t count = afe_block_length(first, line->count);
    float signal_v[AFE_BLOCK];

    for (size_t i = 0; i < AFE_COUNT(gates); i++) {
        if (gates[i].count > 0 && gates[i].first > first && gates[i].first - first < count)
            count = gates[i].first - first;
    }
    for (size_t i = 0; i < count; i++)
        signal_v[i] = signal_at(line, first + i);
    AFE_MODEL_KERNEL(convert)
    (&(afe_conversion){&chip->variation.adc, &chip->stage, signal_v, signal_v, signal_v, 0,
                       chip->conversions, 1},
     codes + first, count);

    chip->conversions += (uint32_t)count;
    chip->loop.unclamped_pixels += count;
    chip->loop.clamped_pixels = 0;
    chip->loop.window_pixels = 0;
    return first + count;
}

void afe_xrd9855_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes)
{
    xrd9855_chip *chip = (xrd9855_chip *)model;

    for (size_t i = 0; i < line->count;) {
        const bool clamp = afe_span_has(line->gates.clamped, i);
        const bool enable_cal =
            afe_is_high(model, XRD9855_ENABLE_CAL) || afe_span_has(line->gates.calibrating, i);
        if (!clamp && (!enable_cal || chip->loop.clamp_only)) {
            i = convert_run(chip, line, i, codes[0]);
            continue;
        }

        afe_xrd9855_run_loop(chip, clamp, enable_cal);
        const uint32_t word = convert(chip, &chip->stage, signal_at(line, i));
        push(chip, word);
        codes[0][i++] = word & XRD9855_TOP_CODE;
    }
}
