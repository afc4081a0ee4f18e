/* The specimen, the multiplexer, the pipeline and the data bus: figures 7, 8 and 11. */
#include "model/adi/adi.h"

#define BIAS_CURRENT_A 10e-9
#define DATA_PINS ((uint64_t)0xFF << ADI_D0)

static const afe_rule analog_supply = {
    "AVDD", AFE_SEVERITY_ERROR, "V", "the analog supply is out of range", "Supply 4.75 to 5.25 V."};
static const afe_rule wrong_clock_count = {
    "clocks-per-pixel", AFE_SEVERITY_ERROR, "clocks",
    "the ADCCLK cycles in a pixel do not fit the channel count",
    "Give one ADCCLK cycle to each channel, or program the count that the clocks were made for."};

static void draw_specimen(adi_chip *chip)
{
    const afe_model *model = &chip->base.model;
    const double *params = model->params;
    const afe_stream gain = afe_stream_for(model->seed, "gain error");
    const afe_stream offset = afe_stream_for(model->seed, "offset error");

    /* Assumed shares: the channels have most of the gain error in common, and the offset arises
     * ahead of the PGA but for a little. */
    for (unsigned channel = 0; channel < 3; channel++) {
        chip->gain_error[channel] =
            params[ADI_GAIN_ERROR] *
            (double)(0.8F * afe_uniform(gain, 3) + 0.19F * afe_uniform(gain, channel));
        chip->input_offset_v[channel] =
            params[ADI_OFFSET_ERROR] * 0.9 * (double)afe_spread(offset, channel);
    }
    chip->adc_offset_v = params[ADI_OFFSET_ERROR] * 0.02 * (double)afe_spread(offset, 3);
    /* The figure is for both other channels at full scale. */
    chip->crosstalk = (float)(pow(10, params[ADI_CROSSTALK] / 20) / 2);
    chip->adc = afe_adc_draw(16, model->seed, params[ADI_INL], params[ADI_DNL]);
}

void afe_adi_power_on(afe_model *model)
{
    adi_chip *chip = (adi_chip *)model;
    const double *params = model->params;

    chip->variant = model->part->frontend->variant;
    chip->reference.opens_ps = AFE_NEVER;
    chip->video.opens_ps = AFE_NEVER;
    chip->adcclk_rose_ps = AFE_NO_TIME;
    chip->has_reference = true; /* a capture may begin between a pixel's two samples */
    if (model->ideal)
        chip->adc = afe_adc_draw(16, 0, 0, 0);
    else
        draw_specimen(chip);
    for (unsigned input = 0; input < 3; input++)
        chip->coupling[input] =
            afe_coupling_make(params[ADI_COUPLING], params[ADI_CLAMP_RESISTANCE],
                              model->ideal ? 0 : BIAS_CURRENT_A, params[ADI_COLD_START] == 0);
    afe_adi_reset_registers(chip);

    const afe_rule digital_supply = {chip->variant->digital_supply, AFE_SEVERITY_ERROR, "V",
                                     "the digital supply is out of range", "Supply 3.0 to 5.25 V."};
    afe_check_range(&model->findings, &analog_supply, AFE_NO_TIME, params[ADI_AVDD], 4.75, 5.25);
    afe_check_range(&model->findings, &digital_supply, AFE_NO_TIME, params[ADI_DRVDD], 3.0, 5.25);
}

static void put_out(adi_chip *chip, unsigned shift)
{
    afe_delayed_set(&chip->data, chip->base.model.time_ps + adi_param_ps(chip, ADI_OUTPUT_DELAY),
                    (chip->leaving & ADI_VALID) | (chip->leaving >> shift & 0xFFU));
}

static void note_speed(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    const bool fast = chip->adcclk_rose_ps > model->time_ps - chip->variant->rated_pulse_ps;
    if (fast == ((chip->mode_flags & ADI_OVER_RATED_SPEED) != 0))
        return;
    chip->mode_flags ^= ADI_AT_RATED_SPEED | ADI_OVER_RATED_SPEED;
    afe_timing_set_modes(&model->timing, chip->mode_flags);
}

