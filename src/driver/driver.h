/*
 * What a chip's driver supplies to the calls in device.h, unpack.h and calibrate.h.
 *
 * A register has an address, which is the datasheet's, and a slot, which is its place in the
 * driver's table of registers and in the shadow. Fields and step tables name slots.
 */
#ifndef AFEKIT_DRIVER_DRIVER_H
#define AFEKIT_DRIVER_DRIVER_H

#include <afekit/device.h>
#include <afekit/unpack.h>

/*
 * The shadow, the driver's copy of the registers, is afe_device's `registers` and `more_registers`
 * together.
 */
enum { AFE_SHADOW_SLOTS = 16 };

typedef struct afe_driver_register {
    uint8_t address;
    uint8_t initial; /* what afe_init() writes */
} afe_driver_register;

/* An option held in adjacent bits of one register, where value = base + step * code. */
typedef struct afe_field {
    uint8_t option;
    uint8_t slot;
    uint16_t mask;
    int16_t base;
    int16_t step;
} afe_field;

/* The steps of a gain or an offset, numbered from the lowest value up. */
typedef struct afe_step_table {
    int32_t (*value)(const afe_device *device, uint16_t step); /* in thousandths, or microvolts */
    uint16_t (*word_of)(uint16_t step);
    uint16_t (*step_of)(uint16_t word);
    uint16_t top_step;
    uint8_t red_slot;
    uint8_t slot_stride;      /* from one channel's register to the next */
    uint8_t kept_bits;        /* those bits of the register that hold other settings */
    uint8_t bottom_tolerance; /* a value up to this far under step 0 still selects step 0 */
} afe_step_table;

/* A program that links the shared library has this struct's size built in, so it must not grow. */
struct afe_driver {
    /* Readies the bus and the chip for afe_init(). */
    afe_status (*open)(afe_device *device);
    /*
     * Sends the word, and updates the shadow to what the chip now holds. If the chip's addresses
     * have gaps, `write` and `read` refuse an unused one with AFE_ERROR_ARGUMENT.
     */
    afe_status (*write)(afe_device *device, uint8_t address, uint16_t word);
    /* NULL for a chip that is write-only. */
    afe_status (*read)(const afe_bus *bus, uint8_t address, uint16_t *word);

    /* Options that no field describes. AFE_ERROR_UNSUPPORTED passes an option on to `fields`. */
    afe_status (*encode)(afe_device *staged, afe_option option, int32_t value);
    afe_status (*decode)(const afe_device *device, afe_option option, int32_t *value);

    /* Adapts `usual_format` to the present mode, and fails if that is undefined. May be NULL. */
    afe_status (*refine_format)(const afe_device *device, afe_format *format);

    const afe_step_table *gain; /* both are NULL on a chip that has neither */
    const afe_step_table *offset;
    const afe_field *fields;              /* ends with a row whose mask is 0 */
    const afe_driver_register *registers; /* by slot; a command, such as reset, has no slot */
    afe_format usual_format;
    uint16_t max_word;

    uint8_t register_count; /* at most AFE_SHADOW_SLOTS */
    uint8_t top_address;
    uint8_t channel_count;
    bool has_black_loop; /* the chip holds black at AFE_OPTION_BLACK_CODE by itself */

    const void *extension; /* for members added later, since the struct cannot grow */
};

_Static_assert(offsetof(afe_device, reserved) - offsetof(afe_device, registers) ==
                   AFE_SHADOW_SLOTS * sizeof(uint16_t),
               "the two halves of the shadow must be adjacent");

/* The words last written, by slot. */
static inline uint16_t *afe_shadow(afe_device *device)
{
    return (uint16_t *)(void *)((char *)device + offsetof(afe_device, registers));
}

static inline uint16_t afe_shadow_word(const afe_device *device, unsigned slot)
{
    const void *shadow = (const char *)device + offsetof(afe_device, registers);
    return ((const uint16_t *)shadow)[slot];
}

/* The slot of the register at this address, or a negative number if there is none. */
static inline int afe_slot_of(const afe_driver *driver, uint8_t address)
{
    int slot = driver->register_count;

    while (--slot >= 0 && driver->registers[slot].address != address)
        ;
    return slot;
}

static inline bool afe_has_gain_and_offset(const afe_driver *driver)
{
    return driver->gain != NULL;
}

/* The step nearest to `value`, which may lie beyond either end. */
uint16_t afe_steps_nearest(const afe_device *device, const afe_step_table *table, int32_t value);

afe_status afe_steps_write(afe_device *device, const afe_step_table *table, afe_channel channel,
                           uint16_t step);

/* For a table whose register words are its step numbers. */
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
