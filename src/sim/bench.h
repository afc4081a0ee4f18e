/* A chip, and perhaps a sensor, on a host's pins in virtual time. */
#ifndef AFEKIT_SIM_BENCH_H
#define AFEKIT_SIM_BENCH_H

#include "model/part.h"

#include <afekit/bus.h>

/* The bench numbers the chip's pins from 0, and the sensor's from here. */
#define AFE_SENSOR_PIN_BASE 32

/* Which of the chip's pins the host is wired to, by name. */
typedef struct afe_wiring {
    const char *lines[4]; /* by afe_line */
    const char *data_lsb;
    unsigned data_bits;
    const char *conversion_clock;
    const char *pixel_mark;       /* the pin that tells which channel comes first, if any */
    const char *two_output_param; /* set to 1 on a board whose sensor has two, if any */
    const char *other_outputs;    /* these two have blanks between the names */
    const char *rest_high;
} afe_wiring;

/* Sees the wires whenever they may have changed, perhaps several times in one instant. */
typedef void afe_probe_fn(void *context, int64_t time_ps, afe_pins wires);

typedef struct afe_bench {
    afe_model *chip;
    afe_model *sensor;
    afe_bus bus; /* for the driver; it points back here, so the bench must not move */
    uint64_t line_pins[4];
    uint64_t data_pins;

    int64_t time_ps;
    afe_pins host;

    afe_probe_fn *probe;
    void *probe_context;
} afe_bench;

/* The host starts by driving every input: high if the wiring says so, and else low. */
void afe_bench_init(afe_bench *bench, afe_model *chip, const afe_wiring *wiring, bool hardware_spi);

void afe_bench_show_until(afe_bench *bench, int64_t time_ps);

/* The chip catches up by itself at its next step. Only a probe needs each change on time. */
static inline void afe_bench_wait_until(afe_bench *bench, int64_t time_ps)
{
    if (bench->probe)
        afe_bench_show_until(bench, time_ps);
    bench->time_ps = time_ps;
}

/* Changes the host's pins, all in one instant. */
void afe_bench_drive(afe_bench *bench, uint64_t high, uint64_t low);

/* Returns the bits that the chip leaves undriven or undefined; they read as 0. */
static inline unsigned afe_bench_read_data(const afe_bench *bench, uint16_t *word)
{
    const afe_pins *out = &bench->chip->outputs;
    const uint64_t known = out->driven & ~out->unknown & bench->data_pins;
    const int shift = __builtin_ctzll(bench->data_pins);

    *word = (uint16_t)((out->level & known) >> shift);
    return (unsigned)((bench->data_pins & ~known) >> shift);
}

#endif
