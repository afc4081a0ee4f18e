#include "tools/check/replay.h"

#include "model/isl34341/isl34341.h"

/* For so long after it lets go, what moves on a shared bus is still the chip's doing. */
#define RELEASE_PS AFE_NS(40)

const afe_rule afe_cut_short = {"truncated", AFE_SEVERITY_WARNING, NULL,
                                "the file is cut short, and was read up to the cut",
                                "Export it again for the rest."};
static const afe_rule no_time_base = {
    "time-base", AFE_SEVERITY_UNDECIDABLE, NULL,
    "the capture has no time base, so no timing was checked",
    "Give " AFE_ARG("sample_rate") ": for a VCD, the rate of its ticks."};
static const afe_rule too_slow = {
    "sample-rate", AFE_SEVERITY_UNDECIDABLE, NULL,
    "a clock has pulses of one sample, so others may have been missed",
    "Sample faster, or give " AFE_ARG("sample_rate") " if it was higher than it seems."};

static void pass_access_on(void *context, const afe_access *access)
{
    const afe_replay *check = context;
    afe_access timed = *access;

    timed.time_ps -= check->lead_ps;
    check->setup.accesses.take(check->setup.accesses.context, &timed);
}

static void pass_sample_on(void *context, const afe_sample *sample)
{
    const afe_replay *check = context;
    afe_sample timed = *sample;

    timed.time_ps -= check->lead_ps;
    check->setup.samples.take(check->setup.samples.context, &timed);
}

static void observe(void *context, const afe_observation *seen)
{
    afe_replay *check = context;

    switch (seen->what) {
    case AFE_OBSERVED_WRITE:
    case AFE_OBSERVED_READ:
        afe_serial_log_observe(&check->serial, seen);
        break;
    case AFE_OBSERVED_SAMPLE:
    case AFE_OBSERVED_CONVERSION:
    case AFE_OBSERVED_WORD:
        check->assumed_registers |= ~check->serial.known;
        afe_recovery_observe(&check->recovery, seen);
        break;
    case AFE_OBSERVED_FRAME:
    case AFE_OBSERVED_LINE:
    case AFE_OBSERVED_SHUTTER:
        afe_lines_observe_sensor(&check->lines, seen);
        break;
    default:
        afe_i2c_log_observe(&check->i2c, seen);
    }
}

static void step_frontend(afe_replay *check, int64_t time_ps, const afe_pins *wires)
{
    afe_model *chip = check->chip.model;
    const uint64_t bus = check->recovery.bus;
    const uint64_t enable = check->serial.enable;

    /* A capture does not say who drives a wire. Forgetting a pin makes its next level no edge. */
    if (enable && (!(chip->levels & enable) || !(wires->level & enable)))
        check->bus_driven_ps = time_ps;
    if (enable && time_ps - check->bus_driven_ps < RELEASE_PS)
        chip->seen &= ~bus;

    afe_serial_log_step(&check->serial, time_ps, wires);
    afe_monitor_step(&check->chip, time_ps, wires);
}

static void step_link_chip(afe_replay *check, int64_t time_ps, afe_pins wires)
{
    const uint64_t pulled_up = check->setup.chip->open_drain & check->chip.present & ~wires.driven;
    const unsigned clock = (check->chip.present & AFE_PIN(ISL_PCLK_OUT)) &&
                                   !afe_is_high(check->chip.model, ISL_VIDEO_TX)
                               ? ISL_PCLK_OUT
                               : ISL_PCLK_IN;

    afe_recovery_follow_video(&check->recovery, time_ps, check->wires[AFE_CHIP_SIDE], wires, clock);
    wires.level |= pulled_up;
    wires.driven |= pulled_up;
    afe_monitor_step(&check->chip, time_ps, &wires);
}

static void catch_up(afe_replay *check, int64_t time_ps)
{
    if (check->setup.wiring) {
        afe_monitor_advance(&check->chip, time_ps - 1);
        afe_recovery_watch(&check->recovery, time_ps, check->wires[AFE_CHIP_SIDE]);
    }
    if (check->chip.model)
        afe_monitor_advance(&check->chip, time_ps);
}

