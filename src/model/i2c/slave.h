/*
 * The bit level of an I2C slave. Its SCL and SDA inputs must be the levels on the bus, with the
 * effect of its own pull-down.
 */
#ifndef AFEKIT_MODEL_I2C_SLAVE_H
#define AFEKIT_MODEL_I2C_SLAVE_H

#include "model/delay.h"
#include "model/part.h"

/* The first two pins of any part with this port. */
enum { AFE_SCL, AFE_SDA };

#define AFE_I2C_START AFE_DERIVED(0)
#define AFE_I2C_STOP AFE_DERIVED(1)
#define AFE_I2C_DATA AFE_DERIVED(2) /* SDA changes while SCL is low */
#define AFE_I2C_DERIVED_COUNT 3

/* The byte level of a slave. `select` and `write` return whether to acknowledge. */
typedef struct afe_i2c_device {
    bool (*select)(afe_model *model, unsigned address, bool reading);
    bool (*write)(afe_model *model, uint8_t byte);
    uint8_t (*read)(afe_model *model);
    void (*stop)(afe_model *model); /* of a transfer to this device; may be NULL */
} afe_i2c_device;

typedef enum afe_i2c_phase {
    AFE_I2C_IDLE,
    AFE_I2C_ADDRESS,
    AFE_I2C_WRITING,
    AFE_I2C_READING
} afe_i2c_phase;

/* Zeroed, it is idle. */
typedef struct afe_i2c_slave {
    afe_i2c_phase phase;
    bool selected;
    unsigned clocks; /* in this byte */
    unsigned bits_in;
    unsigned byte_out;
    afe_delayed pulls_sda;
    /* For observing bytes to any address: a 1, followed by the bits so far. 0 after a stop. */
    unsigned monitored;
} afe_i2c_slave;

afe_events afe_i2c_slave_step(afe_i2c_slave *slave, const afe_i2c_device *device, afe_model *model,
                              afe_events edges);

#endif
