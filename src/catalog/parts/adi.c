/*
 * AD9826 and HT82V24. A pixel's conversions start as its period ends:
 *
 *     CDSCLK1  __/''\___________________/''\________
 *     CDSCLK2  ___________/'\____________________/'\_
 *     ADCCLK   _/''\__/''\__/'R\__/'G\__/'B\__/''\__/     (three channels, not to scale)
 *                           ^ the period's end
 */
#include "catalog/catalog.h"

#include <afekit/ad9826.h>
#include <afekit/ht82v24.h>

/* A sensor with less signal than this wants the smaller input range. */
#define WEAK_SIGNAL_V 0.8

/* In WM mode, ADCCLK starts this many periods before the first sample, in time to see its VSMP. */
enum { WM_CLOCKS_PER_SAMPLE = 2, WM_LEAD_PERIODS = 2 };

static bool is_wm(const afe_device *device)
{
    return afe_option_or(device, AFE_OPTION_OUTPUT, 0) >= AFE_OUTPUT_WM_8X2;
}

/*
 * A pixel has the time of three conversions, or of one for a single channel without CDS. With that
 * short pixel, the lead-in only reaches back far enough for a VSMP delay of 0 or 1.
 */
static unsigned wm_samples_per_pixel(const afe_device *device, const afe_format *format)
{
    const bool is_short = format->channel_count == 1 && format->idle_samples == 0 &&
                          afe_option_or(device, AFE_OPTION_VSMP_DELAY, 0) <= 1;
    return is_short ? 1 : 3;
}

static void adapt(afe_device *device, const afe_part *sensor)
{
    const bool is_weak = sensor->params.rows[AFE_SENSOR_WHITE].value <= WEAK_SIGNAL_V;
    const afe_setting mode[] = {
        {AFE_OPTION_CHANNELS, (1 << sensor->sensor->outputs) - 1},
        {AFE_OPTION_CDS, sensor->sensor->has_reference},
        {AFE_OPTION_RANGE_MV, 2000}, /* only for a weak sensor */
    };
    (void)afe_configure(device, mode, is_weak ? AFE_COUNT(mode) : AFE_COUNT(mode) - 1);
}

static const char *mismatch(const afe_device *device, const afe_sensor_class *sensor)
{
    if (afe_option_or(device, AFE_OPTION_CDS, 0) && !sensor->has_reference)
        return "it has no reference level, which CDS needs";
    return sensor->colour == AFE_STRIPE_PER_COLOUR
               ? "its colours need three gains in turn on one input"
               : NULL;
}

static void hook_up(const afe_device *device, const double *params, afe_hookup *hookup)
{
    afe_format format;

    (void)params;
    if (afe_option_or(device, AFE_OPTION_CDS, 0))
        hookup->polarity = -1;
    if (is_wm(device) && afe_get_format(device, &format) == AFE_OK)
        hookup->period_factor =
            WM_CLOCKS_PER_SAMPLE * wm_samples_per_pixel(device, &format) / format.channel_count;
}

static int64_t wm_clocks_per_pixel(const afe_plan *plan)
{
    return (int64_t)WM_CLOCKS_PER_SAMPLE * (plan->format.channel_count + plan->format.idle_samples);
}

/* The time of an ADCCLK edge. Edge 0 rises as the period ends, and samples the video. */
static int64_t wm_edge_ps(const afe_plan *plan, int64_t edge)
{
    const int64_t period_ps = plan->pixels.period_ps;
    return period_ps + period_ps * edge / (2 * wm_clocks_per_pixel(plan));
}

