/* What the ISL34341 driver's two files share. */
#ifndef AFEKIT_DRIVER_ISL34341_H
#define AFEKIT_DRIVER_ISL34341_H

#include <afekit/isl34341.h>

#define ISL34341_MAX_STRAPS 15U /* the four pins I2CA3..0 */
#define ISL34341_MAX_I2C_ADDRESS 0x7FU

/* Where a field lies in the registers. */
typedef struct isl34341_bits {
    uint8_t address;
    uint8_t mask;
    uint8_t shift;
} isl34341_bits;

afe_status afe_isl34341_find_field(const afe_isl34341 *chip, afe_isl34341_field field,
                                   isl34341_bits *bits);

/* A transfer to the chip on the local bus. It sets the message's address from the straps. */
afe_status afe_isl34341_local_transfer(const afe_isl34341 *chip, afe_i2c_message message);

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
