/*
 * XRD9824 and XRD98L23. ADCCLK rests high, and each pixel is sampled as its period ends:
 *
 *     CLAMP   ____/'''\________/'''\____
 *     ADCCLK  ''''''''''''\__/''''''\__/'     (one channel)
 */
#include "catalog/catalog.h"

#include <afekit/xrd9824.h>

#define CIS_REFERENCE_V 1.24F
#define USUAL_DC_INPUT_V 0.5F
#define SYNCH_PULSE_PS AFE_NS(200)

enum { MODE_REGISTER = 6 };

static afe_rotation rotation_for(const afe_sensor_class *sensor)
{
    static const afe_rotation by_outputs[] = {AFE_ROTATE_NOTHING, AFE_ROTATE_TWO_INPUTS,
                                              AFE_ROTATE_PIXELS};

    if (sensor->colour == AFE_LED_PER_COLOUR)
        return AFE_ROTATE_LINES;
    return sensor->colour == AFE_STRIPE_PER_COLOUR ? AFE_ROTATE_GAINS
                                                   : by_outputs[sensor->outputs - 1];
}

static void adapt(afe_device *device, const afe_part *sensor)
{
    const afe_setting mode[] = {
        {AFE_OPTION_ROTATION, (int32_t)rotation_for(sensor->sensor)},
        {AFE_OPTION_AC_COUPLED, sensor->sensor->has_reference},
        {AFE_OPTION_INVERTED, sensor->sensor->has_reference},
    };
    (void)afe_configure(device, mode, AFE_COUNT(mode));
}

static const char *mismatch(const afe_device *device, const afe_sensor_class *sensor)
{
    const afe_rotation rotation = (afe_rotation)afe_option_or(device, AFE_OPTION_ROTATION, 0);

    if (afe_option_or(device, AFE_OPTION_AC_COUPLED, 0) && !sensor->has_reference &&
        sensor->layout.dummy == 0)
        return "it has no dummy pixels to clamp on, which coupled=ac needs";
    if (rotation == rotation_for(sensor))
        return NULL;
    if (sensor->colour == AFE_LED_PER_COLOUR)
        return "its colours come line by line, which takes rotate=lines";
    if (sensor->colour == AFE_STRIPE_PER_COLOUR)
        return "its colours take turns at one output, which takes rotate=gains";
    return "it has no colours for the gains to rotate through";
}

static void hook_up(const afe_device *device, const double *params, afe_hookup *hookup)
{
    const bool external_dc = afe_option_or(device, AFE_OPTION_EXTERNAL_DC, 0) != 0;

    (void)params;
    if (afe_option_or(device, AFE_OPTION_INVERTED, 0))
        hookup->polarity = -1;
    if (afe_option_or(device, AFE_OPTION_ROTATION, 0) == AFE_ROTATE_TWO_INPUTS)
        hookup->strap = (afe_param_value){"dual_channel", 1};
    hookup->needs_dc_input = external_dc && !afe_option_or(device, AFE_OPTION_CIS_REFERENCE, 0);
    if (external_dc)
        hookup->black_v = hookup->needs_dc_input ? USUAL_DC_INPUT_V : CIS_REFERENCE_V;
}

/* A CCD is clamped on each reference level; any other sensor once, on its dummy pixels. */
static void plan_clamp(afe_plan *plan)
{
    const int64_t period_ps = plan->pixels.period_ps;
    const size_t last_dummy = plan->sensor->layout.dummy - 1;
    const int64_t rise_ps = plan->sensor->kind->has_reference
                                ? period_ps / 3
                                : plan->reference_ps - (int64_t)(last_dummy - 1) * period_ps;

    /* In whole nanoseconds, as the sequence will have it. */
    plan->gates.clamp_ps = (plan->reference_ps - rise_ps) / 1000 * 1000;
    plan->gates.clamped =
        plan->sensor->kind->has_reference ? plan->clocked : (afe_span){last_dummy, 1};
    const int64_t fall_ps = plan->reference_ps + (int64_t)plan->gates.clamped.first * period_ps;
    afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, "CLAMP"), fall_ps - plan->gates.clamp_ps,
                       fall_ps, (afe_span){0, plan->gates.clamped.count});
    afe_keep_order(plan, "clamp-delay", AFE_AS_SAMPLED, AFE_AS_RISES(afe_chip_pin(plan, "CLAMP")),
                   0);
}

/* Line by line, the write that returns to red stands in for red's SYNCH pulse. */
static void plan_synch(afe_plan *plan, afe_rotation rotation)
{
    const uint64_t synch = afe_chip_pin(plan, "SYNCH");

    if (plan->runs_freely && rotation == AFE_ROTATE_NOTHING)
        return;
    if (rotation != AFE_ROTATE_LINES) {
        afe_sequence_pulse(&plan->start, synch, 0, SYNCH_PULSE_PS, AFE_ONCE);
        afe_keep_order(plan, "trars", AFE_AS_RISES(afe_chip_pin(plan, "ADCCLK")),
                       AFE_AS_RISES(synch), 0);
        return;
    }
    plan->colour_pins[AFE_GREEN] = synch;
    plan->colour_pins[AFE_BLUE] = synch;
    afe_sequence_add(&plan->start, (afe_clock_event){.periods = AFE_ONCE, .low = synch});
}

