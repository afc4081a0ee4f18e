/* A bus with no chip on it: it keeps the frames, and fails on demand. */
#ifndef AFEKIT_TESTS_SPY_BUS_H
#define AFEKIT_TESTS_SPY_BUS_H

#include "support/test.h"

#include <afekit/device.h>

typedef struct spy_bus {
    afe_bus bus;
    uint16_t frames[64]; /* the latest ones, as bit-banged or transferred */
    size_t frame_count;
    unsigned frame_clocks; /* of the last bit-banged frame */
    uint16_t reply;
    unsigned calls;
    unsigned failing_call; /* counts from 1; 0 for none */

    afe_level lines[4];
    unsigned clocks;
    uint16_t shifted;
} spy_bus;

/* Runs afe_init(), and forgets its frames. */
void spy_open(spy_bus *spy, bool hardware_spi, afe_device *device, const afe_driver *driver);
void spy_attach(spy_bus *spy, bool hardware_spi);

/* Checks the frames since the last check. */
#define assert_frames(spy, ...)                                                                    \
    spy_expect(spy, (const uint16_t[]){__VA_ARGS__}, sizeof((const uint16_t[]){__VA_ARGS__}) / 2)
void spy_expect(spy_bus *spy, const uint16_t *frames, size_t count);

/* From power-on, the setting sends this one frame, and reads back. */
void check_option(const afe_driver *driver, afe_setting setting, uint16_t frame);

static inline afe_status set_option(afe_device *device, afe_option option, int32_t value)
{
    return afe_configure(device, &(afe_setting){option, value}, 1);
}

#endif
