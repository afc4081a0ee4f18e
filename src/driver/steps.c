/* Gain and offset in physical units. */
#include "driver.h"

static unsigned slot_of(const afe_step_table *table, afe_channel channel)
{
    return table->red_slot + (unsigned)channel * table->slot_stride;
}

static bool has_channel(const afe_device *device, afe_channel channel)
{
    return (unsigned)channel < device->driver->channel_count;
}

uint16_t afe_steps_nearest(const afe_device *device, const afe_step_table *table, int32_t value)
{
    unsigned low = 0;
    unsigned high = table->top_step;

    while (low < high) {
        const unsigned middle = (low + high) / 2;
        if (value - table->value(device, (uint16_t)middle) >
            table->value(device, (uint16_t)(middle + 1)) - value)
            low = middle + 1;
        else
            high = middle;
    }
    return (uint16_t)low;
}

uint16_t afe_steps_identity(uint16_t step_or_word)
{
    return step_or_word;
}

afe_status afe_steps_write(afe_device *device, const afe_step_table *table, afe_channel channel,
                           uint16_t step)
{
    const unsigned slot = slot_of(table, channel);

    return device->driver->write(
        device, device->driver->registers[slot].address,
        (uint16_t)((afe_shadow_word(device, slot) & table->kept_bits) | table->word_of(step)));
}

static afe_status get(const afe_device *device, const afe_step_table *table, afe_channel channel,
                      int32_t *value)
{
    if (!table)
        return AFE_ERROR_UNSUPPORTED;
    if (!has_channel(device, channel))
        return AFE_ERROR_ARGUMENT;

    *value = table->value(device, table->step_of(afe_shadow_word(device, slot_of(table, channel))));
    return AFE_OK;
}

static afe_status set(afe_device *device, const afe_step_table *table, afe_channel channel,
                      int32_t value, int32_t *actual)
{
    if (!table)
        return AFE_ERROR_UNSUPPORTED;
    if (!has_channel(device, channel))
        return AFE_ERROR_ARGUMENT;
    if (value < table->value(device, 0) - table->bottom_tolerance ||
        value > table->value(device, table->top_step))
        return AFE_ERROR_RANGE;

    const afe_status status =
        afe_steps_write(device, table, channel, afe_steps_nearest(device, table, value));
    return status == AFE_OK && actual ? get(device, table, channel, actual) : status;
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
