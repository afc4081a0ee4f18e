/* Power-on, the step, and the output pins: figures 7 and 8. */
#include "model/adi/adi.h"

#define BIAS_CURRENT_A 10e-9
#define CDS_CLOCKS (AFE_EDGE(ADI_CDSCLK1) | AFE_EDGE(ADI_CDSCLK2))
#define PIXEL_CLOCKS (CDS_CLOCKS | AFE_EDGE(ADI_ADCCLK))
#define DATA_PINS ((uint64_t)0xFF << ADI_D0)
#define LOW_NIBBLE_PINS ((uint64_t)0x0F << ADI_D0) /* undefined while D7..D4 carry nibbles */

static const afe_rule analog_supply = {
    "AVDD", AFE_SEVERITY_ERROR, "V", "the analog supply is out of range", "Supply 4.75 to 5.25 V."};

void afe_adi_power_on(afe_model *model)
{
    adi_chip *chip = (adi_chip *)model;
    const double *params = model->params;

    chip->variant = model->part->frontend->variant;
    chip->reference.opens_ps = AFE_NEVER;
    chip->video.opens_ps = AFE_NEVER;
    chip->adcclk_rose_ps = AFE_NO_TIME;
    chip->aperture_ps = adi_param_ps(chip, ADI_APERTURE_DELAY);
    chip->output_delay_ps = adi_param_ps(chip, ADI_OUTPUT_DELAY);
    chip->latency = (uint32_t)params[ADI_LATENCY];
    chip->has_reference = true; /* a capture may begin between a pixel's two samples */
    /* Assumed: nearly all of the offset error arises ahead of the PGA. */
    chip->variation =
        afe_variation_draw(model, (afe_tolerances){.bits = 16,
                                                   .gain_error = params[ADI_GAIN_ERROR],
                                                   .input_offset_v = params[ADI_OFFSET_ERROR] * 0.9,
                                                   .adc_offset_v = params[ADI_OFFSET_ERROR] * 0.02,
                                                   .inl_lsb = params[ADI_INL],
                                                   .dnl_lsb = params[ADI_DNL],
                                                   .crosstalk_db = params[ADI_CROSSTALK]});
    for (unsigned input = 0; input < 3; input++)
        chip->coupling[input] =
            afe_coupling_make(params[ADI_COUPLING], params[ADI_CLAMP_RESISTANCE],
                              model->ideal ? 0 : BIAS_CURRENT_A, params[ADI_COLD_START] == 0);
    afe_adi_reset_registers(chip);

    const afe_rule digital_supply = {chip->variant->digital_supply, AFE_SEVERITY_ERROR, "V",
                                     "the digital supply is out of range", "Supply 3.0 to 5.25 V."};
    afe_check_param(model, &analog_supply, params[ADI_AVDD], 4.75, 5.25);
    afe_check_param(model, &digital_supply, params[ADI_DRVDD], 3.0, 5.25);
}

static void follow_output_enable(adi_chip *chip, afe_events edges)
{
    const afe_model *model = &chip->base.model;
    const bool disable = afe_is_high(model, ADI_OE);

    if (edges & AFE_EDGE(ADI_OE))
        afe_delayed_set(&chip->disabled, model->time_ps + adi_param_ps(chip, ADI_ENABLE_DELAY),
                        disable);
    else if (afe_delayed_next_ps(&chip->disabled) == AFE_NEVER)
        chip->disabled.value = disable; /* the pin's first level is not an edge, and has no delay */
    chip->plain_until_ps = 0;
}

/* Takes in all that the outputs depend on besides the code: OE, a read's reply and the format. */
static void update_plain_outputs(adi_chip *chip)
{
    const afe_model *model = &chip->base.model;
    const uint32_t reply = afe_delayed_at(&chip->serial.reply, model->time_ps);
    const uint64_t bus = afe_delayed_at(&chip->disabled, model->time_ps) ? 0 : DATA_PINS;

    chip->plain_outputs = (afe_pins){.level = (uint64_t)(reply & 1U) << ADI_SDATA,
                                     .driven = bus | ((reply & AFE_VALID) ? AFE_PIN(ADI_SDATA) : 0),
                                     .unknown = chip->mode.wm.nibbles ? bus & LOW_NIBBLE_PINS : 0};
    chip->plain_until_ps =
        afe_earlier(afe_delayed_next_ps(&chip->disabled), afe_delayed_next_ps(&chip->serial.reply));
}

static void drive_outputs(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    const afe_pins *plain = &chip->plain_outputs;
    const uint32_t data = afe_delayed_at(&chip->data, model->time_ps);
    const uint64_t bus = plain->driven & DATA_PINS;

    model->outputs = (afe_pins){.level = plain->level | ((uint64_t)data << ADI_D0 & bus),
                                .driven = plain->driven,
                                .unknown = (data & AFE_VALID) ? plain->unknown : bus};
    model->next_event_ps =
        afe_earlier(afe_earlier(chip->reference.opens_ps, chip->video.opens_ps),
                    afe_earlier(afe_delayed_next_ps(&chip->data), chip->plain_until_ps));
}

static afe_events follow_pixel_clocks(adi_chip *chip, afe_events edges)
{
    afe_events derived = 0;

    if (chip->mode.power_down)
        return 0;
    if (chip->mode.wm.on) {
        afe_adi_follow_wm_clocks(chip, edges);
        return 0;
    }
    if (edges & CDS_CLOCKS)
        afe_adi_sampler_step(chip, edges);
    if (edges & AFE_RISE(ADI_ADCCLK))
        afe_adi_adcclk_rises(chip);
    if (edges & AFE_FALL(ADI_ADCCLK))
        derived = afe_adi_adcclk_falls(chip);
    if (edges & AFE_RISE(ADI_CDSCLK2))
        afe_adi_begin_pixel(chip);
    return derived;
}

afe_events afe_adi_step(afe_model *model, afe_events edges)
{
    adi_chip *chip = (adi_chip *)model;
    afe_events derived = 0;

    if (chip->reference.opens_ps <= model->time_ps || chip->video.opens_ps <= model->time_ps)
        afe_adi_take_due_samples(chip);
    if (model->known_changed || (edges & ~PIXEL_CLOCKS)) {
        derived = afe_adi_serial_step(chip, edges);
        if (model->known_changed || (edges & AFE_EDGE(ADI_OE)))
            follow_output_enable(chip, edges);
    }
    if (edges & PIXEL_CLOCKS)
        derived |= follow_pixel_clocks(chip, edges);
    if (chip->plain_until_ps <= model->time_ps)
        update_plain_outputs(chip);
    else if (!(edges & PIXEL_CLOCKS) && model->next_event_ps > model->time_ps)
        return derived;
    drive_outputs(chip);
    return derived;
}
