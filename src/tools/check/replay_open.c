/* Sets a replay up: makes the models and the decoders, and chooses how lines are found. */
#include "model/isl34341/isl34341.h"
#include "tools/check/replay.h"

#include <stdlib.h>

static void attach_monitor(const afe_replay *replay, afe_monitor *monitor, afe_model *model,
                           size_t target)
{
    monitor->model = model;
    monitor->present = replay->pin_map.targets[target].present;
    monitor->period_ps = replay->setup.period_ps;
    if (!model)
        return;
    model->is_replayed = true;
    if (!replay->capture->has_time_base)
        afe_timing_init(&model->timing, NULL, 0);
    model->timing.resolution_ps = replay->setup.period_ps;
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
    afe_sampling_open(&replay->sampling, &replay->chip, &replay->sensor, wiring);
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
                         .period_ps = replay->setup.period_ps,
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

static bool set_up_parts(afe_replay *replay, afe_error *error)
{
    if (replay->setup.delays.count > 0 &&
        !(replay->delays = afe_delays_create(&replay->pin_map, &replay->setup.delays, error)))
        return false;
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

afe_replay *afe_replay_open(afe_capture *capture, const afe_pin_map *pin_map,
                            const afe_replay_setup *setup, afe_error *error)
{
    afe_replay *replay = calloc(1, sizeof *replay);

    if (replay) {
        replay->setup = *setup;
        replay->capture = capture;
        replay->pin_map = *pin_map;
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
    free(replay->delays);
    free(replay);
}