static void adcclk_rises(adi_chip *chip)
{
    const uint32_t latency = (uint32_t)chip->base.model.params[ADI_LATENCY];

    chip->adcclk_rose_ps = chip->base.model.time_ps;
    chip->slot =
        chip->mux_resets || chip->slot + 1 >= chip->mode.channel_count ? 0 : chip->slot + 1;
    chip->first_in_pixel = chip->mux_resets;
    chip->mux_resets = false;
    chip->pixel_clocks++;

    chip->leaving = chip->pipeline[(chip->conversions - latency) % ADI_PIPELINE_SIZE];
    put_out(chip, 8);
}

static afe_events adcclk_falls(adi_chip *chip)
{
    const unsigned channel = chip->mode.sequence[chip->slot];
    uint32_t code = 0;

    note_speed(chip);
    afe_adi_audit(&chip->base.model);
    if (chip->slot < chip->mode.channel_count)
        code = ADI_VALID | afe_convert(&chip->adc, &chip->stages[channel],
                                       afe_adi_amplifier_input(chip, channel), chip->conversions);
    chip->pipeline[chip->conversions++ % ADI_PIPELINE_SIZE] = code;

    if (!chip->mode.one_byte)
        put_out(chip, 0);
    return chip->first_in_pixel ? ADI_FIRST_SAMPLE : 0;
}

/* One odd count is a pause between lines. The same one twice running is the clock generator. */
static void begin_pixel(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    const unsigned clocks = chip->pixel_clocks;
    const unsigned channels = chip->mode.channel_count;

    if (clocks != 0 && channels != 0 && clocks != channels && clocks == chip->earlier_pixel_clocks)
        afe_report_value(&model->findings, &wrong_clock_count, model->time_ps, clocks, channels);
    chip->earlier_pixel_clocks = clocks;
    chip->pixel_clocks = 0;
    chip->mux_resets = true;
}

static afe_events follow_pixel_clocks(adi_chip *chip, afe_events edges)
{
    afe_events derived = 0;

    afe_adi_sampler_step(chip, edges);
    if (edges & AFE_RISE(ADI_ADCCLK))
        adcclk_rises(chip);
    if (edges & AFE_FALL(ADI_ADCCLK))
        derived = adcclk_falls(chip);
    if (edges & AFE_RISE(ADI_CDSCLK2))
        begin_pixel(chip);
    return derived;
}

static void drive_outputs(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    const uint32_t data = afe_delayed_at(&chip->data, model->time_ps);
    const uint32_t reply = afe_delayed_at(&chip->serial.reply, model->time_ps);
    const uint64_t bus = afe_delayed_at(&chip->disabled, model->time_ps) ? 0 : DATA_PINS;

    model->outputs = (afe_pins){
        .level = ((uint64_t)data << ADI_D0 & bus) | (uint64_t)(reply & 1U) << ADI_SDATA,
        .driven = bus | ((reply & ADI_VALID) ? AFE_PIN(ADI_SDATA) : 0),
        .unknown = (data & ADI_VALID) ? 0 : bus,
    };
    model->next_event_ps =
        afe_earlier(afe_earlier(afe_earlier(chip->reference.opens_ps, chip->video.opens_ps),
                                afe_delayed_next_ps(&chip->data)),
                    afe_earlier(afe_delayed_next_ps(&chip->disabled),
                                afe_delayed_next_ps(&chip->serial.reply)));
}

afe_events afe_adi_step(afe_model *model, afe_events edges)
{
    adi_chip *chip = (adi_chip *)model;
    const bool disable = afe_is_high(model, ADI_OE);
    afe_events derived = 0;

    afe_adi_take_due_samples(chip);
    if (edges & (AFE_EDGE(ADI_SLOAD) | AFE_EDGE(ADI_SCLK) | AFE_EDGE(ADI_SDATA)))
        derived |= afe_adi_serial_step(chip, edges);
    if (!chip->mode.power_down)
        derived |= follow_pixel_clocks(chip, edges);

    if (edges & AFE_EDGE(ADI_OE))
        afe_delayed_set(&chip->disabled, model->time_ps + adi_param_ps(chip, ADI_ENABLE_DELAY),
                        disable);
    else if (afe_delayed_next_ps(&chip->disabled) == AFE_NEVER)
        chip->disabled.value = disable; /* its first level is no edge */
    drive_outputs(chip);
    return derived;
}
