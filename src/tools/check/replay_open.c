/* Sets a check up. check.c runs it. */
#include "model/isl34341/isl34341.h"
#include "tools/check/replay.h"

#include <stdlib.h>

static bool find_period(afe_replay *check, afe_error *error)
{
    afe_capture *capture = check->capture;
    double period_s = capture->is_sampled ? capture->period_s : 0;

    check->period_is_guessed = capture->is_sampled && period_s == 0;
    if (check->period_is_guessed && !afe_capture_guess_period(capture, &period_s, error))
        return false;
    check->period_ps = afe_seconds_to_ps(period_s);
    return true;
}

static void fit_subject(const afe_replay *check, afe_monitor *monitor, afe_model *model,
                        size_t side)
{
    monitor->model = model;
    monitor->present = check->pin_map.sides[side].present;
    monitor->period_ps = check->period_ps;
    if (!model)
        return;
    model->is_replayed = true;
    if (!check->capture->has_time_base)
        afe_timing_init(&model->timing, NULL, 0);
    model->timing.resolution_ps = check->period_ps;
}

/* What the capture itself tells of the chip's parameters. It has no name if that is nothing. */
static afe_param_value implied_param(const afe_part_info *chip, const afe_part *sensor)
{
    if (chip && chip->two_output_param && sensor && sensor->sensor->outputs == 2)
        return (afe_param_value){chip->two_output_param, 1};
    return chip ? chip->when_captured : (afe_param_value){0};
}

static bool open_board(afe_replay *check, afe_error *error)
{
    const afe_part_info *chip = afe_catalog_entry(check->setup.chip);
    const afe_param_value implied = implied_param(chip, check->setup.sensor);
    const afe_board_setup setup = {
        .chip = chip,
        .sensor = afe_catalog_entry(check->setup.sensor),
        .picture_width = 1,
        .host = AFE_HOST_EXTERNAL,
        .config = &check->setup.request,
        .specimen = {.ideal = true, .params = &implied, .param_count = implied.name != NULL}};
    afe_board *board = &check->board;

    if (!afe_board_open(board, &setup, error))
        return false;
    fit_subject(check, &check->chip, board->chip, AFE_CHIP_SIDE);
    fit_subject(check, &check->sensor, board->sensor ? &board->sensor->model : NULL,
                AFE_SENSOR_SIDE);
    return true;
}

static bool preset_registers(afe_replay *check, afe_error *error)
{
    const afe_assignments *given = &check->setup.request.registers;
    afe_model *chip = check->chip.model;

    if (given->count > 0 && !check->setup.wiring)
        return afe_fail(error, AFE_ARG("reg") " needs the " AFE_ARG("chip") " to be a front end");
    for (size_t i = 0; i < given->count; i++) {
        afe_register_word preset;
        if (!afe_parse_register(chip->part, given->items[i], &preset, error))
            return false;
        chip->part->frontend->store(chip, preset.slot, preset.word);
        check->serial.known |= 1U << preset.slot;
    }
    for (size_t i = 0; chip && i < chip->findings.count; i++)
        chip->findings.items[i].first_time_ps = AFE_NO_TIME;
    return true;
}

static void fit_frontend(afe_replay *check)
{
    const afe_wiring *wiring = check->setup.wiring;
    afe_connector *sides = check->pin_map.sides;
    const uint64_t present = check->chip.present;

    afe_serial_log_open(&check->serial, check->chip.model, wiring, (afe_access_sink){0});
    check->serial.period_ps = check->period_ps;
    check->recovery.bus = afe_data_pins(check->setup.chip, wiring);
    check->recovery.waits_for_step =
        (afe_part_pins(check->setup.chip, wiring->pixel_mark) & present) != 0;

    /* A port that takes the bus over also starts each line. */
    const uint64_t enable = check->serial.enable & present;
    if (enable && !sides[AFE_LINE_SIDE].present && check->lines.mark == AFE_BY_PAUSE) {
        sides[AFE_LINE_SIDE].taps[0] = sides[AFE_CHIP_SIDE].taps[__builtin_ctzll(enable)];
        sides[AFE_LINE_SIDE].present = 1;
        check->lines.mark = sides[AFE_LINE_SIDE].taps[0].channel ? AFE_BY_PIN : AFE_BY_PAUSE;
    }
    /* The port's three wires alone are no data bus. */
    const uint64_t port = check->serial.load | check->serial.clock | check->serial.data;
    check->recovery.present =
        (check->recovery.bus & present & ~port) ? check->recovery.bus & present : 0;
}

