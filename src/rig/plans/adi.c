/*
 * AD9826 and HT82V24. A pixel's conversions start as its period ends:
 *
 *     CDSCLK1  __/''\___________________/''\________
 *     CDSCLK2  ___________/'\____________________/'\_
 *     ADCCLK   _/''\__/''\__/'R\__/'G\__/'B\__/''\__/     (three channels, not to scale)
 *                           ^ the period's end
 */
#include "rig/catalog.h"

static afe_status adapt(afe_device *device, const afe_sensor_class *sensor)
{
    const afe_setting mode[] = {
        {AFE_OPTION_CHANNELS, (1 << sensor->outputs) - 1},
        {AFE_OPTION_CDS, sensor->has_reference},
    };
    return afe_configure(device, mode, AFE_COUNT(mode));
}

static void plan(afe_plan *plan)
{
    afe_sequence *pixels = &plan->pixels;
    const int64_t channels = plan->format.channel_count;
    const int64_t period_ps = pixels->period_ps;
    const int64_t half_ps = period_ps / (2 * channels);
    const size_t flush = (plan->format.latency + (size_t)channels - 1) / (size_t)channels;
    plan->clocked = (afe_span){0, plan->sensor->length + flush};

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

    plan->reference_ps = reference_fall_ps + afe_nominal_ps(plan, "aperture_delay");
    plan->video_ps = period_ps + afe_nominal_ps(plan, "aperture_delay");
}

const afe_family afe_adi_family = {
    .wiring = {.lines = {"SLOAD", "SCLK", "SDATA"}, .data_lsb = "D0", .data_bits = 8},
    .gain_range = "1 to 6",
    .offset_range = "-300mV to 300mV",
    .adapt = adapt,
    .plan = plan,
};
