#ifndef EXAMPLE_FIRMWARE_H
#define EXAMPLE_FIRMWARE_H

#include <afekit/device.h>

enum { PIXELS = 128, SAMPLES = PIXELS /* one channel */ };

/* The firmware. Each line comes out as linear light, with white at 65535. */
afe_status scanner_start(const afe_bus *bus, uint16_t line[SAMPLES]);
afe_status scanner_read(uint16_t line[SAMPLES]);

/* The board. It exposes a line, then gives the data bus from the first active pixel's clock on. */
void board_start_line(bool lamp_on);
bool board_read_byte(uint8_t *byte);

#endif
