/* One end of a link: an ISL34341, its controller's pins, and the I2C bus that they share. */
#ifndef AFEKIT_SIM_LINK_END_H
#define AFEKIT_SIM_LINK_END_H

#include "model/isl34341/isl34341.h"
#include "sim/host.h"

#include <afekit/isl34341.h>

/* A probe sees the pins up to STATUS, except for PCLK_IN. */
#define AFE_LINK_TRACED_PINS (ISL_STATUS + 1)

typedef struct afe_link_end {
    /* The link owns the time. When this end's driver waits, both ends run. */
    struct afe_link *link;
    const int64_t *time_ps;
    void (*run_until)(struct afe_link *link, int64_t time_ps);

    afe_model *chip;
    afe_model *eeprom;
    afe_pins host;       /* what the controller drives, except for the open-drain SCL and SDA */
    uint64_t host_pulls; /* which of SCL and SDA it pulls low */
    uint64_t wires;      /* the resulting levels of SCL and SDA */
    afe_i2c_master peripheral; /* the controller's hardware I2C */

    bool clock_runs;
    int64_t clock_period_ps;
    int64_t clock_due_ps;

    afe_i2c_bus bus;
    afe_isl34341_map map; /* the chip's */
    afe_isl34341 driver;
    afe_probe_fn *probe;
    void *probe_context;
} afe_link_end;

/* Sets up the I2C bus and the driver, and drives the pins as for an unpowered chip. */
void afe_link_end_init(afe_link_end *end, uint64_t straps, bool hardware_i2c);

/* Steps the chip, the EEPROM and the I2C peripheral until SCL and SDA stop changing. */
void afe_link_end_settle(afe_link_end *end, int64_t time_ps);

static inline int64_t afe_link_end_next_ps(const afe_link_end *end)
{
    return afe_earlier(afe_earlier(end->chip->next_event_ps, end->eeprom->next_event_ps),
                       afe_earlier(afe_i2c_master_next_ps(&end->peripheral),
                                   end->clock_runs ? end->clock_due_ps : AFE_NEVER));
}

#endif
