/* The wires between the AVR, the chip and the sensor. */
#include "avr/avr.h"
#include "base/names.h"
#include "model/frontend.h"

#include <strings.h>

enum { DARK_FROM_END = 2, WHITE_FROM_END = 1 };

/* The inverting buffer puts the sensor's DC level at 0 V. */
static afe_feed feed_from(const breadboard *board, unsigned output)
{
    const bool inverts = board->given->invert;

    return (afe_feed){.connected = true,
                      .output = output,
                      .gain = inverts ? -1 : 1,
                      .bias_v = inverts ? board->parts.sensor->outputs[output].dc_v : 0};
}

/* A lone output goes to every channel. */
static void connect_sensor(breadboard *board)
{
    const afe_frontend_class *frontend =
        board->parts.chip ? board->parts.chip->part->frontend : NULL;
    const unsigned outputs = board->parts.sensor->kind->outputs;

    board->adc_feed = feed_from(board, 0);
    for (unsigned input = 0; frontend && input < frontend->channel_count; input++) {
        if (outputs == 1 || input < outputs)
            board->parts.feeds[input] = feed_from(board, outputs == 1 ? 0 : input);
    }
}

static void name_pins(breadboard *board, const afe_part_info *info)
{
    for (size_t pin = 0; info && pin < info->part->pin_count; pin++)
        board->names[board->pin_count++] = info->part->pins[pin];
}

static bool fit_parts(breadboard *board, afe_error *error)
{
    const runner_arguments *given = board->given;
    const afe_board_setup setup = {.chip = given->chip,
                                   .sensor = given->sensor,
                                   .host = AFE_HOST_EXTERNAL,
                                   .config = &given->request,
                                   .specimen = given->specimen};
    afe_slot_set written = 0;

    name_pins(board, given->chip);
    board->sensor_base = board->pin_count;
    name_pins(board, given->sensor);
    board->names[board->pin_count++] = "DARK";
    board->names[board->pin_count++] = "WHITE";

    if (!afe_scene_open(&board->scene, &board->parts, setup, given->picture, given->is_linear,
                        error) ||
        !afe_board_preset(&board->parts, &given->request, &written, error))
        return false;
    if (given->sensor)
        connect_sensor(board);
    return true;
}

static uint64_t find_model_pin(const breadboard *board, const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    for (unsigned pin = 0; pin < board->pin_count; pin++) {
        const char *whole = board->names[pin];
        const size_t first_half = strcspn(whole, "/");
        if (whole[first_half] &&
            (strcasecmp(name, whole + first_half + 1) == 0 ||
             (strlen(name) == first_half && strncasecmp(name, whole, first_half) == 0)))
            return AFE_PIN(pin);
        afe_names_add(&names, whole);
    }
    return afe_names_find(&names, "pin", name, &index, error) ? AFE_PIN(index) : 0;
}

static bool add_wire(breadboard *board, const char *text, afe_error *error)
{
    const char *target = strchr(text, '=') + 1;
    const bool is_inverted = target[0] == '!';
    char name[64];

    snprintf(name, sizeof name, "%.*s", (int)(target - 1 - text), text);
    const uint64_t model_pin = find_model_pin(board, name, error);
    const uint64_t avr_pin = avr_ports_find(board->ports, target + is_inverted);
    if (!model_pin)
        return false;
    if (strcasecmp(target, "high") == 0 || strcasecmp(target, "low") == 0) {
        board->tied.driven |= model_pin;
        board->tied.level |= strcasecmp(target, "high") == 0 ? model_pin : 0;
        return true;
    }
    if (!avr_pin)
        return afe_fail(error, "%s: give a port pin of this AVR such as PB5, or high or low", text);

    for (size_t i = 0; i < board->wire_count; i++)
        board->shared |= board->wires[i].model_pin & model_pin;
    board->wires[board->wire_count].avr_pin = avr_pin;
    board->wires[board->wire_count].model_pin = model_pin;
    board->wires[board->wire_count++].is_inverted = is_inverted;
    return true;
}

