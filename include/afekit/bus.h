/*
 * The three-wire serial bus, supplied by the caller in one of two forms:
 *
 *   bit-banged     set_line and delay_ns, and get_data to read registers back
 *   hardware SPI   transfer
 *
 * A callback that returns an int returns 0, or anything else for a failure, which the driver
 * passes on as AFE_ERROR_BUS.
 */
#ifndef AFEKIT_BUS_H
#define AFEKIT_BUS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum afe_line {
    AFE_LINE_LOAD = 0,  /* SLOAD, LD, LOAD or SEN: low during a frame */
    AFE_LINE_CLOCK = 1, /* SCLK: idles low; data is taken as it rises */
    AFE_LINE_DATA = 2,  /* SDATA or SDI */
    AFE_LINE_ENABLE = 3 /* SYNCH, on chips whose serial port shares the data bus: see xrd9824.h */
} afe_line;

typedef enum afe_level {
    AFE_LOW = 0,
    AFE_HIGH = 1,
    AFE_RELEASED = 2 /* make the pin an input, so that the chip can drive it */
} afe_level;

typedef struct afe_bus {
    /* Passed to every callback. */
    void *context;

    int (*set_line)(void *context, afe_line line, afe_level level);
    /* Reads SDATA, or SDO on a chip that has one. May be NULL. */
    int (*get_data)(void *context, bool *high);
    /* Waits at least this long. Longer does no harm. */
    void (*delay_ns)(void *context, uint16_t duration_ns);

    /*
     * Sends 16 bits, MSB first, in SPI mode 0 at 10 MHz or less, with chip select on SLOAD.
     * When `reply` is not NULL the chip drives SDATA for the last 9 bits: store all 16 bits seen
     * there. Either turn the pin around, or wire MOSI through 1 kOhm and MISO directly.
     * A chip with an SDO pin has MISO there, and needs MOSI driven for all 16 bits.
     * When set, it stands in for the callbacks above, on all lines but AFE_LINE_ENABLE.
     */
    int (*transfer)(void *context, uint16_t frame, uint16_t *reply);

    void *reserved[3]; /* must be zero */
} afe_bus;

#ifdef __cplusplus
}
#endif
#endif