/* The WM8199's figures 13, 21 and 23. VSMP changes as ADCCLK falls. */
static void plan_wm(afe_plan *plan)
{
    afe_sequence *pixels = &plan->pixels;
    const int64_t edges = 2 * wm_clocks_per_pixel(plan);
    const int64_t lead = WM_LEAD_PERIODS * edges;
    const afe_span with_lead = {plan->clocked.first, plan->clocked.count + WM_LEAD_PERIODS};

    /* A word stays on the bus until after the edge that launches the next, which latches it. */
    for (int64_t rise = 0; rise < edges; rise += 2) {
        afe_sequence_pulse(pixels, afe_chip_pin(plan, "ADCCLK"), wm_edge_ps(plan, rise - lead),
                           wm_edge_ps(plan, rise + 1 - lead), with_lead);
        if (plan->format.word_bits == 4)
            afe_sequence_latch(pixels, wm_edge_ps(plan, rise), plan->clocked);
        afe_sequence_latch(pixels, wm_edge_ps(plan, rise + 1), plan->clocked);
    }

    /* The clock that sees VSMP's edge comes one before the video sample, and VDEL more. */
    const int64_t seen = -2 * (1 + (int64_t)afe_option_or(plan->device, AFE_OPTION_VSMP_DELAY, 0));
    const int64_t vsmp_rise =
        seen - (afe_option_or(plan->device, AFE_OPTION_VSMP_RISING, 0) ? 1 : 3);
    afe_sequence_pulse(pixels, afe_chip_pin(plan, "VSMP"), wm_edge_ps(plan, vsmp_rise),
                       wm_edge_ps(plan, vsmp_rise + 2), plan->clocked);

    /* The reference comes 3 clocks after the video before it, and the reset shift more. */
    const int64_t reference =
        2 * (3 + (int64_t)afe_option_or(plan->device, AFE_OPTION_RESET_SHIFT, 0));
    plan->reference_ps = reference < edges ? wm_edge_ps(plan, reference - edges)
                                           : pixels->period_ps / 2; /* no CDS: only the sensor's */
}

static void plan_adi(afe_plan *plan)
{
    afe_sequence *pixels = &plan->pixels;
    const int64_t channels = plan->format.channel_count;
    const int64_t period_ps = pixels->period_ps;
    const int64_t half_ps = period_ps / (2 * channels);

    /* The bus holds each byte until after the next edge, so that edge latches it. */
    for (int64_t i = 0; i < channels; i++) {
        const int64_t rise_ps = period_ps + period_ps * i / channels;
        afe_sequence_pulse(pixels, afe_chip_pin(plan, "ADCCLK"), rise_ps, rise_ps + half_ps,
                           plan->clocked);
        afe_sequence_latch(pixels, rise_ps + half_ps, plan->clocked);
        if (plan->format.words_per_sample == 2)
            afe_sequence_latch(pixels, period_ps + period_ps * (i + 1) / channels, plan->clocked);
    }

    /* CDSCLK2 rises while ADCCLK is low, and falls as it rises: the datasheets' advice. */
    const int64_t video_rise_ps = period_ps - half_ps * 3 / 5;
    afe_sequence_pulse(pixels, afe_chip_pin(plan, "CDSCLK2"), video_rise_ps, period_ps,
                       plan->clocked);

    /* With one channel CDSCLK1 must end in that same low half; with more, near mid-period. */
    const int64_t reference_fall_ps = channels == 1 ? video_rise_ps : (period_ps + half_ps) / 2;
    const int64_t reference_rise_ps =
        channels == 1 ? half_ps * 15 / 16 : reference_fall_ps - half_ps;
    if (afe_option_or(plan->device, AFE_OPTION_CDS, 0))
        afe_sequence_pulse(pixels, afe_chip_pin(plan, "CDSCLK1"), reference_rise_ps,
                           reference_fall_ps, plan->clocked);

    plan->reference_ps = reference_fall_ps;
}

static void plan_clocks(afe_plan *plan)
{
    afe_format *format = &plan->format;

    if (is_wm(plan->device))
        format->idle_samples =
            (uint8_t)(wm_samples_per_pixel(plan->device, format) - format->channel_count);
    afe_plan_flush(plan,
                   format->latency + afe_actual(plan, "latency") - afe_nominal(plan, "latency"));
    if (is_wm(plan->device))
        plan_wm(plan);
    else
        plan_adi(plan);
    plan->reference_ps += afe_nominal_ps(plan, "aperture_delay");
    plan->video_ps = plan->pixels.period_ps + afe_nominal_ps(plan, "aperture_delay");
}