bool avr_breadboard_open(breadboard *board, const runner_arguments *given, port_set *ports,
                         afe_error *error)
{
    *board = (breadboard){.given = given, .ports = ports, .from_avr.unknown = UINT64_MAX};
    if (!fit_parts(board, error))
        return false;
    for (size_t i = 0; i < given->pins.count; i++) {
        if (!add_wire(board, given->pins.items[i], error))
            return false;
    }
    return true;
}

void avr_breadboard_close(breadboard *board)
{
    afe_board_close(&board->parts);
    afe_scene_close(&board->scene);
}

static afe_pins host_pins(const breadboard *board)
{
    afe_pins host = board->tied;

    for (size_t i = 0; i < board->wire_count; i++) {
        if (!(board->from_avr.driven & board->wires[i].avr_pin))
            continue;
        host.driven |= board->wires[i].model_pin;
        if (((board->from_avr.level & board->wires[i].avr_pin) != 0) != board->wires[i].is_inverted)
            host.level |= board->wires[i].model_pin;
    }
    return host;
}

/* Open-drain wires have pull-ups, and MOSI yields to the chip through its resistor. */
static afe_pins step_chip(breadboard *board, int64_t time_ps, afe_pins host)
{
    afe_model *chip = board->parts.chip;
    const uint64_t own = AFE_PIN(board->sensor_base) - 1;
    const uint64_t open_drain = chip->part->open_drain;
    afe_pins inputs;
    uint64_t was_driven = 0;

    host.level |= open_drain & ~host.driven;
    host.driven |= open_drain;
    do {
        was_driven = chip->outputs.driven;
        inputs = (afe_pins){.level = host.level & own & ~(was_driven & open_drain),
                            .driven = host.driven & own & ~(was_driven & board->shared)};
        afe_model_step(chip, time_ps, inputs);
    } while ((was_driven ^ chip->outputs.driven) & (open_drain | board->shared));

    const afe_pins out = chip->outputs;
    return (afe_pins){(host.level & ~out.driven) | (out.level & out.driven & ~out.unknown),
                      host.driven | out.driven, out.unknown};
}

/* Returns the wires with the sensor's logic outputs on them. */
static afe_pins step_sensor(breadboard *board, int64_t time_ps, afe_pins wires)
{
    afe_model *sensor = &board->parts.sensor->model;
    const unsigned base = board->sensor_base;
    const uint64_t own = AFE_PIN(sensor->part->pin_count) - 1;
    const afe_pins out = afe_model_step(
        sensor, time_ps,
        (afe_pins){.level = wires.level >> base & own, .driven = wires.driven >> base & own});

    wires.level = (wires.level & ~(out.driven << base)) | out.level << base;
    wires.driven |= out.driven << base;
    return wires;
}

static void settle(breadboard *board, int64_t time_ps)
{
    const afe_pins host = host_pins(board);
    afe_pins wires = board->parts.chip ? step_chip(board, time_ps, host) : host;
    uint64_t fed = 0;
    uint64_t levels = 0;

    board->scene.is_dark = host.level >> (board->pin_count - DARK_FROM_END) & 1;
    board->scene.is_white = host.level >> (board->pin_count - WHITE_FROM_END) & 1;
    if (board->parts.sensor)
        wires = step_sensor(board, time_ps, wires);

    for (size_t i = 0; i < board->wire_count; i++) {
        fed |= (wires.driven & board->wires[i].model_pin) ? board->wires[i].avr_pin : 0;
        levels |= ((wires.level & board->wires[i].model_pin) != 0) != board->wires[i].is_inverted
                      ? board->wires[i].avr_pin
                      : 0;
    }
    avr_ports_feed(board->ports, fed & ~board->from_avr.driven, levels);
    if (board->vcd)
        afe_vcd_record(board->vcd, time_ps, wires);
}

void avr_breadboard_update(breadboard *board, int64_t time_ps, afe_pins from_avr)
{
    while (board->parts.chip && board->parts.chip->next_event_ps <= time_ps)
        settle(board, board->parts.chip->next_event_ps);
    if (memcmp(&from_avr, &board->from_avr, sizeof from_avr) == 0)
        return;
    board->from_avr = from_avr;
    settle(board, time_ps);
}
