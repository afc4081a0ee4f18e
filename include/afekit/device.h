/*
 * One set of verbs for every front end.
 *
 *     static const afe_setting mode[] = {
 *         {AFE_OPTION_CHANNELS, AFE_USE_GREEN},
 *         {AFE_OPTION_RANGE_MV, 2000},
 *     };
 *     afe_device afe;
 *     afe_init(&afe, &afe_ad9826, &bus);
 *     afe_configure(&afe, mode, 2);
 *     afe_set_gain(&afe, AFE_GREEN, 2500, NULL);
 *
 * The driver programs the chip. The pixel clocks and the data bus are the board's business:
 * see unpack.h. No call allocates, uses floating point or waits on the chip.
 */
#ifndef AFEKIT_DEVICE_H
#define AFEKIT_DEVICE_H

#include <afekit/bus.h>
#include <afekit/options.h>
#include <afekit/status.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define AFE_MAX_REGISTERS 8

/* Each chip's header declares its driver. */
typedef struct afe_driver afe_driver;

/* Owned by the caller, filled by afe_init(). Read it freely; change it through calls alone. */
typedef struct afe_device {
    const afe_driver *driver;
    const afe_bus *bus;
    uint16_t full_scale_mv; /* as given to afe_set_full_scale() */
    bool two_inputs;        /* AFE_ROTATE_TWO_INPUTS, which no register bit shows */
    uint8_t bits;           /* AFE_OPTION_BITS, on a converter that has that option */
    /*
     * The words last written, in order of address. On a chip whose addresses run from 0 without a
     * gap, the index is the address. A chip with more than eight goes on in `more_registers`.
     */
    uint16_t registers[AFE_MAX_REGISTERS];
    uint16_t more_registers[8];
    uint16_t reserved[4];
} afe_device;

/*
 * Writes the power-on value to every register, because the host may have restarted while the
 * chip kept its supply. `bus` must outlive the device.
 */
afe_status afe_init(afe_device *device, const afe_driver *driver, const afe_bus *bus);

/*
 * Applies the settings together, writing only the registers that change. If the chip lacks one
 * of them, or their combination, nothing is written.
 */
afe_status afe_configure(afe_device *device, const afe_setting *settings, size_t count);
afe_status afe_get_option(const afe_device *device, afe_option option, int32_t *value);

/*
 * Set the nearest step, and store it in `actual` unless that is NULL. A value beyond the chip's
 * first or last step is AFE_ERROR_RANGE. A gain of 2.5 V/V is 2500.
 */
afe_status afe_set_gain(afe_device *device, afe_channel channel, int32_t gain_milli,
                        int32_t *actual_milli);
afe_status afe_set_offset(afe_device *device, afe_channel channel, int32_t offset_uv,
                          int32_t *actual_uv);

afe_status afe_get_gain(const afe_device *device, afe_channel channel, int32_t *gain_milli);
afe_status afe_get_offset(const afe_device *device, afe_channel channel, int32_t *offset_uv);

/*
 * Tells the driver the input that gives full scale at a gain of 1, where a supply or an external
 * reference makes it differ from the chip's header. Calibration relies on it. 0 takes it back.
 */
afe_status afe_set_full_scale(afe_device *device, uint16_t full_scale_mv);

/* Writes any word that fits the register, legal or not. `address` is the datasheet's. */
afe_status afe_write_register(afe_device *device, uint8_t address, uint16_t word);

/* Reads from the chip itself: AFE_ERROR_UNSUPPORTED on one that is write-only. */
afe_status afe_read_register(const afe_device *device, uint8_t address, uint16_t *word);

/* Reads every register back: AFE_ERROR_READBACK if one differs from what was written. */
afe_status afe_verify(const afe_device *device);

#ifdef __cplusplus
}
#endif
#endif
