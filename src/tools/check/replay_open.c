/* Sets a replay up: maps the pins, makes the models, and chooses how lines are found. */
#include "model/isl34341/isl34341.h"
#include "tools/check/replay.h"

#include <stdlib.h>

static bool find_period(afe_replay *replay, afe_error *error)
{
    afe_capture *capture = replay->capture;
    double period_s = capture->is_sampled ? capture->period_s : 0;

    replay->period_is_guessed = capture->is_sampled && period_s == 0;
    if (replay->period_is_guessed && !afe_capture_guess_period(capture, &period_s, error))
        return false;
    replay->period_ps = afe_seconds_to_ps(period_s);
    return true;
}

static void attach_monitor(const afe_replay *replay, afe_monitor *monitor, afe_model *model,
                           size_t target)
{
    monitor->model = model;
    monitor->present = replay->pin_map.targets[target].present;
    monitor->period_ps = replay->period_ps;
    if (!model)
        return;
    model->is_replayed = true;
    if (!replay->capture->has_time_base)
        afe_timing_init(&model->timing, NULL, 0);
    model->timing.resolution_ps = replay->period_ps;
}

/*
 * A parameter of the chip that follows from the sensor, or from the mere fact of a capture. Its
 * name is NULL if there is none.
 */
static afe_param_value implied_param(const afe_part_info *chip, const afe_part *sensor)
{
    if (chip && chip->two_output_param && sensor && sensor->sensor->outputs == 2)
        return (afe_param_value){chip->two_output_param, 1};
    return chip ? chip->when_captured : (afe_param_value){0};
}

static bool open_board(afe_replay *replay, afe_error *error)
{
    const afe_part_info *chip = afe_catalog_entry(replay->setup.chip);
    const afe_param_value implied = implied_param(chip, replay->setup.sensor);
    const afe_board_setup setup = {
        .chip = chip,
        .sensor = afe_catalog_entry(replay->setup.sensor),
        .picture_width = 1,
        .host = AFE_HOST_EXTERNAL,
        .config = &replay->setup.config,
        .specimen = {.ideal = true, .params = &implied, .param_count = implied.name != NULL}};
    afe_board *board = &replay->board;

    replay->wiring = chip && chip->family ? &chip->family->wiring : NULL;
    if (!afe_board_open(board, &setup, error))
        return false;
    attach_monitor(replay, &replay->chip, board->chip, AFE_TARGET_CHIP);
    attach_monitor(replay, &replay->sensor, board->sensor ? &board->sensor->model : NULL,
                   AFE_TARGET_SENSOR);
    return true;
}

static bool preset_registers(afe_replay *replay, afe_error *error)
{
    afe_model *chip = replay->chip.model;

    if (!afe_board_preset(&replay->board, &replay->setup.config, &replay->serial.known, error))
        return false;
    for (size_t i = 0; chip && i < chip->findings.count; i++)
        chip->findings.items[i].first_time_ps = AFE_NO_TIME;
    return true;
}

static void set_up_frontend(afe_replay *replay)
{
    const afe_wiring *wiring = replay->wiring;
    afe_map_target *targets = replay->pin_map.targets;
    const uint64_t present = replay->chip.present;

    afe_serial_log_open(&replay->serial, replay->chip.model, wiring, (afe_access_sink){0});
    replay->lines.has_one_channel = replay->setup.chip->frontend->channel_count == 1;
    replay->decoder.bus = afe_data_pins(replay->setup.chip, wiring);
    replay->decoder.has_pixel_mark =
        (afe_part_pins(replay->setup.chip, wiring->pixel_mark) & present) != 0;

    /* If the serial port shares the data bus, the pin that enables the port also starts a line. */
    const uint64_t enable = replay->serial.enable & present;
    if (enable && !targets[AFE_TARGET_LINE].present && replay->lines.mark == AFE_BY_PAUSE) {
        targets[AFE_TARGET_LINE].sources[0] =
            targets[AFE_TARGET_CHIP].sources[__builtin_ctzll(enable)];
        targets[AFE_TARGET_LINE].present = 1;
        replay->lines.mark =
            targets[AFE_TARGET_LINE].sources[0].channel ? AFE_BY_PIN : AFE_BY_PAUSE;
    }
    /* If the only bus pins captured are the serial port's, there are no codes to decode. */
    const uint64_t port =
        replay->serial.load | replay->serial.clock | replay->serial.data | replay->serial.reply;
    replay->decoder.present =
        (replay->decoder.bus & present & ~port) ? replay->decoder.bus & present : 0;
}

