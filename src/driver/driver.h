/* What a chip's driver supplies to the verbs in device.c, unpack.c and calibrate.c. */
#ifndef AFEKIT_DRIVER_DRIVER_H
#define AFEKIT_DRIVER_DRIVER_H

#include <afekit/device.h>
#include <afekit/unpack.h>

/* An option held in adjacent bits of one register, where value = base + step * code. */
typedef struct afe_field {
    uint8_t option;
    uint8_t address;
    uint16_t mask;
    int16_t base;
    int16_t step;
} afe_field;

/* A gain or an offset: steps of rising value, with a register for each channel. */
typedef struct afe_step_table {
    int32_t (*value)(const afe_device *device, uint16_t step);
    uint16_t (*word_of)(uint16_t step);
    uint16_t (*step_of)(uint16_t word);
    uint16_t top_step;
    uint8_t red_address;
    uint8_t address_stride;
    uint8_t kept_bits; /* of a register that it shares */
    bool lowers_code;  /* an offset that is subtracted */
    uint8_t slack;     /* how far under the first step the datasheet's name for it lies */
} afe_step_table;

struct afe_driver {
    /* Readies the bus and the chip for afe_init(). */
    afe_status (*open)(afe_device *device);
    /* Sends the word, and brings the shadow into line with what the chip makes of it. */
    afe_status (*write)(afe_device *device, uint8_t address, uint16_t word);
    /* NULL for a chip that is write-only. */
    afe_status (*read)(const afe_bus *bus, uint8_t address, uint16_t *word);

    /* Options that no field describes. AFE_ERROR_UNSUPPORTED passes an option on to `fields`. */
    afe_status (*encode)(afe_device *staged, afe_option option, int32_t value);
    afe_status (*decode)(const afe_device *device, afe_option option, int32_t *value);

    /* Changes what the present mode changes of `usual_format`. Fails if that mode is undefined. May
     * be NULL. */
    afe_status (*refine_format)(const afe_device *device, afe_format *format);

    const afe_step_table *gain;
    const afe_step_table *offset;
    const afe_field *fields; /* up to one with no mask */
    afe_format usual_format;
    uint8_t initial[AFE_MAX_REGISTERS];
    uint16_t max_word;

    uint8_t register_count;
    uint8_t channel_count;
    bool has_black_loop; /* it has a black-level loop, and AFE_OPTION_BLACK_CODE */

    /* A program that links the shared library has this struct's size built in. More goes here. */
    const void *extension;
};

/* The step nearest to `value`, which may lie beyond either end. */
uint16_t afe_steps_nearest(const afe_device *device, const afe_step_table *table, int32_t value);

afe_status afe_steps_write(afe_device *device, const afe_step_table *table, afe_channel channel,
                           uint16_t step);

/* For a table whose words are its steps. */
uint16_t afe_steps_identity(uint16_t step_or_word);

static inline void afe_replace_bits(uint16_t *word, unsigned mask, unsigned bits)
{
    *word = (uint16_t)((*word & ~mask) | bits);
}

static inline uint8_t afe_count_channels(uint8_t channels)
{
    return (uint8_t)((channels & 1U) + (channels >> 1 & 1U) + (channels >> 2 & 1U));
}

#endif
