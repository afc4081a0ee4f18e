#include "catalog/offline_device.h"

#include "driver/driver.h"

/* Keeps the frame in `context`, if there is one. */
static int keep_frame(void *context, uint16_t frame, uint16_t *reply)
{
    if (context)
        *(uint16_t *)context = frame;
    if (reply)
        *reply = 0;
    return 0;
}

static int ignore_line(void *context, afe_line line, afe_level level)
{
    (void)context;
    (void)line;
    (void)level;
    return 0;
}

static void ignore_delay(void *context, uint16_t duration_ns)
{
    (void)context;
    (void)duration_ns;
}

static const afe_bus unconnected_bus = {
    .set_line = ignore_line, .delay_ns = ignore_delay, .transfer = keep_frame};

afe_device afe_offline_device(const afe_driver *driver)
{
    afe_device device;

    (void)afe_init(&device, driver, &unconnected_bus);
    return device;
}

uint16_t afe_frame_for(const afe_driver *driver, uint8_t address, uint16_t word)
{
    uint16_t frame = 0;
    afe_bus bus = unconnected_bus;
    afe_device device = afe_offline_device(driver);

    bus.context = &frame;
    device.bus = &bus;
    (void)afe_write_register(&device, address, word);
    return frame;
}

uint16_t afe_written_word(const afe_device *device, unsigned slot)
{
    return afe_shadow_word(device, slot);
}
