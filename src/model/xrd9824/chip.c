/* Power-on, ADCCLK and the data bus. */
#include "model/xrd9824/xrd9824.h"

#define DATA_PINS ((uint64_t)0xFF << XRD9824_DB0)
#define LOW_TWO_PINS ((uint64_t)0x03 << XRD9824_DB0)
#define MIN_SUPPLY_V 3.0
#define VRT_DIVISOR 1.3 /* of AVDD, in the XRD9824's electrical characteristics */

/* A flag in a bus word, like AFE_VALID: only the top six bits of the byte are defined. */
#define SIX_BITS 0x20000U

static const afe_rule analog_supply = {
    "AVDD", AFE_SEVERITY_ERROR, "V", "the analog supply is out of range",
    "Supply 3.0 to 5.5 V to an XRD9824, and 3.0 to 3.6 V to an XRD98L23."};
static const afe_rule supply_gap = {
    "AVDD", AFE_SEVERITY_WARNING, "V",
    "the supply lies between 3.6 and 4.4 V, which is not recommended", "Use 3.3 V or 5 V."};
static const afe_rule digital_supply = {"DVDD", AFE_SEVERITY_ERROR, "V",
                                        "the digital supply is out of range",
                                        "Supply at least 3.0 V, and no more than AVDD."};
static const afe_rule contention = {"bus-contention", AFE_SEVERITY_ERROR, NULL,
                                    "the host drives the data bus while the chip does",
                                    "Drive SCLK, SDATA and LD only while SYNCH is high."};

static void check_supplies(xrd9824_chip *chip)
{
    afe_model *model = &chip->base.model;
    const double *gap_v = chip->variant->supply_gap_v;
    const double avdd_v = model->params[XRD9824_AVDD];

    afe_check_param(model, &analog_supply, avdd_v, MIN_SUPPLY_V, chip->variant->max_supply_v);
    if (avdd_v > gap_v[0] && avdd_v < gap_v[1])
        afe_flag_value(&model->findings, &supply_gap, AFE_NO_TIME, avdd_v, gap_v[avdd_v > 4]);
    if (model->params[XRD9824_DVDD] != 0)
        afe_check_param(model, &digital_supply, model->params[XRD9824_DVDD], MIN_SUPPLY_V, avdd_v);
}

/* Each end of the offset DAC is as far toward a limit in one range as in the other. */
static void draw_offset_ends(xrd9824_chip *chip)
{
    const afe_model *model = &chip->base.model;
    const afe_stream stream = afe_stream_for(model->seed, "offset ends");

    for (unsigned end = 0; end < 2; end++) {
        const double given_v = model->params[end == 0 ? XRD9824_OFFSET_MIN : XRD9824_OFFSET_MAX];
        const double share = model->ideal ? 0 : (double)afe_spread(stream, end);

        for (unsigned range = 0; range < 2; range++) {
            const xrd9824_limits *row = &chip->variant->offset_ends[range][end];
            const double limit_v = share < 0 ? row->min_v : row->max_v;
            chip->offset_ends_v[range][end] =
                given_v != 0 ? given_v : row->typical_v + fabs(share) * (limit_v - row->typical_v);
        }
    }
}

/* The XRD98L23's datasheet has two typical values for VRT, so all within its limits are as likely.
 */
static double draw_internal_vrt(const xrd9824_chip *chip)
{
    const afe_model *model = &chip->base.model;
    const double *share = chip->variant->vrt_share;
    const double position = (1 + (double)afe_uniform(afe_stream_for(model->seed, "vrt"), 0)) / 2;

    if (model->params[XRD9824_INTERNAL_VRT] != 0)
        return model->params[XRD9824_INTERNAL_VRT];
    if (model->ideal || share[0] == 0)
        return model->params[XRD9824_AVDD] / VRT_DIVISOR;
    return model->params[XRD9824_AVDD] * (share[0] + position * (share[1] - share[0]));
}

void afe_xrd9824_power_on(afe_model *model)
{
    xrd9824_chip *chip = (xrd9824_chip *)model;
    const double *params = model->params;

    chip->variant = model->part->frontend->variant;
    chip->sample_due_ps = AFE_NEVER;
    chip->clamp_rose_ps = AFE_NEVER;
    chip->synch_clock_ps = AFE_NEVER;
    chip->variation = afe_variation_draw(
        model, (afe_tolerances){.bits = model->part->frontend->bits,
                                .gain_error = params[XRD9824_GAIN_ERROR],
                                .input_offset_v = params[XRD9824_OFFSET_ERROR] * 0.9,
                                .inl_lsb = params[XRD9824_INL],
                                .dnl_lsb = params[XRD9824_DNL],
                                .crosstalk_db = params[XRD9824_CROSSTALK]});
    draw_offset_ends(chip);
    chip->internal_vrt_v = draw_internal_vrt(chip);
    for (unsigned input = 0; input < 3; input++)
        chip->coupling[input] =
            afe_coupling_make(params[XRD9824_COUPLING], params[XRD9824_CLAMP_RESISTANCE],
                              params[XRD9824_LEAKAGE], params[XRD9824_COLD_START] == 0);
    afe_xrd9824_reset_registers(chip);
    check_supplies(chip);
}

