/* From the analog inputs to the amplifiers: figures 12 to 15. */
#include "model/adi/adi.h"

#define BEYOND_SUPPLY_V 0.3
#define CLAMP_TOLERANCE_V 0.25 /* assumed */
#define SMALLEST_DROOP_V 1e-6  /* about what a float resolves at these levels */

static const afe_rule input_limits = {"Vi", AFE_SEVERITY_ERROR, "V",
                                      "an analog input is beyond the supplies",
                                      "Reduce the signal, or give the clamp time to settle."};
static const afe_rule clamp_unsettled = {
    "clamp", AFE_SEVERITY_WARNING, "V", "the reference level is away from the clamp level",
    "Clock CDSCLK1 for longer before the first line, or use a smaller coupling capacitor."};
static const afe_rule no_reference = {"cdsclk1-missing", AFE_SEVERITY_ERROR, NULL,
                                      "a pixel has no reference sample in CDS mode",
                                      "Pulse CDSCLK1 before each CDSCLK2, or select SHA mode."};
static const afe_rule stray_reference = {"cdsclk1-in-sha", AFE_SEVERITY_WARNING, NULL,
                                         "CDSCLK1 is not low in SHA mode",
                                         "Ground CDSCLK1, or select CDS mode."};

/* Limits the source's voltage to what the pin can follow. `coupling` is NULL for DC coupling. */
static float clip_input(adi_chip *chip, const afe_coupling *coupling, float source_v,
                        int64_t time_ps)
{
    afe_model *model = &chip->base.model;
    const double across_v = coupling ? coupling->across_v : 0;
    const double pin_v = (double)source_v - across_v;
    const double top_v = model->params[ADI_AVDD] + BEYOND_SUPPLY_V;
    /* With AC coupling the input range ends at ground: note 1 of the specifications. */
    const double bottom_v = coupling ? 0 : -BEYOND_SUPPLY_V;

    /* A precharged capacitor gets its voltage at the first clamp pulse, so skip it until then. */
    if ((pin_v >= bottom_v && pin_v <= top_v) || (coupling && coupling->precharged))
        return source_v;
    model->pin_engine_reason = "the signal can leave the input range";
    afe_check_range(&model->findings, &input_limits, time_ps, pin_v, -BEYOND_SUPPLY_V, top_v);
    return (float)(across_v + (pin_v > top_v ? top_v : bottom_v));
}

/* With CDS, black is at the clamp level and light lowers the pin. Without, black is at ground. */
afe_signal_limits afe_adi_signal_limits(const afe_model *model)
{
    const adi_mode *mode = &((const adi_chip *)model)->mode;
    const double top_v = model->params[ADI_AVDD] + BEYOND_SUPPLY_V;

    return mode->cds ? (afe_signal_limits){input_limits.name, mode->clamp_v - top_v, mode->clamp_v}
                     : (afe_signal_limits){input_limits.name, -BEYOND_SUPPLY_V, top_v};
}

static inline void hold(adi_chip *chip, adi_switch *sampler, unsigned input, float source_v)
{
    sampler->held_v[input] =
        adi_settle(sampler->held_v[input],
                   clip_input(chip, chip->mode.cds ? &chip->coupling[input] : NULL, source_v,
                              sampler->opens_ps),
                   sampler->pulse_ps, chip->variant->min_cds_pulse_ps);
}

static void take_reference(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    const int64_t time_ps = chip->reference.opens_ps;
    const double clamp_v = chip->mode.clamp_v;

    for (unsigned input = 0; input < 3; input++) {
        afe_coupling *coupling = &chip->coupling[input];
        const float source_v = afe_analog_input(model, input, time_ps);

        afe_coupling_advance(coupling, time_ps);
        afe_coupling_clamp(coupling, (double)source_v, clamp_v, chip->reference.pulse_ps);
        afe_check_range(&model->findings, &clamp_unsettled, time_ps,
                        (double)source_v - coupling->across_v, clamp_v - CLAMP_TOLERANCE_V,
                        clamp_v + CLAMP_TOLERANCE_V);
        hold(chip, &chip->reference, input, source_v);
    }
    chip->reference.opens_ps = AFE_NEVER;
}

