/*
 * AD9826 and HT82V24. A pixel's conversions start as its period ends:
 *
 *     CDSCLK1  __/''\___________________/''\________
 *     CDSCLK2  ___________/'\____________________/'\_
 *     ADCCLK   _/''\__/''\__/'R\__/'G\__/'B\__/''\__/     (three channels, not to scale)
 *                           ^ the period's end
 */
#include "catalog/catalog.h"

/* A sensor with less signal than this wants the smaller input range. */
#define WEAK_SIGNAL_V 0.8

enum { WM_CLOCKS_PER_SAMPLE = 2 };

static bool is_wm(const afe_device *device)
{
    return afe_option_or(device, AFE_OPTION_OUTPUT, 0) >= AFE_OUTPUT_WM_8X2;
}

static void adapt(afe_device *device, const afe_part *sensor)
{
    const afe_setting mode[] = {
        {AFE_OPTION_CHANNELS, (1 << sensor->sensor->outputs) - 1},
        {AFE_OPTION_CDS, sensor->sensor->has_reference},
        {AFE_OPTION_RANGE_MV, 2000},
    };
    (void)afe_configure(device, mode,
                        AFE_COUNT(mode) - (afe_nominal(sensor, "white") > WEAK_SIGNAL_V));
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
    (void)params;
    if (afe_option_or(device, AFE_OPTION_CDS, 0))
        hookup->polarity = -1;
    if (is_wm(device))
        hookup->period_factor = WM_CLOCKS_PER_SAMPLE;
}

/* VSMP comes early by its delay, so that video is sampled as the period ends. */
static void plan_wm(afe_plan *plan)
{
    afe_sequence *pixels = &plan->pixels;
    const int64_t clocks = (int64_t)WM_CLOCKS_PER_SAMPLE * plan->format.channel_count;
    const int64_t period_ps = pixels->period_ps;
    const int64_t half_ps = period_ps / (2 * clocks);
    const int64_t delay = afe_option_or(plan->device, AFE_OPTION_VSMP_DELAY, 0);
    const int64_t reference_clock =
        (clocks / 2 + afe_option_or(plan->device, AFE_OPTION_RESET_SHIFT, 0)) % clocks;
    const int64_t vsmp_ps = period_ps + (clocks - delay % clocks) % clocks * 2 * half_ps - half_ps;
    const int64_t vsmp_rise_ps =
        afe_option_or(plan->device, AFE_OPTION_VSMP_RISING, 0) ? vsmp_ps : vsmp_ps - 2 * half_ps;

    for (int64_t i = 0; i < clocks; i++) {
        const int64_t rise_ps = period_ps + period_ps * i / clocks;
        afe_sequence_pulse(pixels, afe_chip_pin(plan, "ADCCLK"), rise_ps, rise_ps + half_ps,
                           plan->clocked);
        if (plan->format.word_bits == 4)
            afe_sequence_latch(pixels, rise_ps + half_ps, plan->clocked);
        afe_sequence_latch(pixels, period_ps + period_ps * (i + 1) / clocks, plan->clocked);
    }
    afe_sequence_pulse(pixels, afe_chip_pin(plan, "VSMP"), vsmp_rise_ps, vsmp_rise_ps + 2 * half_ps,
                       plan->clocked);
    plan->reference_ps = (2 * reference_clock + 1) * half_ps;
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

static void plan(afe_plan *plan)
{
    afe_plan_flush(plan, plan->format.latency + afe_actual(plan->chip, "latency") -
                             afe_nominal(plan->chip->part, "latency"));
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

const afe_family afe_adi_family = {
    .wiring = {.lines = {"SLOAD", "SCLK", "SDATA"},
               .data_lsb = "D0",
               .data_bits = 8,
               .conversion_clock = "ADCCLK",
               .pixel_mark = "CDSCLK2",
               .rest_high = "SLOAD"},
    .adapt = adapt,
    .mismatch = mismatch,
    .hook_up = hook_up,
    .plan = plan,
    .select_colour = select_colour,
};