static afe_status select_colour(afe_device *device, unsigned colour)
{
    return afe_configure(device, &(afe_setting){AFE_OPTION_CHANNELS, 1 << colour}, 1);
}

static const afe_setting wm_mode = {AFE_OPTION_OUTPUT, AFE_OUTPUT_WM_8X2};

static const afe_key keys[] = {
    AFE_KEY_CHANNELS,
    {"order", AFE_OPTION_BLUE_FIRST, .choices = AFE_CHOICES({"rgb", 0}, {"bgr", 1})},
    AFE_KEY_SAMPLING,
    {"range", AFE_OPTION_RANGE_MV, "V",
     .choices = AFE_CHOICES({"2V", 2000}, {"3V", 3000}, {"4V", 4000})},
    {"clamp", AFE_OPTION_CLAMP_MV, "V", .choices = AFE_CHOICES({"3V", 3000}, {"4V", 4000})},
    {"output", AFE_OPTION_OUTPUT,
     .choices = AFE_CHOICES({"8x2", AFE_OUTPUT_8X2}, {"8x1", AFE_OUTPUT_8X1},
                            {"wm8x2", AFE_OUTPUT_WM_8X2}, {"wm4x4", AFE_OUTPUT_WM_4X4})},
    AFE_KEY_REFERENCE,
    AFE_KEY_POWER_DOWN,
    {"vsmp_edge", AFE_OPTION_VSMP_RISING, .choices = AFE_CHOICES({"falling", 0}, {"rising", 1}),
     .mode = &wm_mode},
    {"vsmp_delay", AFE_OPTION_VSMP_DELAY, "", .mode = &wm_mode},
    {"reset_shift", AFE_OPTION_RESET_SHIFT, "", .mode = &wm_mode},
    {"extra_latency", AFE_OPTION_EXTRA_LATENCY, "", .mode = &wm_mode},
    {0},
};

static const afe_family family = {
    .wiring = {.lines = {"SLOAD", "SCLK", "SDATA"},
               .data_lsb = "D0",
               .data_bits = 8,
               .conversion_clock = "ADCCLK",
               .pixel_mark = "CDSCLK2",
               .sampling_order = {"CDSCLK1", "CDSCLK2", "ADCCLK"}},
    .adapt = adapt,
    .mismatch = mismatch,
    .hook_up = hook_up,
    .keys = keys,
    .select_colour = select_colour,
};

#define FAMILY_MEMBER(name)                                                                        \
    .part = &afe_##name##_part, .driver = &afe_##name, .family = &family, .plan = plan_clocks,     \
    .analog_pins = {"VINR", "VING", "VINB", "OFFSET"}, .rest_high = "SLOAD",                       \
    .usual_sensor = "ccd-rgb"

const afe_part_info afe_ht82v24_info = {
    FAMILY_MEMBER(ht82v24),
    .top_period_ns = {66, 133, 200},
    .ratings = (const afe_rating[]){AFE_RATED_DNL(-1, AFE_BLANK, 1),
                                    AFE_TYPICAL(AFE_INL_LSB, 32),
                                    AFE_NO_MISSING_CODES,
                                    AFE_TYPICAL(AFE_GAIN_ERROR_PERCENT, 5),
                                    {AFE_OFFSET_ERROR_MV, -150, AFE_BLANK, 150},
                                    AFE_END_OF_RATINGS},
};

const afe_part_info afe_ad9826_info = {
    FAMILY_MEMBER(ad9826),
    .top_period_ns = {80, 133, 200},
    .ratings = (const afe_rating[]){AFE_TYPICAL(AFE_DNL_LSB, 0.5), AFE_TYPICAL(AFE_INL_LSB, 16),
                                    AFE_NO_MISSING_CODES, AFE_TYPICAL(AFE_NOISE_LSB, 3),
                                    AFE_TYPICAL(AFE_NOISE_TOP_LSB, 9), AFE_END_OF_RATINGS},
};
