#include "catalog/catalog.h"

#include <afekit/host_bench.h>
#include <stdlib.h>

#define SPI_HALF_PERIOD_NS 50

static const afe_rule no_pin = {
    "no-such-pin", AFE_SEVERITY_ERROR, NULL, "the bench is asked for no pin at all",
    "afe_part_pin() gives 0 for a name that the chip lacks; 'afekit chips CHIP' lists them."};

struct afe_host_bench {
    afe_bench bench;
    afe_bus bit_banged;
};

afe_host_bench *afe_host_bench_create(const afe_part *part, const afe_model_setup *setup)
{
    afe_error ignored;
    const afe_chip *chip = part ? afe_find_chip(part->name, &ignored) : NULL;
    afe_model *model = chip ? afe_model_create(part, setup) : NULL;
    afe_host_bench *bench = model ? calloc(1, sizeof *bench) : NULL;

    if (!bench) {
        afe_model_destroy(model);
        return NULL;
    }
    afe_bench_init(&bench->bench, model, &chip->family->wiring, true);
    bench->bit_banged = bench->bench.bus;
    bench->bit_banged.transfer = NULL;
    return bench;
}

void afe_host_bench_destroy(afe_host_bench *bench)
{
    if (bench)
        afe_model_destroy(bench->bench.chip);
    free(bench);
}

const afe_bus *afe_host_bench_bus(afe_host_bench *bench, bool hardware_spi)
{
    return hardware_spi ? &bench->bench.bus : &bench->bit_banged;
}

static void check_pins(const afe_host_bench *bench, uint64_t pins)
{
    if (pins == 0)
        afe_flag(&bench->bench.chip->findings, &no_pin, bench->bench.time_ps);
}

void afe_host_bench_set(afe_host_bench *bench, uint64_t pins, afe_level level)
{
    check_pins(bench, pins);
    bench->bench.host.driven &= ~pins;
    afe_bench_drive(&bench->bench, level == AFE_HIGH ? pins : 0, level == AFE_LOW ? pins : 0);
}

void afe_host_bench_wait_ns(afe_host_bench *bench, uint32_t duration_ns)
{
    afe_bench_wait_until(&bench->bench, bench->bench.time_ps + AFE_NS(duration_ns));
    afe_bench_drive(&bench->bench, 0, 0);
}

bool afe_host_bench_get(afe_host_bench *bench, uint64_t pin)
{
    check_pins(bench, pin);
    afe_bench_drive(&bench->bench, 0, 0);
    const afe_pins out = bench->bench.chip->outputs;
    return (out.level & out.driven & ~out.unknown & pin) != 0;
}

uint16_t afe_host_bench_data(afe_host_bench *bench)
{
    uint16_t word = 0;

    afe_bench_drive(&bench->bench, 0, 0);
    (void)afe_bench_read_data(&bench->bench, &word);
    return word;
}

uint8_t afe_host_bench_spi(afe_host_bench *bench, uint8_t byte)
{
    const uint64_t clock = bench->bench.line_pins[AFE_LINE_CLOCK];
    const uint64_t data = bench->bench.line_pins[AFE_LINE_DATA];
    unsigned received = 0;

    afe_host_bench_set(bench, clock, AFE_LOW);
    for (int bit = 7; bit >= 0; bit--) {
        const bool sent = byte >> bit & 1;

        afe_host_bench_set(bench, data, sent ? AFE_HIGH : AFE_LOW);
        afe_host_bench_wait_ns(bench, SPI_HALF_PERIOD_NS);
        const bool chip_answers = (bench->bench.chip->outputs.driven & data) != 0;
        if (chip_answers)
            afe_host_bench_set(bench, data, AFE_RELEASED);
        received = received << 1 | (chip_answers ? afe_host_bench_get(bench, data) : sent);
        afe_host_bench_set(bench, clock, AFE_HIGH);
        afe_host_bench_wait_ns(bench, SPI_HALF_PERIOD_NS);
        afe_host_bench_set(bench, clock, AFE_LOW);
    }
    return (uint8_t)received;
}

int64_t afe_host_bench_time_ps(const afe_host_bench *bench)
{
    return bench->bench.time_ps;
}

const afe_model *afe_host_bench_model(const afe_host_bench *bench)
{
    return bench->bench.chip;
}