/* Puts `word` on the bus after the output delay. Its top `bits` are the next bits of the code. */
static void drive_code(xrd9824_chip *chip, uint32_t word, unsigned bits)
{
    const afe_model *model = &chip->base.model;
    const int64_t due_ps = model->time_ps + afe_seconds_to_ps(model->params[XRD9824_OUTPUT_DELAY]);

    afe_delayed_set(&chip->data, due_ps, word);
    afe_observe(model, .what = AFE_OBSERVED_WORD, .time_ps = due_ps, .number = chip->output_number,
                .bits = bits, .shift = 8 - bits, .is_first = bits == 8,
                .is_last = bits == (model->part->frontend->bits - 1) % 8 + 1,
                .is_valid = word & AFE_VALID);
}

static void adcclk_falls(xrd9824_chip *chip)
{
    const afe_model *model = &chip->base.model;
    const unsigned low_bits = model->part->frontend->bits - 8;

    if (chip->sample_due_ps != AFE_NEVER) { /* the clock is faster than the aperture delay */
        chip->sample_due_ps = model->time_ps;
        afe_xrd9824_convert_sample(chip);
    }
    chip->output_number = chip->conversions - chip->mode.latency;
    chip->output_code = chip->pipeline[chip->output_number % XRD9824_PIPELINE_SIZE];
    drive_code(chip, (chip->output_code & AFE_VALID) | (chip->output_code >> low_bits & 0xFFU), 8);

    chip->sample_slot = chip->slot % chip->mode.slots;
    chip->sample_due_ps = model->time_ps + afe_seconds_to_ps(model->params[XRD9824_APERTURE_DELAY]);
    if (!afe_is_high(model, XRD9824_SYNCH))
        chip->slot = (chip->sample_slot + 1) % chip->mode.slots;
}

/* The XRD9824 puts out its low six bits, left-aligned. The XRD98L23 puts out nothing valid. */
static void adcclk_rises(xrd9824_chip *chip)
{
    const unsigned low_bits = chip->base.model.part->frontend->bits - 8;

    drive_code(chip,
               low_bits > 0 ? SIX_BITS | (chip->output_code & AFE_VALID) |
                                  (chip->output_code << 2 & UINT8_MAX)
                            : 0,
               low_bits);
}

static void follow_pixel_clocks(xrd9824_chip *chip, afe_events edges)
{
    if (edges & AFE_RISE(XRD9824_CLAMP))
        chip->clamp_rose_ps = chip->base.model.time_ps;
    if (edges & AFE_FALL(XRD9824_CLAMP)) {
        chip->clamp_rose_ps = chip->clamp_rose_ps == AFE_NEVER ? 0 : chip->clamp_rose_ps;
        afe_xrd9824_end_clamp(chip);
        chip->clamp_rose_ps = AFE_NEVER;
    }
    if (edges & AFE_FALL(XRD9824_ADCCLK))
        adcclk_falls(chip);
    if (edges & AFE_RISE(XRD9824_ADCCLK))
        adcclk_rises(chip);
}

static void drive_outputs(xrd9824_chip *chip)
{
    afe_model *model = &chip->base.model;
    const uint32_t data = afe_delayed_at(&chip->data, model->time_ps);
    const uint64_t bus =
        afe_is_high(model, XRD9824_SYNCH) || chip->mode.output_disabled ? 0 : DATA_PINS;
    const uint64_t unused = (data & SIX_BITS) ? LOW_TWO_PINS : 0;
    const bool contended = (model->inputs.driven & bus) != 0;

    if (contended && !chip->contended)
        afe_flag(&model->findings, &contention, model->time_ps);
    chip->contended = contended;
    model->outputs = (afe_pins){.level = (uint64_t)data << XRD9824_DB0 & bus,
                                .driven = bus,
                                .unknown = bus & ((data & AFE_VALID) ? unused : DATA_PINS)};
    model->next_event_ps = afe_earlier(chip->sample_due_ps, afe_delayed_next_ps(&chip->data));
}

afe_events afe_xrd9824_step(afe_model *model, afe_events edges)
{
    xrd9824_chip *chip = (xrd9824_chip *)model;

    if (chip->sample_due_ps <= model->time_ps)
        afe_xrd9824_convert_sample(chip);
    const afe_events derived = afe_xrd9824_serial_step(chip, edges);
    if (!chip->mode.power_down)
        follow_pixel_clocks(chip, edges);
    drive_outputs(chip);
    return derived;
}
