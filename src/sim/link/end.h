/* One end of a link: an ISL34341, its controller's pins, and the I2C bus that they share. */
#ifndef AFEKIT_SIM_LINK_END_H
#define AFEKIT_SIM_LINK_END_H

#include "model/isl34341/isl34341.h"
#include "sim/bench.h"

#include <afekit/isl34341.h>

/* A probe sees the pins up to STATUS, less the clock. */
#define AFE_LINK_TRACED_PINS (ISL_STATUS + 1)

typedef struct afe_link_end {
    /* The link owns the time. When this end's driver waits, both ends run. */
    struct afe_link *link;
    const int64_t *time_ps;
    void (*run_until)(struct afe_link *link, int64_t time_ps);

    afe_model *chip;
    afe_model *eeprom;
    afe_pins host; /* all but SCL and SDA, which are open drain */
    uint64_t host_pulls;
    uint64_t wires;            /* SCL and SDA as they stand */
    afe_i2c_master peripheral; /* the controller's hardware I2C */

    bool clock_runs;
    int64_t clock_period_ps;
    int64_t clock_due_ps;

    afe_i2c_bus bus;
    afe_isl34341 driver; /* with the placeholder map */
    afe_probe_fn *probe;
    void *probe_context;
} afe_link_end;

/* Makes the bus and the driver's handle, and gives the pins their first levels: unpowered. */
void afe_link_end_wire(afe_link_end *end, uint64_t straps, bool hardware_i2c);

/* Steps all that hangs on the end's pins, until the I2C wires stand still. */
void afe_link_end_settle(afe_link_end *end, int64_t time_ps);

static inline int64_t afe_link_end_next_ps(const afe_link_end *end)
{
    return afe_earlier(afe_earlier(end->chip->next_event_ps, end->eeprom->next_event_ps),
                       afe_earlier(afe_i2c_master_next_ps(&end->peripheral),
                                   end->clock_runs ? end->clock_due_ps : AFE_NEVER));
}

#endif
