/*
 * WM8199. A pixel's period ends with the rising edge of MCLK that samples its video:
 *
 *     MCLK  '\_/'\_/'\_/'\_/'\_/'\_/'\_     (six clocks a pixel, CDSREF 01)
 *     VSMP  _________________/'''\_____
 *                      ^ reference ^ video
 */
#include "catalog/catalog.h"

#include <afekit/wm8199.h>

/* MCLK periods in a pixel, table 5. */
enum { MODE4_CLOCKS = 2, MODE3_CLOCKS = 3, USUAL_CLOCKS = 6 };

/* Half periods of MCLK from the video sample to its first word: figures 23 to 28. */
enum { USUAL_LATENCY = 31, MODE3_LATENCY = 45 };

#define ACYC_HALF_PERIOD_PS AFE_NS(50)

enum { CLOCKS_PER_PIXEL, PARAM_COUNT };

static const afe_param params[PARAM_COUNT] = {
    [CLOCKS_PER_PIXEL] = {"clocks_per_pixel", 0, NULL, 0, 12, AFE_FROM_DATASHEET,
                          "of MCLK: 3 (one channel), 6, 8, 10 or 12; 0 is 6, or 2 in mode 4"},
};

static int32_t option(const afe_device *device, afe_option which)
{
    return afe_option_or(device, which, 0);
}

static int64_t clocks_per_pixel(const afe_device *device, const double *family_params)
{
    if (family_params[CLOCKS_PER_PIXEL] > 0)
        return (int64_t)fmax(MODE4_CLOCKS, family_params[CLOCKS_PER_PIXEL]);
    return option(device, AFE_WM8199_MODE4) ? MODE4_CLOCKS : USUAL_CLOCKS;
}

static bool auto_cycles(const afe_device *device)
{
    return option(device, AFE_WM8199_LINE_BY_LINE) && option(device, AFE_WM8199_AUTO_CYCLE);
}

/* Falling video comes through a capacitor, which the chip clamps at the sensor's reset level. */
static bool clamps(const afe_device *device)
{
    return option(device, AFE_OPTION_CDS) || option(device, AFE_OPTION_INVERTED);
}

/* A CCD's video falls from the highest clamp level. Any other rises from the lowest. */
static void adapt(afe_device *device, const afe_part *sensor)
{
    const bool is_ccd = sensor->sensor->has_reference;
    const afe_setting mode[] = {
        {AFE_OPTION_CHANNELS, (1 << sensor->sensor->outputs) - 1},
        {AFE_OPTION_CDS, is_ccd},
        {AFE_OPTION_INVERTED, is_ccd},
        {AFE_WM8199_VIDEO, is_ccd ? AFE_WM8199_NEGATIVE : AFE_WM8199_POSITIVE},
        {AFE_WM8199_CLAMP_CODE, is_ccd ? 15 : 0},
    };
    (void)afe_configure(device, mode, AFE_COUNT(mode));
}

static const char *mismatch(const afe_device *device, const afe_sensor_class *sensor)
{
    if (clamps(device) && !sensor->has_reference)
        return option(device, AFE_OPTION_CDS) ? "it has no reference level, which CDS needs"
                                              : "it has no reference level, which the clamp needs";
    if (clamps(device) && option(device, AFE_WM8199_MODE4))
        return "mode 4 has no time for its reference level";
    return sensor->colour == AFE_STRIPE_PER_COLOUR
               ? "its colours need three gains in turn on one input"
               : NULL;
}

static void hook_up(const afe_device *device, const double *family_params, afe_hookup *hookup)
{
    const float code = (float)option(device, AFE_WM8199_CLAMP_CODE);
    const int64_t top_clocks =
        option(device, AFE_OPTION_CHANNELS) == AFE_USE_RGB ? USUAL_CLOCKS : MODE4_CLOCKS;

    if (option(device, AFE_OPTION_INVERTED))
        hookup->polarity = -1;
    if (clamps(device) && !auto_cycles(device))
        hookup->rest_high = "RLC";

    /* A board that drives VRLC gives it what the RLC DAC would. */
    hookup->needs_dc_input = option(device, AFE_OPTION_EXTERNAL_DC);
    if (hookup->needs_dc_input || !option(device, AFE_OPTION_CDS))
        hookup->black_v =
            option(device, AFE_WM8199_CLAMP_RANGE) ? 0.26F + 0.17F * code : 0.39F + 0.25F * code;
    hookup->period_factor =
        (unsigned)((clocks_per_pixel(device, family_params) + top_clocks - 1) / top_clocks);
}

