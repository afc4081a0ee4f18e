#include "tools/check/replay.h"

#include "model/isl34341/isl34341.h"
#include "tools/common/truncated.h"

/* For this long after the chip stops driving a shared bus, changes on it are still its own. */
#define BUS_RELEASE_PS AFE_NS(40)

static const afe_rule no_time_base = {
    "time-base", AFE_SEVERITY_UNDECIDABLE, NULL,
    "the capture has no time base, so no timing was checked",
    "Give " AFE_ARG("sample_rate") ": for a VCD, the rate of its ticks."};
static const afe_rule undersampled_clock = {
    "sample-rate", AFE_SEVERITY_UNDECIDABLE, NULL,
    "a clock has pulses of one sample, so others may have been missed",
    "Sample faster, or give " AFE_ARG("sample_rate") " if it was higher than it seems."};

static void follow_levels(afe_replay *replay)
{
    const afe_model *chip = replay->chip.model;

    for (unsigned channel = 0; channel < chip->part->frontend->channel_count; channel++) {
        const afe_channel_state now = chip->part->frontend->channel(chip, channel, 0);
        const afe_channel_state *before = &replay->levels[channel];

        if (now.gain != before->gain || now.offset_v != before->offset_v)
            replay->levels_set_ps = chip->time_ps - replay->model_offset_ps;
        replay->levels[channel] = now;
    }
}

/* These two convert the models' time to the capture's, and call the caller's sink. */
static void forward_access(void *context, const afe_access *access)
{
    const afe_replay *replay = context;
    afe_access copy = *access;

    copy.time_ps -= replay->model_offset_ps;
    if (replay->setup.accesses.take)
        replay->setup.accesses.take(replay->setup.accesses.context, &copy);
}

static void forward_sample(void *context, const afe_sample *sample)
{
    afe_replay *replay = context;
    afe_sample copy = *sample;

    copy.time_ps -= replay->model_offset_ps;
    if (replay->decoder.count == 1 && replay->wiring) {
        follow_levels(replay);
        replay->levels_set_ps = AFE_NO_TIME;
    }
    if (replay->setup.samples.take)
        replay->setup.samples.take(replay->setup.samples.context, &copy);
}

static void observe(void *context, const afe_observation *event)
{
    afe_replay *replay = context;

    if (replay->setup.observer)
        replay->setup.observer(replay->setup.observer_context, event);
    switch (event->what) {
    case AFE_OBSERVED_WRITE:
    case AFE_OBSERVED_READ:
        afe_serial_log_observe(&replay->serial, event);
        replay->lines.was_reprogrammed = true;
        if (replay->decoder.count > 0)
            follow_levels(replay);
        break;
    case AFE_OBSERVED_SAMPLE:
    case AFE_OBSERVED_CONVERSION:
    case AFE_OBSERVED_WORD:
        if (event->what == AFE_OBSERVED_SAMPLE)
            afe_sampling_take_video(&replay->sampling, event->time_ps);
        replay->assumed_registers |= ~replay->serial.known;
        afe_bus_decoder_observe(&replay->decoder, event);
        break;
    case AFE_OBSERVED_FRAME:
    case AFE_OBSERVED_LINE:
    case AFE_OBSERVED_SHUTTER:
        afe_lines_observe_sensor(&replay->lines, event);
        break;
    default:
        afe_i2c_log_observe(&replay->i2c, event);
    }
}

static void step_frontend(afe_replay *replay, int64_t time_ps, const afe_pins *wires)
{
    afe_model *chip = replay->chip.model;
    const uint64_t bus = replay->decoder.bus;
    const uint64_t enable = replay->serial.enable;

    /*
     * A capture does not show who drives a shared wire. While the chip may be driving, mark the bus
     * pins as never seen, so that the model does not take its own data for serial-port edges.
     */
    if (enable && (!(chip->levels & enable) || !(wires->level & enable)))
        replay->bus_driven_ps = time_ps;
    if (enable && time_ps - replay->bus_driven_ps < BUS_RELEASE_PS)
        chip->seen &= ~bus;

    afe_serial_log_step(&replay->serial, time_ps, wires);
    afe_monitor_step(&replay->chip, time_ps, wires);
}

static void step_isl34341(afe_replay *replay, int64_t time_ps, afe_pins wires)
{
    const uint64_t pulled_up =
        replay->setup.chip->open_drain & replay->chip.present & ~wires.driven;
    const unsigned clock = (replay->chip.present & AFE_PIN(ISL_PCLK_OUT)) &&
                                   !afe_is_high(replay->chip.model, ISL_VIDEO_TX)
                               ? ISL_PCLK_OUT
                               : ISL_PCLK_IN;

    afe_bus_decoder_follow_video(&replay->decoder, time_ps, replay->wires[AFE_TARGET_CHIP], wires,
                                 clock);
    wires.level |= pulled_up;
    wires.driven |= pulled_up;
    afe_monitor_step(&replay->chip, time_ps, &wires);
}

/* Runs the scheduled events of the chip up to `time_ps`, and reads the bus just before then. */
static void advance_chip(afe_replay *replay, int64_t time_ps)
{
    if (replay->wiring) {
        afe_monitor_advance(&replay->chip, time_ps - 1);
        afe_bus_decoder_watch(&replay->decoder, time_ps, replay->wires[AFE_TARGET_CHIP]);
    }
    if (replay->chip.model)
        afe_monitor_advance(&replay->chip, time_ps);
}

static bool has_work_due(const afe_replay *replay, int64_t time_ps)
{
    return replay->chip.model && (replay->chip.model->next_event_ps <= time_ps ||
                                  replay->decoder.first_word != replay->decoder.next_word);
}

