/* The wires between the AVR, the chip and the sensor. */
#include "avr/avr.h"
#include "base/names.h"
#include "model/frontend.h"

#include <strings.h>

enum { DARK_FROM_END = 2, WHITE_FROM_END = 1 };

float avr_breadboard_buffer(const breadboard *board, unsigned output, float sensor_v)
{
    return board->given->invert ? board->slide.sensor->outputs[output].dc_v - sensor_v : sensor_v;
}

/* A lone output goes to every channel. */
static float input_voltage(void *context, unsigned input, int64_t time_ps)
{
    const breadboard *board = context;
    afe_sensor *sensor = board->slide.sensor;
    const unsigned output = sensor && sensor->kind->outputs > 1 ? input : 0;

    if (!sensor || input >= board->chip->part->frontend->channel_count ||
        output >= sensor->kind->outputs)
        return 0;
    return avr_breadboard_buffer(board, output, afe_sensor_voltage(sensor, output, time_ps));
}

static bool fit_parts(breadboard *board, afe_error *error)
{
    const runner_arguments *given = board->given;
    const afe_part *const parts[] = {given->chip, given->sensor};
    afe_param_table tables[2] = {{0}};
    afe_param_values values[2];
    afe_model_setup setups[2];

    for (size_t i = 0; i < 2; i++) {
        board->sensor_base = board->pin_count;
        for (size_t pin = 0; parts[i] && pin < parts[i]->pin_count; pin++)
            board->names[board->pin_count++] = parts[i]->pins[pin];
        tables[i] = parts[i] ? parts[i]->params : tables[i];
    }
    board->names[board->pin_count++] = "DARK";
    board->names[board->pin_count++] = "WHITE";

    if (!afe_config_params(&given->request, NULL, tables, 2, values, error))
        return false;
    for (size_t i = 0; i < 2; i++)
        setups[i] = (afe_model_setup){.ideal = given->specimen.ideal,
                                      .seed = given->specimen.seed,
                                      .analog = input_voltage,
                                      .analog_context = board,
                                      .params = values[i].items,
                                      .param_count = values[i].count};
    if (given->sensor && !afe_scene_sensor_open(&board->slide, given->sensor, &setups[1],
                                                given->picture, given->is_linear, error))
        return false;
    return !given->chip || (board->chip = afe_model_create(given->chip, &setups[0])) ||
           afe_fail_memory(error);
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
    afe_model_destroy(board->chip);
    afe_scene_sensor_close(&board->slide);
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
    afe_model *chip = board->chip;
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

static void settle(breadboard *board, int64_t time_ps)
{
    const afe_pins host = host_pins(board);
    const afe_pins wires = board->chip ? step_chip(board, time_ps, host) : host;
    uint64_t fed = 0;
    uint64_t levels = 0;

    board->slide.is_dark = host.level >> (board->pin_count - DARK_FROM_END) & 1;
    board->slide.is_white = host.level >> (board->pin_count - WHITE_FROM_END) & 1;
    if (board->slide.sensor) {
        const uint64_t own = AFE_PIN(board->slide.sensor->model.part->pin_count) - 1;
        afe_model_step(&board->slide.sensor->model, time_ps,
                       (afe_pins){.level = host.level >> board->sensor_base & own,
                                  .driven = host.driven >> board->sensor_base & own});
    }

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
    while (board->chip && board->chip->next_event_ps <= time_ps)
        settle(board, board->chip->next_event_ps);
    if (memcmp(&from_avr, &board->from_avr, sizeof from_avr) == 0)
        return;
    board->from_avr = from_avr;
    settle(board, time_ps);
}
