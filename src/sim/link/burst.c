/* While nothing but video moves, a link can do without its clock edges. The data comes out the
 * same. */
#include "sim/link/link.h"

enum { FEWEST_CLOCKS = 8 };

static bool is_quiet(const afe_link_end *end)
{
    return end->clock_runs && !end->peripheral.busy && end->eeprom->next_event_ps == AFE_NEVER &&
           afe_isl34341_can_burst(end->chip);
}

/* Leaves both ends as they were before the burst, but later. */
static void pass_time(afe_link *link, size_t clocks)
{
    afe_link_end *near = &link->serializer;
    afe_link_end *far = &link->deserializer;
    const int64_t taken_ps = (int64_t)clocks * near->clock_period_ps;
    /* Its clock may lag by up to a period, and then catches up by its edges. */
    const int64_t reference_ps = taken_ps / far->clock_period_ps * far->clock_period_ps;

    afe_isl34341_pass_time(near->chip, taken_ps, 0);
    afe_isl34341_pass_time(far->chip, reference_ps, taken_ps);
    near->clock_due_ps += taken_ps;
    far->clock_due_ps += reference_ps;
    link->time_ps = near->clock_due_ps - near->clock_period_ps / 2;
}

bool afe_link_try_burst(afe_link *link, int64_t until_ps)
{
    afe_link_end *near = &link->serializer;
    uint32_t samples[AFE_BURST_CLOCKS + 1];
    uint32_t answers[AFE_BURST_CLOCKS];

    if (!link->video.burst_source ||
        until_ps - link->time_ps < FEWEST_CLOCKS * near->clock_period_ps || !is_quiet(near) ||
        !is_quiet(&link->deserializer))
        return false;
    const int64_t room = (until_ps - link->time_ps) / near->clock_period_ps;
    const size_t count =
        link->video.burst_source(link->video.context, samples + 1,
                                 room < AFE_BURST_CLOCKS ? (size_t)room : AFE_BURST_CLOCKS);
    if (count == 0)
        return false;

    /* One sample is on the pins already, and the last is left there. */
    samples[0] = (uint32_t)(near->host.level >> ISL_RGB0) & ISL_SAMPLE;
    near->host.level = (near->host.level & ~AFE_LINK_VIDEO_PINS) | (uint64_t)samples[count]
                                                                       << ISL_RGB0;
    afe_isl34341_send_burst(near->chip, samples, count);
    afe_cable_carry_all(&link->forward, samples, count);
    afe_isl34341_receive_burst(link->deserializer.chip, samples, answers, count);
    afe_cable_carry_all(&link->back, answers, count);
    link->video.burst_sink(link->video.context, samples, count);

    pass_time(link, count);
    afe_link_end_settle(near, link->time_ps);
    return true;
}
