/*
 * The plain converter. The sampling time ends with the pixel's period, where the sensor has had the
 * longest to settle. The conversion then runs while the sensor moves to the next pixel.
 */
#include "model/adc/adc.h"
#include "catalog/catalog.h"

#include <afekit/adc.h>

#define LATCH_DELAY_PS AFE_NS(10)

/* The share of the range at which a buffer of the board's choice puts a saturated pixel. */
#define TOP_SHARE 0.95

enum { BUFFER, BUFFER_GAIN, BLACK_LEVEL };

static const afe_param params[] = {
    [BUFFER] = {"buffer", 1, NULL, 0, 1, AFE_ASSUMED, "0: the sensor is wired straight to the pin"},
    [BUFFER_GAIN] = {"buffer_gain", 0, "", 0, 100, AFE_ASSUMED,
                     "0: what fills the range, but 1 at least"},
    [BLACK_LEVEL] = {"black_level", 0.1, "V", -5, 8, AFE_ASSUMED, "at the buffer's output"},
};

static void inform_driver(afe_device *device, const double *chip_params)
{
    const afe_setting bits = {AFE_OPTION_BITS, (int32_t)chip_params[ADC_BITS]};

    /* The parameters' limits are the driver's, so neither call can fail. */
    (void)afe_configure(device, &bits, 1);
    (void)afe_set_full_scale(device, (uint16_t)lround(chip_params[ADC_REFERENCE] * 1e3));
}

/* Any sensor with one output will do. A reset level is simply not sampled. */
static const char *mismatch(const afe_device *device, const afe_sensor_class *sensor)
{
    (void)device;
    (void)sensor;
    return NULL;
}

static void hook_up(const afe_device *device, const double *values, afe_hookup *hookup)
{
    hookup->buffer = (afe_buffer_choices){
        .is_absent = values[BUFFER] == 0,
        .removes_dc = true,
        .lift_v = (float)values[BLACK_LEVEL],
        .gain = (float)values[BUFFER_GAIN],
        .min_swing_v = (float)(TOP_SHARE * device->full_scale_mv * 1e-3 - values[BLACK_LEVEL])};
}

/* Every colour is converted alike. */
static afe_status select_colour(afe_device *device, unsigned colour)
{
    (void)device;
    (void)colour;
    return AFE_OK;
}

static int64_t param_ps(const afe_plan *plan, enum adc_param param)
{
    return afe_seconds_to_ps(plan->chip->params[param]);
}

/*
 * The converter gets a tenth more than it needs, so that a capture can show that it was idle. A
 * sensor with a reset level shows its video for half of the period, which must hold the sampling.
 */
static int64_t needed_period_ps(const afe_plan *plan)
{
    const int64_t sampling_ps = param_ps(plan, ADC_SAMPLING_TIME);
    const int64_t cycle_ps = (sampling_ps + param_ps(plan, ADC_CONVERSION_TIME)) / 10 * 11;

    return plan->sensor->kind->has_reference && cycle_ps < 2 * sampling_ps ? 2 * sampling_ps
                                                                           : cycle_ps;
}

static void plan_clocks(afe_plan *plan)
{
    const int64_t period_ps = plan->pixels.period_ps;
    const int64_t sampling_ps = param_ps(plan, ADC_SAMPLING_TIME);
    /* At a pixel rate that is too high for the sampling time, the trigger starts the period. */
    const int64_t trigger_ps = period_ps - afe_earlier(sampling_ps, period_ps);

    afe_plan_flush(plan, 0);
    /* A real sensor may need a clock after its last pixel, as the ILX511 does. */
    if (plan->sensor->kind->layout.active > 0)
        plan->clocked.count++;
    /* Nothing is sampled here. The instant only divides a sensor's reset from its video. */
    plan->reference_ps = trigger_ps > period_ps / 2 ? trigger_ps / 2 : period_ps / 4;
    plan->video_ps = period_ps;
    afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, "TRIG"), trigger_ps,
                       trigger_ps + period_ps / 4, plan->clocked);
    afe_sequence_latch(&plan->pixels,
                       trigger_ps + sampling_ps + param_ps(plan, ADC_CONVERSION_TIME) +
                           LATCH_DELAY_PS,
                       plan->clocked);
}

static const afe_key no_keys[] = {{0}};
static const afe_rating no_ratings[] = {AFE_END_OF_RATINGS};

static const afe_family family = {
    .wiring = {.data_lsb = "D0",
               .data_bits = ADC_DATA_PINS,
               .conversion_clock = "TRIG",
               .other_outputs = "BUSY"},
    .keys = no_keys,
    .params = {params, AFE_COUNT(params)},
    .is_triggered = true,
    .inform_driver = inform_driver,
    .mismatch = mismatch,
    .hook_up = hook_up,
    .select_colour = select_colour,
};

const afe_part_info afe_adc_info = {
    .part = &afe_adc_part,
    .analog_pins = {"AIN"},
    .plan = plan_clocks,
    .top_period_ns = {100},
    .needed_period_ps = needed_period_ps,
    .driver = &afe_plain_adc,
    .family = &family,
    .usual_sensor = "tcd1304",
    .ratings = no_ratings,
};