/* The time of an edge of MCLK. Even edges rise, and edge 0 is at the start of the first period. */
static int64_t edge_ps(const afe_plan *plan, int64_t edge)
{
    return plan->pixels.period_ps * edge /
           (2 * clocks_per_pixel(plan->device, plan->family_params));
}

/*
 * The host latches each word of a code, and none of the idle words between codes. It does so in
 * the middle of the time for which the word is on the bus.
 */
static void plan_latches(afe_plan *plan, int64_t video_edge, int64_t pixel_edges)
{
    const bool is_mode3 = pixel_edges / 2 == MODE3_CLOCKS && plan->format.channel_count == 1;
    const int64_t adc_edges = is_mode3 ? 6 : 4;
    const int64_t word_edges = 4 / plan->format.words_per_sample;
    /* Mode 3 gives the first half of a code twice, and the second time will do. */
    const int64_t delay = (is_mode3 ? MODE3_LATENCY + 2 : USUAL_LATENCY) +
                          adc_edges * option(plan->device, AFE_OPTION_EXTRA_LATENCY);
    const int64_t words = (int64_t)plan->format.channel_count * plan->format.words_per_sample;
    const int64_t whole_pixels = delay / pixel_edges;

    afe_plan_flush(plan, (double)(whole_pixels * plan->format.channel_count));
    for (int64_t word = 0; word < words; word++) {
        const int64_t edge = video_edge + delay % pixel_edges + word * word_edges;
        afe_sequence_latch(&plan->pixels,
                           (edge_ps(plan, edge) + edge_ps(plan, edge + word_edges)) / 2 +
                               afe_nominal_ps(plan, "output_delay"),
                           plan->clocked);
    }

    /* The clocks stop, on a falling edge, in the period that puts out the last pixel's last word.
     */
    const int64_t last_word = delay + (words - 1) * word_edges;
    plan->clocked.count = plan->sensor->length + (size_t)((last_word - 2) / pixel_edges + 1);
}

/* Before a green or a blue line, one clock sees ACYC high and the next sees it low again. */
static void plan_auto_cycle(afe_plan *plan)
{
    const uint64_t acyc = afe_chip_pin(plan, "ACYC");
    const int64_t half_ps = ACYC_HALF_PERIOD_PS;

    plan->colour_pins[AFE_GREEN] |= acyc;
    plan->colour_pins[AFE_BLUE] |= acyc;
    afe_sequence_add(&plan->start,
                     (afe_clock_event){.at_ps = half_ps, .periods = AFE_ONCE, .low = acyc});
    for (int64_t rise_ps = 0; rise_ps <= 2 * half_ps; rise_ps += 2 * half_ps)
        afe_sequence_pulse(&plan->start, afe_chip_pin(plan, "MCLK"), rise_ps, rise_ps + half_ps,
                           AFE_ONCE);
}

/* How many clocks lie between the one that sees VSMP high and the video sample: figure 21. */
static int64_t vsmp_lead(const afe_device *device)
{
    if (!option(device, AFE_WM8199_VSMP_DETECT))
        return 1;
    return (option(device, AFE_OPTION_VSMP_RISING) ? 1 : 2) + option(device, AFE_OPTION_VSMP_DELAY);
}

static void plan_clocks(afe_plan *plan)
{
    const int64_t clocks = clocks_per_pixel(plan->device, plan->family_params);
    /* A long delay needs MCLK to run for some periods before the first pixel's. */
    const int64_t early_periods = vsmp_lead(plan->device) / clocks;
    const int64_t video_clock = (early_periods + 1) * clocks;
    const int64_t vsmp_edge = 2 * (video_clock - vsmp_lead(plan->device));
    const int64_t reference_clock = 3 + option(plan->device, AFE_OPTION_RESET_SHIFT);

    plan_latches(plan, 2 * video_clock, 2 * clocks);
    for (int64_t clock = 1; clock <= clocks; clock++)
        afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, "MCLK"), edge_ps(plan, 2 * clock),
                           edge_ps(plan, 2 * clock + 1),
                           (afe_span){0, plan->clocked.count + (size_t)early_periods});
    afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, "VSMP"), edge_ps(plan, vsmp_edge - 1),
                       edge_ps(plan, vsmp_edge + 1), plan->clocked);
    if (auto_cycles(plan->device) && plan->sensor->kind->colour == AFE_LED_PER_COLOUR &&
        !plan->runs_freely)
        plan_auto_cycle(plan);

    plan->video_ps = edge_ps(plan, 2 * video_clock);
    plan->reference_ps = reference_clock < clocks
                             ? edge_ps(plan, 2 * (video_clock - clocks + reference_clock))
                             : edge_ps(plan, 2 * video_clock - clocks);
}

