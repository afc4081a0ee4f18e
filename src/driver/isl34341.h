/* What the ISL34341 driver's two files share. */
#ifndef AFEKIT_DRIVER_ISL34341_H
#define AFEKIT_DRIVER_ISL34341_H

#include <afekit/isl34341.h>

#define ISL34341_MAX_STRAPS 15U

typedef struct isl34341_bits {
    uint8_t address;
    uint8_t mask;
    uint8_t shift;
} isl34341_bits;

afe_status afe_isl34341_locate(const afe_isl34341 *chip, afe_isl34341_field field,
                               isl34341_bits *bits);

/* Fills in the chip's address. */
afe_status afe_isl34341_local(const afe_isl34341 *chip, afe_i2c_message message);

void afe_isl34341_wait_us(const afe_isl34341 *chip, uint16_t duration_us);

static inline bool isl34341_fits(isl34341_bits bits, uint8_t value)
{
    return value <= bits.mask >> bits.shift;
}

static inline uint8_t isl34341_insert(isl34341_bits bits, uint8_t word, uint8_t value)
{
    return (uint8_t)((word & ~(unsigned)bits.mask) | (unsigned)value << bits.shift);
}

static inline uint8_t isl34341_extract(isl34341_bits bits, uint8_t word)
{
    return (uint8_t)((word & bits.mask) >> bits.shift);
}

#endif