static void plan_clocks(afe_plan *plan)
{
    const afe_rotation rotation = (afe_rotation)afe_option_or(plan->device, AFE_OPTION_ROTATION, 0);
    const bool two_bytes = plan->format.words_per_sample == 2;
    const int64_t channels = plan->format.channel_count;
    const int64_t period_ps = plan->pixels.period_ps;
    /* The XRD9824 wants ADCCLK high for 70 ns of its 120. */
    const int64_t low_ps = period_ps / channels * (two_bytes ? 5 : 6) / 12;
    const int64_t first_fall_ps = period_ps - afe_nominal_ps(plan, "aperture_delay");
    const bool counts_pixels = rotation != AFE_ROTATE_NOTHING && rotation != AFE_ROTATE_LINES;

    afe_plan_flush(plan,
                   plan->format.latency * (counts_pixels ? afe_actual(plan, "pixel_latency") /
                                                               afe_nominal(plan, "pixel_latency")
                                                         : 1));
    for (int64_t i = 0; i < channels; i++) {
        const int64_t fall_ps = first_fall_ps + period_ps * i / channels;
        afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, "ADCCLK"), fall_ps + low_ps, fall_ps,
                           plan->clocked);
        afe_sequence_latch(&plan->pixels, fall_ps + low_ps, plan->clocked);
        if (two_bytes)
            afe_sequence_latch(&plan->pixels, first_fall_ps + period_ps * (i + 1) / channels,
                               plan->clocked);
    }

    plan->reference_ps = period_ps * 2 / 3;
    plan->video_ps = period_ps;
    if (afe_option_or(plan->device, AFE_OPTION_AC_COUPLED, 0))
        plan_clamp(plan);
    plan_synch(plan, rotation);
}

/* A mode write returns to red, wherever the colours stood. */
static afe_status select_colour(afe_device *device, unsigned colour)
{
    return colour == AFE_RED
               ? afe_write_register(device, MODE_REGISTER, device->registers[MODE_REGISTER])
               : AFE_OK;
}

static const afe_key keys[] = {
    AFE_KEY_CHANNELS,
    AFE_KEY_REFERENCE,
    AFE_KEY_POWER_DOWN,
    {"rotate", AFE_OPTION_ROTATION,
     .choices = AFE_CHOICES({"none", AFE_ROTATE_NOTHING}, {"gains", AFE_ROTATE_GAINS},
                            {"pixels", AFE_ROTATE_PIXELS}, {"lines", AFE_ROTATE_LINES},
                            {"two", AFE_ROTATE_TWO_INPUTS})},
    {"coupled", AFE_OPTION_AC_COUPLED, .choices = AFE_CHOICES({"dc", 0}, {"ac", 1})},
    {"invert", AFE_OPTION_INVERTED, .choices = AFE_OFF_ON},
    {"dc_reference", AFE_OPTION_EXTERNAL_DC, .choices = AFE_CHOICES({"ground", 0}, {"vdcext", 1})},
    {"cis_reference", AFE_OPTION_CIS_REFERENCE, .choices = AFE_OFF_ON},
    {"offset_range", AFE_OPTION_OFFSET_CENTRED,
     .choices = AFE_CHOICES({"positive", 0}, {"centred", 1})},
    {"outputs", AFE_OPTION_OUTPUT_DISABLE, .choices = AFE_CHOICES({"on", 0}, {"off", 1})},
    {"test", AFE_OPTION_TEST, .unit = ""},
    {0},
};

static const afe_family family = {
    .wiring = {.lines = {"LD", "SCLK", "SDATA", "SYNCH"},
               .data_lsb = "DB0",
               .data_bits = 8,
               .conversion_clock = "ADCCLK",
               .pixel_mark = "SYNCH"},
    .adapt = adapt,
    .mismatch = mismatch,
    .hook_up = hook_up,
    .keys = keys,
    .select_colour = select_colour,
};

#define FAMILY_MEMBER(name)                                                                        \
    .part = &afe_##name##_part, .driver = &afe_##name, .family = &family, .plan = plan_clocks,     \
    .analog_pins = {"RED", "GRN", "BLU", "VDCEXT"}, .rest_high = "ADCCLK",                         \
    .usual_sensor = "ccd-rgb"

/* The ratings are the datasheets' rows for the whole system. */
const afe_part_info afe_xrd9824_info = {
    FAMILY_MEMBER(xrd9824),
    .top_period_ns = {120, 240, 360},
    .ratings = (const afe_rating[]){AFE_RATED_DNL(-1, 0.5, 2.3),
                                    AFE_TYPICAL(AFE_INL_LSB, 6),
                                    {AFE_GAIN_ERROR_PERCENT, -5, AFE_BLANK, 5},
                                    AFE_TYPICAL(AFE_NOISE_MV, 1.5),
                                    AFE_TYPICAL(AFE_NOISE_TOP_MV, 0.5),
                                    AFE_END_OF_RATINGS},
};

/* The INL is the ADC's, since the system's row repeats the 6 LSB of the 14-bit part. */
const afe_part_info afe_xrd98l23_info = {
    FAMILY_MEMBER(xrd98l23),
    .top_period_ns = {100, 200, 300},
    .two_output_param = "dual_channel",
    .ratings = (const afe_rating[]){AFE_RATED_DNL(-1, 0.5, 2),
                                    AFE_TYPICAL(AFE_INL_LSB, 1),
                                    AFE_NO_MISSING_CODES,
                                    {AFE_GAIN_ERROR_PERCENT, -5, AFE_BLANK, 5},
                                    AFE_TYPICAL(AFE_NOISE_MV, 1.5),
                                    AFE_TYPICAL(AFE_NOISE_TOP_MV, 0.5),
                                    AFE_END_OF_RATINGS},
};
