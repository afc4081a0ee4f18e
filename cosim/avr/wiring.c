/* Fits the parts, and runs the wires that the options name. */
#include "avr/breadboard.h"
#include "base/names.h"
#include "base/quantity.h"
#include "model/frontend.h"

#include <strings.h>

/* The inverting buffer puts the sensor's DC level at 0 V. */
static afe_feed feed_from(const breadboard *board, unsigned output)
{
    const bool inverts = board->given->invert;

    return (afe_feed){.connected = true,
                      .output = output,
                      .gain = inverts ? -1 : 1,
                      .bias_v = inverts ? board->parts.sensor->outputs[output].dc_v : 0};
}

static void observe_sensor(void *context, const afe_observation *seen)
{
    breadboard *board = context;

    afe_lines_observe_sensor(&board->lines, seen);
    afe_scene_observe(&board->scene, seen);
}

/* A lone output goes to every channel. */
static void connect_sensor(breadboard *board)
{
    const afe_frontend_class *frontend =
        board->parts.chip ? board->parts.chip->part->frontend : NULL;
    const unsigned outputs = board->parts.sensor->kind->outputs;

    board->lines = (afe_lines){.mark = AFE_BY_SENSOR,
                               .sensor = board->parts.sensor,
                               .has_sensor_clock = true,
                               .findings = &board->findings};
    board->parts.sensor->model.observer = observe_sensor;
    board->parts.sensor->model.observer_context = board;
    board->adc_feed = feed_from(board, 0);
    for (unsigned input = 0; frontend && input < frontend->channel_count; input++) {
        if (outputs == 1 || input < outputs)
            board->parts.feeds[input] = feed_from(board, outputs == 1 ? 0 : input);
    }
}

static uint64_t name_pin(breadboard *board, const char *name)
{
    board->names[board->pin_count] = name;
    return AFE_PIN(board->pin_count++);
}

static void name_pins(breadboard *board, const afe_part_info *info)
{
    for (size_t pin = 0; info && pin < info->part->pin_count; pin++)
        name_pin(board, info->part->pins[pin]);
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
    if (given->chip && strcmp(given->chip->part->name, "adc") == 0) {
        board->serial.cs = name_pin(board, "CS");
        board->serial.sck = name_pin(board, "SCK");
        board->serial.sdo = name_pin(board, "SDO");
        board->serial.d0 = afe_part_pin(given->chip->part, "D0");
    } else if (given->lead_bits.is_given) {
        return afe_fail(error, "%s needs %s adc", AFE_ARG("lead-bits"), AFE_ARG("chip"));
    }
    board->sensor_base = board->pin_count;
    name_pins(board, given->sensor);
    name_pin(board, "DARK");
    name_pin(board, "WHITE");

    if (!afe_scene_open(&board->scene, &board->parts, setup, given->picture, given->is_linear,
                        error) ||
        !afe_board_preset(&board->parts, &given->request, &written, error))
        return false;
    if (given->sensor)
        connect_sensor(board);
    return true;
}

/* The pin that PIN=VALUE names. */
static uint64_t find_model_pin(const breadboard *board, const char *text, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;
    char name[64];

    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);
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
    const uint64_t model_pin = find_model_pin(board, text, error);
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

static bool add_delay(breadboard *board, const char *text, afe_error *error)
{
    const uint64_t pin = find_model_pin(board, text, error);
    uint64_t wired = 0;
    double delay_s = 0;

    for (size_t i = 0; i < board->wire_count; i++)
        wired |= board->wires[i].model_pin;
    if (!pin || !afe_parse_quantity(strchr(text, '=') + 1, "s", &delay_s, error))
        return false;
    if (!(pin & wired))
        return afe_fail(error, "%s: no %s wires that pin to the AVR", text, AFE_ARG("pin"));
    if (delay_s < 0 || delay_s > LONGEST_DELAY_S)
        return afe_fail(error, "%s: a delay is from 0 to 10 us", text);

    const int index = __builtin_ctzll(pin);
    board->to_avr.pins = board->to_parts.pins |= pin;
    board->to_avr.delay_ps[index] = board->to_parts.delay_ps[index] = afe_seconds_to_ps(delay_s);
    return true;
}

bool avr_breadboard_open(breadboard *board, const runner_arguments *given, port_set *ports,
                         afe_error *error)
{
    board->given = given;
    board->ports = ports;
    if (!fit_parts(board, error))
        return false;
    for (size_t i = 0; i < given->pins.count; i++) {
        if (!add_wire(board, given->pins.items[i], error))
            return false;
    }
    for (size_t i = 0; i < given->delays.count; i++) {
        if (!add_delay(board, given->delays.items[i], error))
            return false;
    }
    return true;
}

void avr_breadboard_close(breadboard *board)
{
    afe_board_close(&board->parts);
    afe_scene_close(&board->scene);
}
