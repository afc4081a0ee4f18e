/* Frames on the three-wire bus. */
#ifndef AFEKIT_DRIVER_SERIAL_H
#define AFEKIT_DRIVER_SERIAL_H

#include <afekit/device.h>

/* Checks the callbacks, and sets bit-banged lines to their idle levels. */
afe_status afe_serial_open(afe_device *device);

/*
 * A frame's length, and how many of its last bits the chip drives. A bit-banged frame is the low
 * `bits` of its word. Hardware SPI sends all 16, so a chip with a shorter frame must ignore the
 * leading bits. The two numbers share one argument, because a fifth argument costs flash.
 */
#define AFE_FRAME_SHAPE(bits, reply_bits) ((reply_bits)*AFE_SHAPE_RADIX + (bits))
#define AFE_SHAPE_RADIX 32U

/* `reply` is NULL for a write. For a read, the caller sets `*reply` to 0 first. */
afe_status afe_serial_exchange(const afe_bus *bus, uint16_t frame, unsigned shape, uint16_t *reply);

/* Sends 16 bits. */
static inline afe_status afe_serial_write(const afe_bus *bus, uint16_t frame)
{
    return afe_serial_exchange(bus, frame, AFE_FRAME_SHAPE(16, 0), NULL);
}

/* Sends 16 bits on lines that are the chip's outputs except while AFE_LINE_ENABLE is high. */
afe_status afe_serial_write_shared(const afe_bus *bus, uint16_t frame);

#endif
