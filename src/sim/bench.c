#include "sim/bench.h"

#define CHIP_PINS (AFE_PIN(AFE_SENSOR_PIN_BASE) - 1)
#define SPI_HALF_PERIOD_NS 50

static afe_pins chip_inputs(const afe_bench *bench)
{
    return (afe_pins){.level = bench->host.level & CHIP_PINS,
                      .driven = bench->host.driven & CHIP_PINS};
}

static void show(const afe_bench *bench)
{
    const afe_pins host = bench->host;
    const afe_pins chip = bench->chip->outputs;
    const uint64_t fought = host.driven & chip.driven & (host.level ^ chip.level);

    bench->probe(bench->probe_context, bench->time_ps,
                 (afe_pins){.level = (host.level & host.driven) | (chip.level & chip.driven),
                            .driven = host.driven | chip.driven,
                            .unknown = chip.unknown | fought});
}

void afe_bench_show_until(afe_bench *bench, int64_t time_ps)
{
    while (bench->chip->next_event_ps < time_ps) {
        bench->time_ps = bench->chip->next_event_ps;
        afe_model_move(bench->chip, bench->time_ps, chip_inputs(bench));
        show(bench);
    }
}

void afe_bench_drive(afe_bench *bench, uint64_t high, uint64_t low)
{
    bench->host.level = (bench->host.level | high) & ~low;
    bench->host.driven |= high | low;

    /* The chip goes first: a sample that has fallen due must see the sensor before this edge. */
    if (((high | low) & CHIP_PINS) || !(high | low) || bench->chip->next_event_ps <= bench->time_ps)
        afe_model_move(bench->chip, bench->time_ps, chip_inputs(bench));
    if (bench->sensor && (high | low) > CHIP_PINS)
        afe_model_move(bench->sensor, bench->time_ps,
                       (afe_pins){.level = bench->host.level >> AFE_SENSOR_PIN_BASE,
                                  .driven = bench->host.driven >> AFE_SENSOR_PIN_BASE});
    if (bench->probe)
        show(bench);
}

static int set_line(void *context, afe_line line, afe_level level)
{
    afe_bench *bench = context;
    const uint64_t pin = bench->line_pins[line];

    bench->host.driven &= ~pin;
    afe_bench_drive(bench, level == AFE_HIGH ? pin : 0, level == AFE_LOW ? pin : 0);
    return 0;
}

static int get_data(void *context, bool *high)
{
    afe_bench *bench = context;

    afe_bench_drive(bench, 0, 0);
    *high = (bench->chip->outputs.level & bench->chip->outputs.driven &
             bench->line_pins[AFE_LINE_DATA]) != 0;
    return 0;
}

static void delay_ns(void *context, uint16_t duration_ns)
{
    afe_bench *bench = context;
    afe_bench_wait_until(bench, bench->time_ps + AFE_NS(duration_ns));
}

/* An SPI peripheral in mode 0, whose MOSI reaches SDATA through a resistor when it reads. */
static int transfer(void *context, uint16_t frame, uint16_t *reply)
{
    const afe_bench *bench = context;
    const bool shares_the_bus = bench->line_pins[AFE_LINE_ENABLE] != 0;
    unsigned received = 0;

    set_line(context, AFE_LINE_LOAD, AFE_HIGH);
    set_line(context, AFE_LINE_CLOCK, AFE_LOW);
    delay_ns(context, SPI_HALF_PERIOD_NS);
    set_line(context, AFE_LINE_LOAD, AFE_LOW);
    for (int bit = 15; bit >= 0; bit--) {
        const afe_level sent = (frame >> bit & 1) ? AFE_HIGH : AFE_LOW;
        bool high = false;

        set_line(context, AFE_LINE_DATA, reply && bit < 9 ? AFE_RELEASED : sent);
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

void afe_bench_init(afe_bench *bench, afe_model *chip, const afe_wiring *wiring, bool hardware_spi)
{
    *bench = (afe_bench){
        .chip = chip,
        .bus = {.context = bench, .set_line = set_line, .get_data = get_data, .delay_ns = delay_ns},
        .data_pins = afe_part_pin(chip->part, wiring->data_lsb) * (AFE_PIN(wiring->data_bits) - 1),
    };
    if (hardware_spi)
        bench->bus.transfer = transfer;
    for (size_t line = 0; line < AFE_COUNT(wiring->lines); line++)
        bench->line_pins[line] = afe_part_pins(chip->part, wiring->lines[line]);

    bench->host.driven = (AFE_PIN(chip->part->pin_count) - 1) & ~bench->data_pins &
                         ~afe_part_pins(chip->part, wiring->other_outputs);
    bench->host.level = afe_part_pins(chip->part, wiring->rest_high);
    afe_bench_drive(bench, 0, 0);
}
