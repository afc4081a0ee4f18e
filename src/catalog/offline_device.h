/* Asks a driver what it would do, with no chip on its bus. */
#ifndef AFEKIT_CATALOG_OFFLINE_DEVICE_H
#define AFEKIT_CATALOG_OFFLINE_DEVICE_H

#include <afekit/device.h>

/* A device after afe_init(), whose writes go nowhere. */
afe_device afe_offline_device(const afe_driver *driver);

/* The 16 bits that the driver hands to hardware SPI for this write. */
uint16_t afe_frame_for(const afe_driver *driver, uint8_t address, uint16_t word);

#endif
