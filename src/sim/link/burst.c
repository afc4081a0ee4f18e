/*
 * While a link carries nothing but video, it is simulated in bursts of many clocks, without their
 * edges. The data is the same either way.
 */
#include "sim/link/link.h"

enum { MIN_BURST_CLOCKS = 8 };

static bool can_burst(const afe_link_end *end)
{
    return end->clock_runs && !end->peripheral.busy && end->eeprom->next_event_ps == AFE_NEVER &&
           afe_isl34341_can_burst(end->chip);
}

/* Moves both ends' clocks on by the length of a burst, and keeps their phases. */
static void advance_time(afe_link *link, size_t clocks)
{
    afe_link_end *serializer = &link->serializer;
    afe_link_end *deserializer = &link->deserializer;
    const int64_t elapsed_ps = (int64_t)clocks * serializer->clock_period_ps;
    /* Whole periods only. The deserializer's clock makes up the rest with ordinary edges. */
    const int64_t reference_ps =
        elapsed_ps / deserializer->clock_period_ps * deserializer->clock_period_ps;

    afe_isl34341_pass_time(serializer->chip, elapsed_ps, 0);
    afe_isl34341_pass_time(deserializer->chip, reference_ps, elapsed_ps);
    serializer->clock_due_ps += elapsed_ps;
    deserializer->clock_due_ps += reference_ps;
    link->time_ps = serializer->clock_due_ps - serializer->clock_period_ps / 2;
}

bool afe_link_try_burst(afe_link *link, int64_t until_ps)
{
    afe_link_end *serializer = &link->serializer;
    uint32_t samples[AFE_BURST_CLOCKS + 1];
    uint32_t answers[AFE_BURST_CLOCKS];

    if (!link->video.burst_source ||
        until_ps - link->time_ps < MIN_BURST_CLOCKS * serializer->clock_period_ps ||
        !can_burst(serializer) || !can_burst(&link->deserializer))
        return false;
    const int64_t clocks_left = (until_ps - link->time_ps) / serializer->clock_period_ps;
    const size_t count = link->video.burst_source(
        link->video.context, samples + 1,
        clocks_left < AFE_BURST_CLOCKS ? (size_t)clocks_left : AFE_BURST_CLOCKS);
    if (count == 0)
        return false;

    /* The burst starts with the sample that is on the pins, and leaves its last one there. */
    samples[0] = (uint32_t)(serializer->host.level >> ISL_RGB0) & ISL_SAMPLE;
    serializer->host.level = (serializer->host.level & ~ISL_VIDEO_PINS) | (uint64_t)samples[count]
                                                                              << ISL_RGB0;
    afe_isl34341_send_burst(serializer->chip, samples, count);
    afe_cable_carry_all(&link->forward, samples, count);
    afe_isl34341_receive_burst(link->deserializer.chip, samples, answers, count);
    afe_cable_carry_all(&link->back, answers, count);
    link->video.burst_sink(link->video.context, samples, count);

    advance_time(link, count);
    afe_link_end_settle(serializer, link->time_ps);
    return true;
}
