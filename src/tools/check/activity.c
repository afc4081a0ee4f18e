/* Flags a board that does nothing, or only a part of its work. No datasheet rule covers that. */
#include "tools/check/replay.h"

/* Enough clock edges to fill any chip's pipeline. A shorter capture proves nothing. */
enum { MIN_EDGES = 80 };

static const afe_rule no_activity = {
    "no-activity", AFE_SEVERITY_ERROR, NULL, "no clock or control pin ever moves",
    "Check the probes, their ground and the analyser's threshold, and trigger on an edge."};
static const afe_rule no_frames = {
    "no-frames", AFE_SEVERITY_WARNING, NULL,
    "the serial clock runs, but never inside a frame for this chip",
    "The chip's select pin is active low. If the bus is shared, this may be another device's."};
static const afe_rule dead_clock = {"dead-clock", AFE_SEVERITY_ERROR, NULL,
                                    "the ADC's clock never moves, while other clocks do",
                                    "Check ADCCLK, or SHD, and its probe."};
static const afe_rule slow_clock = {
    "dead-clock", AFE_SEVERITY_ERROR, NULL,
    "the ADC's clock has far fewer cycles than the sampling clock has pulses",
    "Check that the ADC's clock is on its own pin, and runs in every pixel."};
static const afe_rule no_conversions = {
    "no-conversions", AFE_SEVERITY_WARNING, NULL, "the clocks run, but the chip converts nothing",
    "Check that it is not powered down, in stand-by or in reset."};
static const afe_rule no_sampling = {"dead-clock", AFE_SEVERITY_WARNING, NULL,
                                     "the ADC runs, but video is never sampled",
                                     "Check CDSCLK2 and its probe, or capture a part of a line."};
static const afe_rule no_codes = {"no-codes", AFE_SEVERITY_WARNING, NULL,
                                  "the chip converts, but no code can be read from its bus",
                                  "Check the output enable, and capture the start of a line."};

static uint64_t count_edges(const afe_monitor *chip, uint64_t pins)
{
    uint64_t edges = 0;

    for (pins &= chip->present; pins; pins &= pins - 1)
        edges += chip->histories[__builtin_ctzll(pins)].count;
    return edges;
}

/* Returns the rule for the first stage that does nothing: clock, ADC, sampler or bus. Else NULL. */
static const afe_rule *find_inactivity(const afe_replay *replay)
{
    const afe_bus_decoder *decoder = &replay->decoder;
    const afe_serial_log *port = &replay->serial;
    const uint64_t clock = afe_part_pin(replay->setup.chip, replay->wiring->conversion_clock);

    if (!(replay->chip.present & clock) ||
        count_edges(&replay->chip, ~(decoder->bus | port->load | port->clock | port->data |
                                     port->enable)) < MIN_EDGES)
        return NULL;
    if (decoder->conversion_count == 0)
        return count_edges(&replay->chip, clock) == 0 ? &dead_clock : &no_conversions;
    if (decoder->conversion_count < replay->sampling.video_count / 2)
        return &slow_clock;
    if (decoder->has_pixel_mark && !decoder->has_sampled)
        return &no_sampling;
    if (decoder->present && decoder->count == 0 && decoder->conversion_count >= MIN_EDGES / 2)
        return &no_codes;
    return NULL;
}

void afe_replay_check_activity(afe_replay *replay)
{
    const afe_serial_log *port = &replay->serial;
    const uint64_t data_only = replay->decoder.bus & ~(port->load | port->clock | port->data);

    if (count_edges(&replay->chip, ~data_only) + count_edges(&replay->sensor, UINT64_MAX) == 0)
        afe_flag(&replay->findings, &no_activity, AFE_NO_TIME);
    if (!replay->wiring)
        return;

    const afe_rule *rule = find_inactivity(replay);
    if (rule)
        afe_flag(&replay->chip.model->findings, rule, AFE_NO_TIME);
    if (port->frames == 0 && port->stray_clocks >= replay->setup.chip->frontend->frame.bits &&
        (replay->chip.present & port->load))
        afe_flag(&replay->chip.model->findings, &no_frames, AFE_NO_TIME);
}
