/* Gain and offset in physical units. */
#include "driver.h"

static uint8_t address_of(const afe_ladder *ladder, afe_channel channel)
{
    return (uint8_t)(ladder->red_address + (unsigned)channel * ladder->address_stride);
}

static afe_status check(const afe_device *device, const afe_ladder *ladder, afe_channel channel)
{
    if (!ladder)
        return AFE_ERROR_UNSUPPORTED;
    return (unsigned)channel < device->driver->channel_count ? AFE_OK : AFE_ERROR_ARGUMENT;
}

uint16_t afe_ladder_nearest(const afe_device *device, const afe_ladder *ladder, int32_t value)
{
    uint16_t low = 0;
    uint16_t high = ladder->top_rung;

    while (low < high) {
        const uint16_t middle = (uint16_t)((low + high) / 2U);
        const uint16_t above = (uint16_t)(middle + 1U);
        if (value > (ladder->value(device, middle) + ladder->value(device, above)) / 2)
            low = above;
        else
            high = middle;
    }
    return low;
}

afe_status afe_ladder_write(afe_device *device, const afe_ladder *ladder, afe_channel channel,
                            uint16_t rung)
{
    return afe_write_register(device, address_of(ladder, channel), ladder->word_of(rung));
}

static afe_status get(const afe_device *device, const afe_ladder *ladder, afe_channel channel,
                      int32_t *value)
{
    const afe_status status = check(device, ladder, channel);
    if (status != AFE_OK)
        return status;

    *value = ladder->value(device, ladder->rung_of(device->registers[address_of(ladder, channel)]));
    return AFE_OK;
}

static afe_status set(afe_device *device, const afe_ladder *ladder, afe_channel channel,
                      int32_t value, int32_t *actual)
{
    afe_status status = check(device, ladder, channel);
    if (status != AFE_OK)
        return status;
    if (value < ladder->value(device, 0) - ladder->slack ||
        value > ladder->value(device, ladder->top_rung))
        return AFE_ERROR_RANGE;

    status = afe_ladder_write(device, ladder, channel, afe_ladder_nearest(device, ladder, value));
    if (status != AFE_OK || !actual)
        return status;
    return get(device, ladder, channel, actual);
}

afe_status afe_set_gain(afe_device *device, afe_channel channel, int32_t gain_milli,
                        int32_t *actual_milli)
{
    return set(device, device->driver->gain, channel, gain_milli, actual_milli);
}

afe_status afe_set_offset(afe_device *device, afe_channel channel, int32_t offset_uv,
                          int32_t *actual_uv)
{
    return set(device, device->driver->offset, channel, offset_uv, actual_uv);
}

afe_status afe_get_gain(const afe_device *device, afe_channel channel, int32_t *gain_milli)
{
    return get(device, device->driver->gain, channel, gain_milli);
}

afe_status afe_get_offset(const afe_device *device, afe_channel channel, int32_t *offset_uv)
{
    return get(device, device->driver->offset, channel, offset_uv);
}
