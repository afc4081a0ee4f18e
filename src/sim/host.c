#include "sim/host.h"

#define SPI_HALF_PERIOD_NS 50

static afe_pins chip_inputs(const afe_host *host)
{
    return (afe_pins){.level = host->pins.level & AFE_CHIP_PINS,
                      .driven = host->pins.driven & AFE_CHIP_PINS};
}

static void show(const afe_host *host)
{
    const afe_pins own = host->pins;
    const afe_pins chip = host->chip->outputs;
    const afe_pins sensor = host->sensor ? host->sensor->outputs : (afe_pins){0};
    const uint64_t in_contention = own.driven & chip.driven & (own.level ^ chip.level);

    host->probe(
        host->probe_context, host->time_ps,
        (afe_pins){.level = (own.level & own.driven) | (chip.level & chip.driven) |
                            sensor.level << AFE_SENSOR_PIN_BASE,
                   .driven = own.driven | chip.driven | sensor.driven << AFE_SENSOR_PIN_BASE,
                   .unknown = chip.unknown | in_contention});
}

void afe_host_show_until(afe_host *host, int64_t time_ps)
{
    while (host->chip->next_event_ps < time_ps) {
        host->time_ps = host->chip->next_event_ps;
        afe_model_move(host->chip, host->time_ps, chip_inputs(host));
        show(host);
    }
}

void afe_host_drive(afe_host *host, uint64_t high, uint64_t low)
{
    host->pins.level = (host->pins.level | high) & ~low;
    host->pins.driven |= high | low;

    /* The chip goes first: a sample that has fallen due must see the sensor before this edge. */
    if (((high | low) & AFE_CHIP_PINS) || !(high | low) ||
        host->chip->next_event_ps <= host->time_ps)
        afe_model_move(host->chip, host->time_ps, chip_inputs(host));
    if (host->sensor && (high | low) > AFE_CHIP_PINS)
        afe_model_move(host->sensor, host->time_ps,
                       (afe_pins){.level = host->pins.level >> AFE_SENSOR_PIN_BASE,
                                  .driven = host->pins.driven >> AFE_SENSOR_PIN_BASE});
    if (host->probe)
        show(host);
}

static int set_line(void *context, afe_line line, afe_level level)
{
    afe_host *host = context;
    const uint64_t pin = host->line_pins[line];

    host->pins.driven &= ~pin;
    afe_host_drive(host, level == AFE_HIGH ? pin : 0, level == AFE_LOW ? pin : 0);
    return 0;
}

static int get_data(void *context, bool *high)
{
    afe_host *host = context;

    afe_host_drive(host, 0, 0);
    *high = (host->chip->outputs.level & host->chip->outputs.driven & host->reply_pin) != 0;
    return 0;
}

static void delay_ns(void *context, uint16_t duration_ns)
{
    afe_host *host = context;
    afe_host_wait_until(host, host->time_ps + AFE_NS(duration_ns));
}

/* An SPI peripheral in mode 0, whose MOSI reaches SDATA through a resistor when it reads. */
static int transfer(void *context, uint16_t frame, uint16_t *reply)
{
    const afe_host *host = context;
    const bool shares_the_bus = host->line_pins[AFE_LINE_ENABLE] != 0;
    const bool turns_around = reply && host->reply_pin == host->line_pins[AFE_LINE_DATA];
    const int reply_bits = turns_around ? (int)host->chip->part->frontend->register_bits : 0;
    unsigned received = 0;

    set_line(context, AFE_LINE_LOAD, AFE_HIGH);
    set_line(context, AFE_LINE_CLOCK, AFE_LOW);
    delay_ns(context, SPI_HALF_PERIOD_NS);
    set_line(context, AFE_LINE_LOAD, AFE_LOW);
    for (int bit = 15; bit >= 0; bit--) {
        const afe_level sent = (frame >> bit & 1) ? AFE_HIGH : AFE_LOW;
        bool high = false;

        set_line(context, AFE_LINE_DATA, bit < reply_bits ? AFE_RELEASED : sent);
        delay_ns(context, SPI_HALF_PERIOD_NS);
        get_data(context, &high);
        received = received << 1 | high;
        set_line(context, AFE_LINE_CLOCK, AFE_HIGH);
        delay_ns(context, SPI_HALF_PERIOD_NS);
        set_line(context, AFE_LINE_CLOCK, AFE_LOW);
    }
    delay_ns(context, SPI_HALF_PERIOD_NS);
    set_line(context, AFE_LINE_LOAD, AFE_HIGH);
    delay_ns(context, SPI_HALF_PERIOD_NS);
    for (int line = AFE_LINE_LOAD; shares_the_bus && line <= AFE_LINE_DATA; line++)
        set_line(context, (afe_line)line, AFE_RELEASED);
    if (reply)
        *reply = (uint16_t)received;
    return 0;
}

afe_bus afe_host_spi_bus(const afe_host *host)
{
    afe_bus bus = host->bus;

    bus.transfer = transfer;
    return bus;
}

void afe_host_init(afe_host *host, afe_model *chip, const afe_wiring *wiring, uint64_t high)
{
    *host = (afe_host){
        .chip = chip,
        .bus = {.context = host, .set_line = set_line, .get_data = get_data, .delay_ns = delay_ns},
        .reply_pin = afe_reply_pin(chip->part, wiring),
        .data_pins = afe_data_pins(chip->part, wiring),
    };
    for (size_t line = 0; line < AFE_COUNT(wiring->lines); line++)
        host->line_pins[line] = afe_part_pins(chip->part, wiring->lines[line]);

    host->pins.driven = (AFE_PIN(chip->part->pin_count) - 1) & ~host->data_pins &
                        ~afe_part_pins(chip->part, wiring->other_outputs);
    host->pins.level = high;
    afe_host_drive(host, 0, 0);
}
