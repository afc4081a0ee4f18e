/* Pins and registers. isl34341_side.c has the side channel. */
#include "isl34341.h"

#define SUPPLY_RISE_US 1000U    /* assumed */
#define SUPPLY_SETTLE_US 10000U /* "Power Supply Sequencing" */
#define RESET_PULSE_US 10U      /* assumed */
#define LOCK_US 100U            /* tPLL */

typedef struct pin_step {
    uint8_t pin;
    bool high;
    uint16_t delay_us;
} pin_step;

void afe_isl34341_wait_us(const afe_isl34341 *chip, uint16_t duration_us)
{
    for (uint16_t waited_us = 0; waited_us < duration_us; waited_us = (uint16_t)(waited_us + 10U))
        chip->bus->delay_ns(chip->bus->context, 10000);
}

static afe_status run_sequence(const afe_isl34341 *chip, const pin_step *steps, size_t count)
{
    if (!chip->set_pin)
        return AFE_ERROR_UNSUPPORTED;
    if (!chip->bus->delay_ns)
        return AFE_ERROR_ARGUMENT;
    for (const pin_step *step = steps; step < steps + count; step++) {
        if (chip->set_pin(chip->bus->context, (afe_isl34341_pin)step->pin, step->high) != 0)
            return AFE_ERROR_BUS;
        afe_isl34341_wait_us(chip, step->delay_us);
    }
    return AFE_OK;
}

afe_status afe_isl34341_local_transfer(const afe_isl34341 *chip, afe_i2c_message message)
{
    if (chip->straps > ISL34341_MAX_STRAPS)
        return AFE_ERROR_ARGUMENT;
    message.address = (uint8_t)AFE_ISL34341_ADDRESS(chip->straps);
    return afe_i2c_transfer(chip->bus, &message);
}

afe_status afe_isl34341_reset(const afe_isl34341 *chip)
{
    static const pin_step steps[] = {{AFE_ISL34341_RSTB, false, RESET_PULSE_US},
                                     {AFE_ISL34341_RSTB, true, LOCK_US}};

    const afe_status status = run_sequence(chip, steps, sizeof steps / sizeof steps[0]);
    return status == AFE_OK ? afe_isl34341_local_transfer(chip, (afe_i2c_message){0}) : status;
}

afe_status afe_isl34341_power_up(const afe_isl34341 *chip)
{
    static const pin_step steps[] = {
        {AFE_ISL34341_RSTB, false, 0},
        {AFE_ISL34341_CLOCK, false, 0},
        {AFE_ISL34341_SUPPLY_3V3, true, SUPPLY_RISE_US},
        {AFE_ISL34341_SUPPLY_1V8, true, SUPPLY_SETTLE_US},
        {AFE_ISL34341_CLOCK, true, 0},
    };

    const afe_status status = run_sequence(chip, steps, sizeof steps / sizeof steps[0]);
    return status == AFE_OK ? afe_isl34341_reset(chip) : status;
}

afe_status afe_isl34341_power_down(const afe_isl34341 *chip)
{
    static const pin_step steps[] = {
        {AFE_ISL34341_RSTB, false, 0},
        {AFE_ISL34341_CLOCK, false, 0},
        {AFE_ISL34341_SUPPLY_1V8, false, SUPPLY_RISE_US},
        {AFE_ISL34341_SUPPLY_3V3, false, 0},
    };
    return run_sequence(chip, steps, sizeof steps / sizeof steps[0]);
}

afe_status afe_isl34341_wait_for_status(const afe_isl34341 *chip, uint16_t timeout_ms)
{
    if (!chip->get_status || !chip->bus->delay_ns)
        return AFE_ERROR_UNSUPPORTED;

    /* Polls every microsecond: a serializer's STATUS is high for only 2 us at 40 MHz. */
    for (uint32_t waited_us = 0;; waited_us++) {
        bool high = false;
        if (chip->get_status(chip->bus->context, &high) != 0)
            return AFE_ERROR_BUS;
        if (high)
            return AFE_OK;
        if (waited_us >= timeout_ms * UINT32_C(1000))
            return AFE_ERROR_TIMEOUT;
        chip->bus->delay_ns(chip->bus->context, 1000);
    }
}

afe_status afe_isl34341_write_register(const afe_isl34341 *chip, uint8_t address, uint8_t value)
{
    const uint8_t bytes[] = {address, value};
    return afe_isl34341_local_transfer(chip, (afe_i2c_message){.write = bytes, .write_count = 2});
}

afe_status afe_isl34341_read_register(const afe_isl34341 *chip, uint8_t address, uint8_t *value)
{
    afe_i2c_message message = {.write = &address, .write_count = 1, .read_count = 1};

    message.read = value;
    return afe_isl34341_local_transfer(chip, message);
}

afe_status afe_isl34341_find_field(const afe_isl34341 *chip, afe_isl34341_field field,
                                   isl34341_bits *bits)
{
    if (!chip->map || (unsigned)field >= AFE_ISL34341_MAP_SIZE ||
        chip->map->fields[field].mask == 0)
        return AFE_ERROR_UNSUPPORTED;
    bits->address = chip->map->fields[field].address;
    bits->mask = chip->map->fields[field].mask;
    for (bits->shift = 0; !((unsigned)bits->mask >> bits->shift & 1U);)
        bits->shift++;
    return AFE_OK;
}

afe_status afe_isl34341_set(const afe_isl34341 *chip, afe_isl34341_field field, uint8_t value)
{
    isl34341_bits bits;
    uint8_t word = 0;

    afe_status status = afe_isl34341_find_field(chip, field, &bits);
    if (status != AFE_OK)
        return status;
    if (!isl34341_fits(bits, value))
        return AFE_ERROR_RANGE;
    if (bits.mask != UINT8_MAX)
        status = afe_isl34341_read_register(chip, bits.address, &word);
    return status == AFE_OK
               ? afe_isl34341_write_register(chip, bits.address, isl34341_insert(bits, word, value))
               : status;
}

afe_status afe_isl34341_get(const afe_isl34341 *chip, afe_isl34341_field field, uint8_t *value)
{
    isl34341_bits bits;
    uint8_t word = 0;

    afe_status status = afe_isl34341_find_field(chip, field, &bits);
    if (status == AFE_OK)
        status = afe_isl34341_read_register(chip, bits.address, &word);
    if (status == AFE_OK)
        *value = isl34341_extract(bits, word);
    return status;
}