static void set_up_isl34341(afe_replay *replay)
{
    afe_map_target *target = &replay->pin_map.targets[AFE_TARGET_CHIP];

    /* With PCLK_IN and video but no PCLK_OUT, the chip is the serializer: tie VIDEO_TX high. */
    if (!(target->present & (AFE_PIN(ISL_VIDEO_TX) | AFE_PIN(ISL_PCLK_OUT))) &&
        (target->present & AFE_PIN(ISL_PCLK_IN)) && target->present >> ISL_RGB0) {
        target->sources[ISL_VIDEO_TX].is_inverted = true;
        target->present |= AFE_PIN(ISL_VIDEO_TX);
    }
    replay->i2c.chip = replay->chip.model;
    replay->decoder.bus = (uint64_t)ISL_PIXEL << ISL_RGB0;
    replay->decoder.present = replay->decoder.bus & target->present;
    replay->lines.mark = replay->lines.mark == AFE_BY_PAUSE ? AFE_BY_PIN : replay->lines.mark;
}

static void choose_line_mark(afe_replay *replay)
{
    afe_lines *lines = &replay->lines;

    *lines = (afe_lines){.width = replay->setup.width,
                         .sensor = (const afe_sensor *)replay->sensor.model,
                         .period_ps = replay->period_ps,
                         .colour = -1};
    if (lines->width > 0)
        lines->mark = AFE_BY_WIDTH;
    else if (replay->pin_map.targets[AFE_TARGET_LINE].present)
        lines->mark = AFE_BY_PIN;
    else if (afe_monitor_can_check(&replay->sensor, "exposure"))
        lines->mark = AFE_BY_SENSOR;
    lines->has_sensor_clock =
        lines->mark == AFE_BY_SENSOR && afe_monitor_can_check(&replay->sensor, "line-length");
    lines->findings = &(lines->has_sensor_clock || !replay->chip.model ? replay->sensor.model
                                                                       : replay->chip.model)
                           ->findings;
}

/* Fails unless the capture has a pin of the sensor, and the chip's serial port or a control pin. */
static bool has_anything_to_check(const afe_replay *replay, afe_error *error)
{
    const uint64_t port = replay->serial.load | replay->serial.clock | replay->serial.data;
    const bool has_port =
        (replay->chip.present & port) && (replay->chip.present & replay->serial.enable);
    const afe_part *part = replay->setup.chip ? replay->setup.chip : replay->setup.sensor;

    if (replay->setup.sensor && !replay->sensor.present)
        part = replay->setup.sensor;
    else if ((replay->chip.present & ~replay->decoder.bus) || has_port || !replay->setup.chip)
        return true;

    const char *example =
        part->frontend && !port ? replay->wiring->conversion_clock : part->pins[1];
    const int length = (int)strcspn(example, "/");
    return afe_fail(error,
                    "no channel is named like a clock pin of the %s; see the channels with %s, "
                    "and assign them as in %s %.*s=CHANNEL",
                    part->name, AFE_ARG("list"), AFE_ARG("pin"), length, example);
}

/* Makes the models and the decoders, once the pin map and the sample period are known. */
static bool set_up_parts(afe_replay *replay, afe_error *error)
{
    if (!open_board(replay, error))
        return false;

    choose_line_mark(replay);
    replay->decoder.chip = replay->chip.model;
    replay->decoder.lines = &replay->lines;
    if (replay->wiring)
        set_up_frontend(replay);
    else if (replay->setup.chip)
        set_up_isl34341(replay);
    if (!preset_registers(replay, error))
        return false;
    afe_replay_connect(replay);
    return true;
}

static bool prepare(afe_replay *replay, afe_error *error)
{
    const afe_replay_setup *setup = &replay->setup;

    return afe_pin_map_connect(&replay->pin_map, replay->capture, setup->chip, setup->sensor,
                               &setup->pins, error) &&
           find_period(replay, error) && set_up_parts(replay, error) &&
           has_anything_to_check(replay, error);
}

afe_replay *afe_replay_open(afe_capture *capture, const afe_replay_setup *setup, afe_error *error)
{
    afe_replay *replay = calloc(1, sizeof *replay);

    if (replay) {
        replay->setup = *setup;
        replay->capture = capture;
    }
    if (replay ? prepare(replay, error) : afe_fail_memory(error))
        return replay;
    afe_replay_close(replay);
    return NULL;
}

afe_replay *afe_replay_open_like(const afe_replay *first, afe_access_sink accesses,
                                 afe_sample_sink samples, afe_error *error)
{
    afe_replay *replay = calloc(1, sizeof *replay);

    if (replay) {
        replay->setup = first->setup;
        replay->setup.accesses = accesses;
        replay->setup.samples = samples;
        replay->setup.tap = NULL;
        replay->capture = first->capture;
        replay->pin_map = first->pin_map;
        replay->period_ps = first->period_ps;
        replay->model_offset_ps = first->model_offset_ps;
    }
    if (replay ? set_up_parts(replay, error) : afe_fail_memory(error))
        return replay;
    afe_replay_close(replay);
    return NULL;
}

void afe_replay_close(afe_replay *replay)
{
    if (!replay)
        return;
    afe_board_close(&replay->board);
    free(replay);
}