/* CDS cancels the capacitor's voltage, except for what has leaked between the two samples. */
static float droop_v(adi_chip *chip, unsigned input, int64_t time_ps)
{
    const afe_coupling *coupling = &chip->coupling[input];
    const double leaked_v = coupling->droop_v_per_ps * (double)(time_ps - coupling->updated_ps);

    if (leaked_v < SMALLEST_DROOP_V || coupling->precharged)
        return 0;
    chip->base.model.pin_engine_reason = "the coupling capacitor droops between the two samples";
    return (float)leaked_v;
}

static void take_video(adi_chip *chip)
{
    const afe_model *model = &chip->base.model;
    const int64_t time_ps = chip->video.opens_ps;
    const float dc_v =
        chip->mode.cds
            ? 0
            : clip_input(chip, NULL, afe_analog_input(model, AFE_DC_INPUT, time_ps), time_ps);
    float height_v[3];

    for (unsigned input = 0; input < 3; input++) {
        hold(chip, &chip->video, input, afe_analog_input(model, input, time_ps));
        const float video_v = chip->video.held_v[input];
        height_v[input] =
            chip->mode.cds ? chip->reference.held_v[input] - video_v + droop_v(chip, input, time_ps)
                           : video_v - dc_v;
    }
    for (unsigned input = 0; input < 3; input++) {
        chip->earlier_signal_v[input] = chip->signal_v[input];
        chip->signal_v[input] =
            afe_with_crosstalk(chip->variation.crosstalk, height_v[input],
                               height_v[(input + 1) % 3], height_v[(input + 2) % 3]);
    }
    chip->signal_since_ps = time_ps - chip->aperture_ps;
    chip->video.opens_ps = AFE_NEVER;
    afe_observe(model, .what = AFE_OBSERVED_SAMPLE, .time_ps = time_ps);
}

void afe_adi_take_due_samples(adi_chip *chip)
{
    const int64_t now_ps = chip->base.model.time_ps;

    while (afe_earlier(chip->reference.opens_ps, chip->video.opens_ps) <= now_ps) {
        if (chip->reference.opens_ps <= chip->video.opens_ps)
            take_reference(chip);
        else
            take_video(chip);
    }
}

void afe_adi_open_switch(const adi_chip *chip, adi_switch *sampler)
{
    const int64_t now_ps = chip->base.model.time_ps;

    sampler->pulse_ps = now_ps - sampler->closed_ps;
    sampler->opens_ps = now_ps + chip->aperture_ps;
}

static void follow_clock(adi_chip *chip, adi_switch *sampler, enum adi_pin clock, afe_events edges)
{
    if (edges & AFE_RISE(clock))
        sampler->closed_ps = chip->base.model.time_ps;
    if (edges & AFE_FALL(clock))
        afe_adi_open_switch(chip, sampler);
}

void afe_adi_sampler_step(adi_chip *chip, afe_events edges)
{
    afe_model *model = &chip->base.model;

    if (chip->mode.cds)
        follow_clock(chip, &chip->reference, ADI_CDSCLK1, edges);
    else if ((edges & AFE_RISE(ADI_CDSCLK1)) ||
             ((edges & AFE_FALL(ADI_CDSCLK2)) && afe_is_high(model, ADI_CDSCLK1)))
        afe_flag(&model->findings, &stray_reference, model->time_ps);
    follow_clock(chip, &chip->video, ADI_CDSCLK2, edges);

    if (edges & AFE_FALL(ADI_CDSCLK1))
        chip->has_reference = true;
    if (edges & AFE_FALL(ADI_CDSCLK2)) {
        if (chip->mode.cds && !chip->has_reference)
            afe_flag(&model->findings, &no_reference, model->time_ps);
        chip->has_reference = false;
    }
}

afe_apertures afe_adi_apertures(const afe_model *model)
{
    const int64_t delay_ps = adi_param_ps((const adi_chip *)model, ADI_APERTURE_DELAY);
    return (afe_apertures){delay_ps, delay_ps};
}