static void fit_link_chip(afe_replay *check)
{
    afe_connector *side = &check->pin_map.sides[AFE_CHIP_SIDE];

    if (!(side->present & (AFE_PIN(ISL_VIDEO_TX) | AFE_PIN(ISL_PCLK_OUT))) &&
        (side->present & AFE_PIN(ISL_PCLK_IN)) && side->present >> ISL_RGB0) {
        side->taps[ISL_VIDEO_TX].is_inverted = true;
        side->present |= AFE_PIN(ISL_VIDEO_TX);
    }
    check->i2c.chip = check->chip.model;
    check->recovery.bus = (uint64_t)ISL_PIXEL << ISL_RGB0;
    check->recovery.present = check->recovery.bus & side->present;
    check->lines.mark = check->lines.mark == AFE_BY_PAUSE ? AFE_BY_PIN : check->lines.mark;
}

static void choose_line_mark(afe_replay *check)
{
    afe_lines *lines = &check->lines;

    *lines = (afe_lines){.width = check->setup.width,
                         .sensor = (const afe_sensor *)check->sensor.model,
                         .period_ps = check->period_ps,
                         .colour = -1};
    if (lines->width > 0)
        lines->mark = AFE_BY_WIDTH;
    else if (check->pin_map.sides[AFE_LINE_SIDE].present)
        lines->mark = AFE_BY_PIN;
    else if (afe_monitor_can_judge(&check->sensor, "exposure"))
        lines->mark = AFE_BY_SENSOR;
    lines->sensor_counts =
        lines->mark == AFE_BY_SENSOR && afe_monitor_can_judge(&check->sensor, "line-length");
    lines->findings =
        &(lines->sensor_counts || !check->chip.model ? check->sensor.model : check->chip.model)
             ->findings;
}

static bool has_anything_to_check(const afe_replay *check, afe_error *error)
{
    const uint64_t port = check->serial.load | check->serial.clock | check->serial.data;
    const bool has_port =
        (check->chip.present & port) && (check->chip.present & check->serial.enable);
    const afe_part *part = check->setup.chip ? check->setup.chip : check->setup.sensor;

    if (check->setup.sensor && !check->sensor.present)
        part = check->setup.sensor;
    else if ((check->chip.present & ~check->recovery.bus) || has_port || !check->setup.chip)
        return true;
    return afe_fail(
        error, "no channel is named like a clock pin of the %s; see the channels with " AFE_ARG("list") ", "
                           "and assign them as in " AFE_ARG("pin") " %.*s=CHANNEL", part->name,
                                                            (int)strcspn(part->pins[1], "/"),
                                                            part->pins[1]);
}

static bool prepare(afe_replay *check, afe_error *error)
{
    const afe_replay_setup *setup = &check->setup;

    if (!afe_pin_map_connect(&check->pin_map, check->capture, setup->chip, setup->sensor,
                             &setup->pins, error) ||
        !find_period(check, error) || !open_board(check, error))
        return false;

    choose_line_mark(check);
    check->recovery.chip = check->chip.model;
    check->recovery.lines = &check->lines;
    if (setup->wiring)
        fit_frontend(check);
    else if (setup->chip)
        fit_link_chip(check);
    return preset_registers(check, error) && has_anything_to_check(check, error);
}

afe_replay *afe_replay_open(afe_capture *capture, const afe_replay_setup *setup, afe_error *error)
{
    afe_replay *check = calloc(1, sizeof *check);

    if (check) {
        check->setup = *setup;
        check->capture = capture;
    }
    if (check ? prepare(check, error) : afe_fail_memory(error))
        return check;
    afe_replay_close(check);
    return NULL;
}

void afe_replay_close(afe_replay *check)
{
    if (!check)
        return;
    afe_board_close(&check->board);
    free(check);
}
