#include "sim/board.h"

#include <afekit/host_bench.h>
#include <stdlib.h>

#define SPI_HALF_PERIOD_NS 50

static const afe_rule no_pin = {
    "no-such-pin", AFE_SEVERITY_ERROR, NULL, "the bench is asked for no pin at all",
    "afe_part_pin() gives 0 for a name that the chip lacks; 'afekit chips CHIP' lists them."};

struct afe_host_bench {
    afe_board board;
    afe_bus hardware_spi;
};

afe_host_bench *afe_host_bench_create(const afe_part *part, const afe_model_setup *setup)
{
    const afe_part_info *chip = part && part->frontend ? afe_catalog_entry(part) : NULL;
    afe_host_bench *bench = chip ? calloc(1, sizeof *bench) : NULL;
    afe_error ignored;

    if (!bench)
        return NULL;
    if (!afe_board_open(&bench->board,
                        &(afe_board_setup){chip, .host = AFE_HOST_PLAIN, .specimen = *setup},
                        &ignored)) {
        afe_host_bench_destroy(bench);
        return NULL;
    }
    bench->hardware_spi = afe_host_spi_bus(&bench->board.host);
    return bench;
}

void afe_host_bench_destroy(afe_host_bench *bench)
{
    if (bench)
        afe_board_close(&bench->board);
    free(bench);
}

const afe_bus *afe_host_bench_bus(afe_host_bench *bench, bool hardware_spi)
{
    return hardware_spi ? &bench->hardware_spi : &bench->board.host.bus;
}

static void check_pins(const afe_host_bench *bench, uint64_t pins)
{
    if (pins == 0)
        afe_flag(&bench->board.chip->findings, &no_pin, bench->board.host.time_ps);
}

void afe_host_bench_set(afe_host_bench *bench, uint64_t pins, afe_level level)
{
    check_pins(bench, pins);
    bench->board.host.pins.driven &= ~pins;
    afe_host_drive(&bench->board.host, level == AFE_HIGH ? pins : 0, level == AFE_LOW ? pins : 0);
}

void afe_host_bench_wait_ns(afe_host_bench *bench, uint32_t duration_ns)
{
    afe_host_wait_until(&bench->board.host, bench->board.host.time_ps + AFE_NS(duration_ns));
    afe_host_drive(&bench->board.host, 0, 0);
}

bool afe_host_bench_get(afe_host_bench *bench, uint64_t pin)
{
    check_pins(bench, pin);
    afe_host_drive(&bench->board.host, 0, 0);
    const afe_pins out = bench->board.chip->outputs;
    return (out.level & out.driven & ~out.unknown & pin) != 0;
}

uint16_t afe_host_bench_data(afe_host_bench *bench)
{
    uint16_t word = 0;

    afe_host_drive(&bench->board.host, 0, 0);
    (void)afe_host_read_data(&bench->board.host, &word);
    return word;
}

uint8_t afe_host_bench_spi(afe_host_bench *bench, uint8_t byte)
{
    const uint64_t clock = bench->board.host.line_pins[AFE_LINE_CLOCK];
    const uint64_t data = bench->board.host.line_pins[AFE_LINE_DATA];
    const uint64_t reply = bench->board.host.reply_pin;
    unsigned received = 0;

    afe_host_bench_set(bench, clock, AFE_LOW);
    for (int bit = 7; bit >= 0; bit--) {
        const bool sent = byte >> bit & 1;

        afe_host_bench_set(bench, data, sent ? AFE_HIGH : AFE_LOW);
        afe_host_bench_wait_ns(bench, SPI_HALF_PERIOD_NS);
        const bool chip_answers = (bench->board.chip->outputs.driven & reply) != 0;
        if (chip_answers && reply == data)
            afe_host_bench_set(bench, data, AFE_RELEASED);
        received = received << 1 | (chip_answers ? afe_host_bench_get(bench, reply) : sent);
        afe_host_bench_set(bench, clock, AFE_HIGH);
        afe_host_bench_wait_ns(bench, SPI_HALF_PERIOD_NS);
        afe_host_bench_set(bench, clock, AFE_LOW);
    }
    return (uint8_t)received;
}

int64_t afe_host_bench_time_ps(const afe_host_bench *bench)
{
    return bench->board.host.time_ps;
}

const afe_model *afe_host_bench_model(const afe_host_bench *bench)
{
    return bench->board.chip;
}