static afe_status select_colour(afe_device *device, unsigned colour)
{
    if (!auto_cycles(device))
        return afe_configure(device, &(afe_setting){AFE_OPTION_CHANNELS, 1 << colour}, 1);
    return colour == AFE_RED ? afe_write_register(device, AFE_WM8199_AUTO_CYCLE_RESET, 0) : AFE_OK;
}

static const afe_key keys[] = {
    AFE_KEY_CHANNELS,
    AFE_KEY_SAMPLING,
    {"video", AFE_WM8199_VIDEO,
     .choices = AFE_CHOICES({"bipolar", AFE_WM8199_BIPOLAR}, {"negative", AFE_WM8199_NEGATIVE},
                            {"positive", AFE_WM8199_POSITIVE})},
    {"invert", AFE_OPTION_INVERTED, .choices = AFE_OFF_ON},
    {"output", AFE_OPTION_OUTPUT,
     .choices = AFE_CHOICES({"8x2", AFE_OUTPUT_8X2}, {"4x4", AFE_OUTPUT_WM_4X4})},
    {"mode4", AFE_WM8199_MODE4, .choices = AFE_OFF_ON},
    {"line_by_line", AFE_WM8199_LINE_BY_LINE, .choices = AFE_OFF_ON},
    {"auto_cycle", AFE_WM8199_AUTO_CYCLE, .choices = AFE_OFF_ON},
    {"vrlc", AFE_OPTION_EXTERNAL_DC, .choices = AFE_CHOICES({"internal", 0}, {"external", 1})},
    {"clamp_range", AFE_WM8199_CLAMP_RANGE, .choices = AFE_CHOICES({"avdd", 0}, {"vrt", 1})},
    {"clamp_code", AFE_WM8199_CLAMP_CODE, .unit = ""},
    {"reset_shift", AFE_OPTION_RESET_SHIFT, .unit = ""},
    {"extra_latency", AFE_OPTION_EXTRA_LATENCY, .unit = ""},
    {"vsmp_detect", AFE_WM8199_VSMP_DETECT, .choices = AFE_OFF_ON},
    {"vsmp_edge", AFE_OPTION_VSMP_RISING, .choices = AFE_CHOICES({"falling", 0}, {"rising", 1})},
    {"vsmp_delay", AFE_OPTION_VSMP_DELAY, .unit = ""},
    AFE_KEY_POWER_DOWN,
    {0},
};

static const afe_family family = {
    .wiring = {.lines = {"SEN", "SCK", "SDI"},
               .reply = "SDO",
               .data_lsb = "OP0",
               .data_bits = 8,
               .conversion_clock = "MCLK",
               .pixel_mark = "VSMP"},
    .keys = keys,
    .params = {params, PARAM_COUNT},
    .adapt = adapt,
    .mismatch = mismatch,
    .hook_up = hook_up,
    .select_colour = select_colour,
};

const afe_part_info afe_wm8199_info = {
    .part = &afe_wm8199_part,
    .analog_pins = {"RINP", "GINP", "BINP", "VRLC"},
    .plan = plan_clocks,
    .top_period_ns = {50, 150, 150},
    .driver = &afe_wm8199,
    .family = &family,
    .usual_sensor = "ccd-rgb",
    .ratings =
        (const afe_rating[]){AFE_TYPICAL(AFE_DNL_LSB, 1.25), AFE_TYPICAL(AFE_INL_LSB, 36),
                             AFE_TYPICAL(AFE_GAIN_ERROR_PERCENT, 1),
                             AFE_TYPICAL(AFE_OFFSET_ERROR_MV, 20), AFE_TYPICAL(AFE_NOISE_LSB, 5),
                             AFE_TYPICAL(AFE_NOISE_TOP_LSB, 25), AFE_END_OF_RATINGS},
};
