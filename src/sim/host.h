/* The board's own host: the pins of a controller in virtual time, and the bus for its driver. */
#ifndef AFEKIT_SIM_HOST_H
#define AFEKIT_SIM_HOST_H

#include "catalog/part_info.h"

#include <afekit/bus.h>

#define AFE_CHIP_PINS (AFE_PIN(AFE_SENSOR_PIN_BASE) - 1)

/* Sees the wires whenever they may have changed, perhaps several times in one instant. */
typedef void afe_probe_fn(void *context, int64_t time_ps, afe_pins wires);

typedef struct afe_host {
    afe_model *chip;
    afe_model *sensor;     /* may be NULL */
    afe_bus bus;           /* bit-banged. It points back here, so the host must not move */
    uint64_t line_pins[4]; /* by afe_line */
    uint64_t reply_pin;
    uint64_t data_pins;

    int64_t time_ps;
    afe_pins pins; /* the chip's from bit 0, and the sensor's from AFE_SENSOR_PIN_BASE */

    afe_probe_fn *probe;
    void *probe_context;
} afe_host;

/* Drives every input of the chip: high if it is in `high`, and else low. */
void afe_host_init(afe_host *host, afe_model *chip, const afe_wiring *wiring, uint64_t high);

/* The host's bus, with an SPI peripheral that sends whole frames. */
afe_bus afe_host_spi_bus(const afe_host *host);

/* Steps the chip through each event of its own before this time, for the probe to see. */
void afe_host_show_until(afe_host *host, int64_t time_ps);

/* The chip catches up by itself at its next step. Only a probe needs each change on time. */
static inline void afe_host_wait_until(afe_host *host, int64_t time_ps)
{
    if (host->probe)
        afe_host_show_until(host, time_ps);
    host->time_ps = time_ps;
}

/* Changes the host's pins, all in one instant. */
void afe_host_drive(afe_host *host, uint64_t high, uint64_t low);

/* Returns the bits that the chip leaves undriven or undefined; they read as 0. */
static inline unsigned afe_host_read_data(const afe_host *host, uint16_t *word)
{
    const afe_pins *out = &host->chip->outputs;
    const uint64_t known = out->driven & ~out->unknown & host->data_pins;
    const int shift = __builtin_ctzll(host->data_pins);

    *word = (uint16_t)((out->level & known) >> shift);
    return (unsigned)((host->data_pins & ~known) >> shift);
}

#endif