static bool has_work_due(const afe_replay *check, int64_t time_ps)
{
    return check->chip.model && (check->chip.model->next_event_ps <= time_ps ||
                                 check->recovery.first_word != check->recovery.next_word);
}

/* The chip goes first, as on the bench: a sample that is due sees the sensor before this edge. */
static void replay_changes(void *context, const void *items, size_t count)
{
    afe_replay *check = context;

    for (const afe_change *c = items; count > 0; c++, count--) {
        const afe_pins *before = &check->wires[c->side];

        if (c->time_ps != check->replayed_ps && has_work_due(check, c->time_ps))
            catch_up(check, c->time_ps);
        check->replayed_ps = c->time_ps;
        if (c->side == AFE_CHIP_SIDE && check->setup.wiring)
            step_frontend(check, c->time_ps, &c->wires);
        else if (c->side == AFE_CHIP_SIDE)
            step_link_chip(check, c->time_ps, c->wires);
        else if (c->side == AFE_SENSOR_SIDE)
            afe_monitor_step(&check->sensor, c->time_ps, &c->wires);
        else if (before->driven & ~before->level & c->wires.level)
            afe_lines_start(&check->lines, c->time_ps);
        check->wires[c->side] = c->wires;
    }
}

static void gather(afe_replay *check, afe_monitor *monitor, uint64_t data_pins)
{
    if (!monitor->model)
        return;
    afe_monitor_finish(monitor);
    for (size_t i = 0; i < monitor->findings.count; i++) {
        afe_finding finding = monitor->findings.items[i];
        if (strcmp(finding.rule, "line-length") == 0 && (monitor->blurred & ~data_pins))
            finding.severity = AFE_SEVERITY_UNDECIDABLE;
        finding.first_time_ps -= finding.first_time_ps != AFE_NO_TIME ? check->lead_ps : 0;
        afe_findings_add(&check->findings, &finding);
    }
    if (monitor->blurred & ~data_pins)
        afe_flag(&check->findings, &too_slow, AFE_NO_TIME);
}

static void finish(afe_replay *check)
{
    catch_up(check, check->capture->end_ps + check->lead_ps);
    if (check->setup.wiring) {
        afe_recovery_finish(&check->recovery);
        afe_serial_log_finish(&check->serial);
        afe_replay_check_activity(check);
        check->assumed_registers = (check->assumed_registers | ~check->serial.known) &
                                   ((1U << check->setup.chip->frontend->register_count) - 1);
    } else {
        afe_i2c_log_finish(&check->i2c);
    }

    gather(check, &check->chip, check->recovery.bus | check->serial.data);
    gather(check, &check->sensor, 0);
    if (!check->capture->has_time_base)
        afe_flag(&check->findings, &no_time_base, AFE_NO_TIME);
    if (check->capture->is_cut)
        afe_flag(&check->findings, &afe_cut_short, check->capture->end_ps);
}

bool afe_replay_run(afe_replay *check, afe_error *error)
{
    afe_model *const models[] = {check->chip.model, check->sensor.model};

    for (size_t i = 0; i < AFE_COUNT(models); i++) {
        if (!models[i])
            continue;
        models[i]->observer = observe;
        models[i]->observer_context = check;
    }
    check->serial.sink = check->i2c.sink = (afe_access_sink){pass_access_on, check};
    check->recovery.sink = (afe_sample_sink){pass_sample_on, check};

    if (!afe_read_changes(check, replay_changes, error))
        return false;
    if (check->capture->is_stopped)
        return afe_fail(error, "interrupted");
    if (check->capture->end_ps > check->capture->start_ps &&
        check->capture->end_ps - check->capture->start_ps < check->period_ps / 2)
        return afe_fail(error, "the whole capture is shorter than one sample; give the sample rate "
                               "with its unit, as in 100MHz");
    finish(check);
    return true;
}
