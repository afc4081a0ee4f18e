/* Frames on the three-wire bus. */
#ifndef AFEKIT_DRIVER_SERIAL_H
#define AFEKIT_DRIVER_SERIAL_H

#include <afekit/bus.h>
#include <afekit/status.h>

/* Checks the callbacks, and brings bit-banged lines to rest. */
afe_status afe_serial_open(const afe_bus *bus);

/* Sends 16 bits. */
afe_status afe_serial_write(const afe_bus *bus, uint16_t frame);

/* Sends the first `command_bits` of 16, then lets go of the data line and listens. */
afe_status afe_serial_read(const afe_bus *bus, uint16_t frame, uint8_t command_bits,
                           uint16_t *reply);

#endif
