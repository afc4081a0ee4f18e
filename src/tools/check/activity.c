#include "tools/check/replay.h"

/* More than fill any chip's pipeline. */
enum { ENOUGH_EDGES = 80 };

static const afe_rule dead_clock = {"dead-clock", AFE_SEVERITY_ERROR, NULL,
                                    "the ADC's clock never moves, while other clocks do",
                                    "Check ADCCLK, or SHD, and its probe."};
static const afe_rule asleep = {"no-conversions", AFE_SEVERITY_WARNING, NULL,
                                "the clocks run, but the chip converts nothing",
                                "Check that it is not powered down, in stand-by or in reset."};
static const afe_rule no_sampling = {"dead-clock", AFE_SEVERITY_WARNING, NULL,
                                     "the ADC runs, but video is never sampled",
                                     "Check CDSCLK2 and its probe, or capture a part of a line."};
static const afe_rule no_codes = {"no-codes", AFE_SEVERITY_WARNING, NULL,
                                  "the chip converts, but no code can be read from its bus",
                                  "Check the output enable, and capture the start of a line."};

static uint64_t edges_on(const afe_monitor *chip, uint64_t pins)
{
    uint64_t edges = 0;

    for (pins &= chip->present; pins; pins &= pins - 1)
        edges += chip->histories[__builtin_ctzll(pins)].count;
    return edges;
}

static const afe_rule *find_silence(const afe_replay *check)
{
    const afe_recovery *recovery = &check->recovery;
    const afe_serial_log *port = &check->serial;
    const uint64_t clock = afe_part_pin(check->setup.chip, check->setup.wiring->conversion_clock);

    if (!(check->chip.present & clock) ||
        edges_on(&check->chip, ~(recovery->bus | port->load | port->clock | port->data |
                                 port->enable)) < ENOUGH_EDGES)
        return NULL;
    if (recovery->conversion_count == 0)
        return edges_on(&check->chip, clock) == 0 ? &dead_clock : &asleep;
    if (recovery->waits_for_step && !recovery->has_sampled)
        return &no_sampling;
    return recovery->present && recovery->count == 0 &&
                   recovery->conversion_count >= ENOUGH_EDGES / 2
               ? &no_codes
               : NULL;
}

void afe_replay_check_activity(afe_replay *check)
{
    const afe_rule *silence = find_silence(check);

    if (silence)
        afe_flag(&check->chip.model->findings, silence, AFE_NO_TIME);
}
