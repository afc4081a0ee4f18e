/* Converts options to register bits, and back. */
#include "driver.h"

static const afe_field *find_field(const afe_driver *driver, afe_option option)
{
    for (const afe_field *field = driver->fields; field->mask != 0; field++) {
        if (field->option == option)
            return field;
    }
    return NULL;
}

static unsigned lowest_bit(const afe_field *field)
{
    return field->mask & (0U - field->mask);
}

static afe_status encode(afe_device *staged, const afe_setting *setting)
{
    const afe_status status = staged->driver->encode(staged, setting->option, setting->value);
    const afe_field *field = find_field(staged->driver, setting->option);
    if (status != AFE_ERROR_UNSUPPORTED || !field)
        return status;

    int32_t value = field->base;
    for (unsigned bits = 0; bits <= field->mask; bits += lowest_bit(field), value += field->step) {
        if (value == setting->value) {
            afe_replace_bits(&afe_shadow(staged)[field->slot], field->mask, bits);
            return AFE_OK;
        }
    }
    return AFE_ERROR_RANGE;
}

afe_status afe_configure(afe_device *device, const afe_setting *settings, size_t count)
{
    afe_device staged = *device;
    afe_format format;

    for (; count > 0; count--, settings++) {
        const afe_status status = encode(&staged, settings);
        if (status != AFE_OK)
            return status;
    }

    afe_status status = afe_get_format(&staged, &format);
    for (unsigned slot = 0; status == AFE_OK && slot < AFE_SHADOW_SLOTS; slot++) {
        if (afe_shadow_word(&staged, slot) != afe_shadow_word(device, slot))
            status = device->driver->write(device, device->driver->registers[slot].address,
                                           afe_shadow_word(&staged, slot));
    }
    if (status == AFE_OK) {
        device->two_inputs = staged.two_inputs;
        device->bits = staged.bits;
    }
    return status;
}

afe_status afe_get_option(const afe_device *device, afe_option option, int32_t *value)
{
    const afe_status status = device->driver->decode(device, option, value);
    const afe_field *field = find_field(device->driver, option);
    if (status != AFE_ERROR_UNSUPPORTED || !field)
        return status;

    const unsigned code = (afe_shadow_word(device, field->slot) & field->mask) / lowest_bit(field);
    *value = field->base + (int32_t)field->step * (int32_t)code;
    return AFE_OK;
}

afe_status afe_get_format(const afe_device *device, afe_format *format)
{
    const afe_driver *driver = device->driver;

    *format = driver->usual_format;
    const afe_status status =
        driver->refine_format ? driver->refine_format(device, format) : AFE_OK;
    if (device->full_scale_mv != 0)
        format->full_scale_mv = device->full_scale_mv;
    return status;
}
