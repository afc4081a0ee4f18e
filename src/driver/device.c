/* Register access, and the driver's shadow copy of the registers. */
#include "driver.h"

/* Above any chip's supply, and low enough to keep calibration's arithmetic within 32 bits. */
#define MAX_FULL_SCALE_MV 8000

afe_status afe_init(afe_device *device, const afe_driver *driver, const afe_bus *bus)
{
    if (!device || !driver || !bus)
        return AFE_ERROR_ARGUMENT;
    *device = (afe_device){.driver = driver, .bus = bus};

    afe_status status = driver->open(device);
    for (unsigned slot = 0; status == AFE_OK && slot < driver->register_count; slot++)
        status =
            driver->write(device, driver->registers[slot].address, driver->registers[slot].initial);
    return status;
}

afe_status afe_write_register(afe_device *device, uint8_t address, uint16_t word)
{
    if (address > device->driver->top_address)
        return AFE_ERROR_ARGUMENT;
    if (word > device->driver->max_word)
        return AFE_ERROR_RANGE;
    return device->driver->write(device, address, word);
}

afe_status afe_set_full_scale(afe_device *device, uint16_t full_scale_mv)
{
    if (full_scale_mv > MAX_FULL_SCALE_MV)
        return AFE_ERROR_RANGE;
    device->full_scale_mv = full_scale_mv;
    return AFE_OK;
}

afe_status afe_read_register(const afe_device *device, uint8_t address, uint16_t *word)
{
    if (address > device->driver->top_address)
        return AFE_ERROR_ARGUMENT;
    if (!device->driver->read)
        return AFE_ERROR_UNSUPPORTED;
    return device->driver->read(device->bus, address, word);
}

afe_status afe_verify(const afe_device *device)
{
    const afe_driver *driver = device->driver;

    for (unsigned slot = 0; slot < driver->register_count; slot++) {
        uint16_t word = 0;
        const afe_status status = afe_read_register(device, driver->registers[slot].address, &word);
        if (status != AFE_OK)
            return status;
        if (word != afe_shadow_word(device, slot))
            return AFE_ERROR_READBACK;
    }
    return AFE_OK;
}
