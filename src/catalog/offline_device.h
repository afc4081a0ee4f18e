/* Asks a driver what it would do, with no chip on its bus. */
#ifndef AFEKIT_CATALOG_OFFLINE_DEVICE_H
#define AFEKIT_CATALOG_OFFLINE_DEVICE_H

#include <afekit/device.h>

/* A device after afe_init(), whose writes go nowhere. */
afe_device afe_offline_device(const afe_driver *driver);

/* The 16 bits that the driver hands to hardware SPI for this write. */
uint16_t afe_frame_for(const afe_driver *driver, uint8_t address, uint16_t word);

static inline int32_t afe_option_or(const afe_device *device, afe_option option, int32_t otherwise)
{
    int32_t value = 0;
    return afe_get_option(device, option, &value) == AFE_OK ? value : otherwise;
}

/* The word that the driver last wrote to the register in this slot. */
uint16_t afe_written_word(const afe_device *device, unsigned slot);

#endif
