/* Numbers as binary files store them. */
#ifndef AFEKIT_FORMAT_BYTES_H
#define AFEKIT_FORMAT_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* An unsigned integer of up to 8 bytes. */
static inline uint64_t afe_load_uint(const uint8_t *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;

    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    return value;
}

/* These two store a value's low bytes, and return the end of them. */
static inline uint8_t *afe_put_little(uint8_t *out, uint32_t value, unsigned bytes)
{
    for (unsigned i = 0; i < bytes; i++)
        *out++ = (uint8_t)(value >> 8 * i);
    return out;
}

static inline uint8_t *afe_put_big(uint8_t *out, uint32_t value, unsigned bytes)
{
    while (bytes-- > 0)
        *out++ = (uint8_t)(value >> 8 * bytes);
    return out;
}

/* A float or a double, by its size. */
static inline double afe_load_real(const uint8_t *bytes, size_t size, bool big_endian)
{
    const uint64_t bits = afe_load_uint(bytes, size, big_endian);
    const uint32_t narrow_bits = (uint32_t)bits;
    float narrow = 0;
    double wide = 0;

    memcpy(&narrow, &narrow_bits, sizeof narrow);
    memcpy(&wide, &bits, sizeof wide);
    return size == sizeof narrow ? (double)narrow : wide;
}

#endif
