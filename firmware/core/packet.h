/* The board's end of the framing. It sends a packet of any length without holding it. */
#ifndef AFEKIT_FIRMWARE_PACKET_H
#define AFEKIT_FIRMWARE_PACKET_H

#include "protocol.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef void afe_send_fn(void *context, const uint8_t *bytes, size_t count);

typedef struct afe_packet_writer {
    afe_send_fn *send;
    void *context;
    uint32_t crc;
    uint8_t bytes[32];
    uint8_t count;
} afe_packet_writer;

/* Set `send` and `context` first. */
void afe_packet_begin(afe_packet_writer *writer, uint8_t type, uint8_t tag);

/* Adds the value's low bytes, the lowest first. */
void afe_packet_put(afe_packet_writer *writer, uint32_t value, uint8_t byte_count);

void afe_packet_end(afe_packet_writer *writer);

/* Zeroed, it waits for a command. */
typedef struct afe_command_reader {
    uint8_t bytes[32];
    uint8_t count;
    bool is_escaped;
    bool is_damaged;
} afe_command_reader;

/*
 * Takes one byte. If it completes a sound packet, returns that packet's length without the CRC, and
 * `bytes` holds it until the next call. Otherwise returns 0.
 */
uint8_t afe_command_take(afe_command_reader *reader, uint8_t byte);

/* A number of this many bytes, the lowest first. */
static inline uint32_t afe_packet_number(const uint8_t *bytes, uint8_t byte_count)
{
    uint32_t value = 0;

    while (byte_count-- > 0)
        value = value << 8 | bytes[byte_count];
    return value;
}

#endif
