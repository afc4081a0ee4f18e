/* Carries levels along the wires, and steps the parts. */
#include "avr/breadboard.h"

#include "model/adc/adc.h"

enum { DARK_FROM_END = 2, WHITE_FROM_END = 1 };

static const afe_rule above_reference = {
    "input-range", AFE_SEVERITY_WARNING, "V",
    "the sensor's output is above the reference of the AVR's ADC, so its code is clipped",
    "Choose a higher reference, or divide the signal."};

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
    const uint64_t own = AFE_PIN(chip->part->pin_count) - 1;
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

/*
 * While CS is low, SDO shows some zeros and then the latest code from its top bit down. It moves on
 * as SCK falls.
 */
static afe_pins step_serial_adc(breadboard *board, afe_pins wires)
{
    serial_adc *serial = &board->serial;
    const afe_model *chip = board->parts.chip;
    const unsigned lead_bits = (unsigned)board->given->lead_bits.value;
    const unsigned frame_bits = lead_bits + (unsigned)chip->params[ADC_BITS];
    const bool is_selected = wires.driven & ~wires.level & serial->cs;

    if (!is_selected)
        serial->clocks = 0;
    else if ((serial->levels & ~wires.level & serial->sck) && serial->clocks < frame_bits)
        serial->clocks++;
    serial->levels = wires.level;
    if (!is_selected)
        return wires;

    const bool is_high = serial->clocks >= lead_bits && serial->clocks < frame_bits &&
                         (chip->outputs.level & serial->d0 << (frame_bits - 1 - serial->clocks));
    wires.level = (wires.level & ~serial->sdo) | (is_high ? serial->sdo : 0);
    wires.driven |= serial->sdo;
    return wires;
}

static afe_pins avr_pins(const breadboard *board, afe_pins wires)
{
    afe_pins pins = {0};

    for (size_t i = 0; i < board->wire_count; i++) {
        if (wires.driven & board->wires[i].model_pin)
            pins.driven |= board->wires[i].avr_pin;
        if (((wires.level & board->wires[i].model_pin) != 0) != board->wires[i].is_inverted)
            pins.level |= board->wires[i].avr_pin;
    }
    return pins;
}

static void settle(breadboard *board, int64_t time_ps)
{
    const afe_model *chip = board->parts.chip;
    const afe_pins host = avr_delay_pass(&board->to_parts, time_ps, host_pins(board));
    afe_pins wires = chip ? step_chip(board, time_ps, host) : host;

    board->scene.is_dark = host.level >> (board->pin_count - DARK_FROM_END) & 1;
    board->scene.is_white = host.level >> (board->pin_count - WHITE_FROM_END) & 1;
    if (board->serial.cs)
        wires = step_serial_adc(board, wires);
    if (board->parts.sensor)
        wires = step_sensor(board, time_ps, wires);
    if (board->vcd)
        afe_vcd_record(board->vcd, time_ps, wires);

    board->ports->from_parts = avr_pins(board, avr_delay_pass(&board->to_avr, time_ps, wires));
    board->next_event_ps = afe_earlier(
        chip ? chip->next_event_ps : AFE_NEVER,
        afe_earlier(avr_delay_next_ps(&board->to_parts), avr_delay_next_ps(&board->to_avr)));
}

void avr_breadboard_update(breadboard *board, int64_t time_ps, afe_pins from_avr)
{
    while (board->next_event_ps <= time_ps)
        settle(board, board->next_event_ps);
    if (afe_pins_equal(&from_avr, &board->from_avr))
        return;
    board->from_avr = from_avr;
    settle(board, time_ps);
}

double avr_breadboard_sample(breadboard *board, int64_t time_ps, double reference_v)
{
    avr_breadboard_update(board, time_ps, board->from_avr);

    const double volts = (double)afe_feed_voltage(
        &board->adc_feed, afe_sensor_voltage(board->parts.sensor, 0, time_ps));
    afe_check_range(&board->findings, &above_reference, time_ps, volts, -HUGE_VAL, reference_v);
    return volts;
}
