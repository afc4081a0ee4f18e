/*
 * Tests a driver on the host: its callbacks go to a front end's model, and its delays pass in
 * virtual time. examples/host_test.c is a whole test.
 */
#ifndef AFEKIT_HOST_BENCH_H
#define AFEKIT_HOST_BENCH_H

#include <afekit/bus.h>
#include <afekit/model.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct afe_host_bench afe_host_bench;

/*
 * The chip starts awake, with its outputs on and its clocks at rest. NULL for a part that is no
 * front end, and as for afe_model_create().
 */
afe_host_bench *afe_host_bench_create(const afe_part *part, const afe_model_setup *setup);
void afe_host_bench_destroy(afe_host_bench *bench);

/* Callbacks for afekit's own drivers. They last as long as the bench. */
const afe_bus *afe_host_bench_bus(afe_host_bench *bench, bool hardware_spi);

/* For any other driver. `pins` are from afe_part_pin(), and change in one instant. */
void afe_host_bench_set(afe_host_bench *bench, uint64_t pins, afe_level level);
void afe_host_bench_wait_ns(afe_host_bench *bench, uint32_t duration_ns);

/* What the chip does not drive, or leaves undefined, reads as 0. */
bool afe_host_bench_get(afe_host_bench *bench, uint64_t pin);
uint16_t afe_host_bench_data(afe_host_bench *bench);

/*
 * One byte in SPI mode 0, MSB first, at 10 MHz. Chip select is yours to set. MOSI yields to the
 * chip as through a resistor, and the result is what the data line carried.
 */
uint8_t afe_host_bench_spi(afe_host_bench *bench, uint8_t byte);

int64_t afe_host_bench_time_ps(const afe_host_bench *bench);

/* For afe_model_finding(). */
const afe_model *afe_host_bench_model(const afe_host_bench *bench);

#ifdef __cplusplus
}
#endif
#endif