/*
 * The chip is advanced first, as on a simulated board, so that a sample that is due sees the sensor
 * as it was before this change.
 */
static inline void take_change(void *context, const afe_change *change)
{
    afe_replay *replay = context;
    const afe_pins *before = &replay->wires[change->target];

    if (change->time_ps != replay->replayed_ps && has_work_due(replay, change->time_ps))
        advance_chip(replay, change->time_ps);
    replay->replayed_ps = change->time_ps;
    if (change->target == AFE_TARGET_CHIP && replay->wiring)
        step_frontend(replay, change->time_ps, &change->wires);
    else if (change->target == AFE_TARGET_CHIP)
        step_isl34341(replay, change->time_ps, change->wires);
    else if (change->target == AFE_TARGET_SENSOR)
        afe_monitor_step(&replay->sensor, change->time_ps, &change->wires);
    else if (before->driven & ~before->level & change->wires.level) /* LINE rises */
        afe_lines_start(&replay->lines, change->time_ps);
    replay->wires[change->target] = change->wires;
}

void afe_replay_feed(afe_replay *replay, const afe_change *changes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (replay->delays)
            afe_delays_push(replay->delays, &changes[i], take_change, replay);
        else
            take_change(replay, &changes[i]);
    }
}

/* Runs on the replay thread. */
static void replay_changes(void *context, const void *items, size_t count)
{
    afe_replay_feed(context, items, count);
}

/* Rules that rest on the count or the order of all the board's clocks. */
static bool needs_every_pulse(const afe_finding *finding)
{
    static const char *const rules[] = {"line-length", "sample-order", "wrong-plateau",
                                        "reset-sample", "dead-clock"};

    for (size_t i = 0; i < AFE_COUNT(rules); i++) {
        if (strcmp(finding->rule, rules[i]) == 0)
            return true;
    }
    return false;
}

/* Adds a monitor's findings to the replay's, in the capture's time. */
static void collect_findings(afe_replay *replay, afe_monitor *monitor, bool may_lack_pulses)
{
    if (!monitor->model)
        return;
    afe_monitor_finish(monitor);
    for (size_t i = 0; i < monitor->findings.count; i++) {
        afe_finding finding = monitor->findings.items[i];
        if (may_lack_pulses && needs_every_pulse(&finding))
            finding.severity = AFE_SEVERITY_UNDECIDABLE;
        finding.first_time_ps -= finding.first_time_ps != AFE_NO_TIME ? replay->model_offset_ps : 0;
        afe_findings_add(&replay->findings, &finding);
    }
}

void afe_replay_finish(afe_replay *replay, int64_t end_ps)
{
    if (replay->delays)
        afe_delays_flush(replay->delays, end_ps + 1, take_change, replay);
    advance_chip(replay, end_ps);
    afe_lines_finish(&replay->lines);
    if (replay->wiring) {
        afe_sampling_finish(&replay->sampling);
        afe_bus_decoder_finish(&replay->decoder);
        afe_serial_log_finish(&replay->serial);
        replay->assumed_registers = (replay->assumed_registers | ~replay->serial.known) &
                                    afe_register_slots(replay->setup.chip->frontend);
    } else {
        afe_i2c_log_finish(&replay->i2c);
    }
    afe_replay_check_activity(replay);

    /* Pulses of a single sample are normal on data pins. On a clock, others may have been missed.
     */
    const uint64_t clocks =
        replay->sensor.undersampled |
        (replay->chip.undersampled & ~(replay->decoder.bus | replay->serial.data));
    collect_findings(replay, &replay->chip, clocks != 0);
    collect_findings(replay, &replay->sensor, clocks != 0);
    if (clocks)
        afe_flag(&replay->findings, &undersampled_clock, AFE_NO_TIME);
}

void afe_replay_connect(afe_replay *replay)
{
    afe_model *const models[] = {replay->chip.model, replay->sensor.model};

    for (size_t i = 0; i < AFE_COUNT(models); i++) {
        if (!models[i])
            continue;
        models[i]->observer = observe;
        models[i]->observer_context = replay;
    }
    replay->serial.sink = replay->i2c.sink = (afe_access_sink){forward_access, replay};
    replay->decoder.sink = (afe_sample_sink){forward_sample, replay};
}

bool afe_replay_run(afe_replay *replay, afe_error *error)
{
    if (!afe_read_changes(replay, replay_changes, error) || replay->capture->is_stopped)
        return false;
    if (replay->capture->end_ps > replay->capture->start_ps &&
        replay->capture->end_ps - replay->capture->start_ps < replay->setup.period_ps / 2)
        return afe_fail(error, "the whole capture is shorter than one sample; give the sample rate "
                               "with its unit, as in 100MHz");
    afe_replay_finish(replay, replay->capture->end_ps + replay->model_offset_ps);
    if (replay->delays && replay->delays->has_overflowed)
        return afe_fail(error, "a " AFE_ARG("delay") " is longer than thousands of edges");
    if (!replay->capture->has_time_base)
        afe_flag(&replay->findings, &no_time_base, AFE_NO_TIME);
    if (replay->capture->is_cut)
        afe_flag_truncated(&replay->findings, replay->capture->end_ps);
    return true;
}

uint64_t afe_control_pins(const afe_replay *replay, size_t target)
{
    const afe_map_target *mapped = &replay->pin_map.targets[target];
    const afe_serial_log *port = &replay->serial;

    if (!mapped->part)
        return 0;
    if (target == AFE_TARGET_SENSOR)
        return mapped->present & ~mapped->part->sensor->logic_outputs;
    return mapped->present & ~(replay->decoder.bus & ~(port->load | port->clock | port->data)) &
           ~(replay->wiring ? afe_part_pins(mapped->part, replay->wiring->other_outputs) : 0);
}
