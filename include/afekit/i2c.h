/*
 * An I2C bus, supplied by the caller in one of two forms:
 *
 *   bit-banged     set_line, get_line and delay_ns; the only master, at 385 kHz or less
 *   hardware I2C   transfer and delay_ns
 */
#ifndef AFEKIT_I2C_H
#define AFEKIT_I2C_H

#include <afekit/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A slave that holds SCL low for longer than this gives AFE_ERROR_TIMEOUT. */
#define AFE_I2C_STRETCH_LIMIT_US 25000U

typedef enum afe_i2c_line { AFE_I2C_SCL = 0, AFE_I2C_SDA = 1 } afe_i2c_line;

/* A write, a read, or a write and then a read after a repeated start. With neither, a probe. */
typedef struct afe_i2c_message {
    uint8_t address; /* 7 bits */
    const uint8_t *write;
    size_t write_count;
    uint8_t *read;
    size_t read_count;
} afe_i2c_message;

typedef struct afe_i2c_bus {
    /* Passed to every callback. */
    void *context;

    /* Open drain: high lets go of the line. Both return 0, or anything else for AFE_ERROR_BUS. */
    int (*set_line)(void *context, afe_i2c_line line, bool high);
    int (*get_line)(void *context, afe_i2c_line line, bool *high);
    /* Waits at least this long. */
    void (*delay_ns)(void *context, uint16_t duration_ns);

    /* When set, it stands in for the two line callbacks. The drivers send no count over 32. */
    afe_status (*transfer)(void *context, const afe_i2c_message *message);

    void *reserved[2]; /* must be zero */
} afe_i2c_bus;

/*
 * AFE_ERROR_NACK if a byte is not acknowledged, AFE_ERROR_TIMEOUT if SCL stays low, and
 * AFE_ERROR_STUCK if SDA stays low through nine clocks.
 */
afe_status afe_i2c_transfer(const afe_i2c_bus *bus, const afe_i2c_message *message);

#ifdef __cplusplus
}
#endif
#endif
