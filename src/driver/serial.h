/* Frames on the three-wire bus. */
#ifndef AFEKIT_DRIVER_SERIAL_H
#define AFEKIT_DRIVER_SERIAL_H

#include <afekit/device.h>

/* Checks the callbacks, and brings bit-banged lines to rest. */
afe_status afe_serial_open(afe_device *device);

/* Sends 16 bits. */
afe_status afe_serial_write(const afe_bus *bus, uint16_t frame);

/* The same, on lines that are the chip's outputs except while AFE_LINE_ENABLE is high. */
afe_status afe_serial_write_shared(const afe_bus *bus, uint16_t frame);

/* Sends the first `driven_bits` of 16, then lets go of the data line and listens. */
afe_status afe_serial_exchange(const afe_bus *bus, uint16_t frame, unsigned driven_bits,
                               uint16_t *reply);

#endif
