/* Integers as binary files store them. */
#ifndef AFEKIT_FORMAT_BYTES_H
#define AFEKIT_FORMAT_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An unsigned integer of up to 8 bytes. */
static inline uint64_t afe_load_uint(const uint8_t *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;

    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    return value;
}

#endif
