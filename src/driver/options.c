/* Options to register bits and back. */
#include "driver.h"

static const afe_field *find_field(const afe_driver *driver, afe_option option)
{
    for (uint8_t i = 0; i < driver->field_count; i++) {
        if (driver->fields[i].option == option)
            return &driver->fields[i];
    }
    return NULL;
}

static int32_t field_value(const afe_field *field, unsigned code)
{
    return field->base + (int32_t)field->step * (int32_t)code;
}

static afe_status encode(afe_device *staged, afe_setting setting)
{
    const afe_status status = staged->driver->encode(staged->registers, setting);
    const afe_field *field = find_field(staged->driver, setting.option);
    if (status != AFE_ERROR_UNSUPPORTED || !field)
        return status;

    for (unsigned code = 0; code <= field->mask; code++) {
        if (field_value(field, code) != setting.value)
            continue;
        uint16_t *word = &staged->registers[field->address];
        *word =
            (uint16_t)((*word & ~((unsigned)field->mask << field->shift)) | code << field->shift);
        return AFE_OK;
    }
    return AFE_ERROR_RANGE;
}

afe_status afe_configure(afe_device *device, const afe_setting *settings, size_t count)
{
    afe_device staged = *device;
    afe_format format;
    afe_status status = AFE_OK;

    for (size_t i = 0; status == AFE_OK && i < count; i++)
        status = encode(&staged, settings[i]);
    if (status == AFE_OK)
        status = device->driver->format(&staged, &format);

    for (uint8_t address = 0; status == AFE_OK && address < AFE_MAX_REGISTERS; address++) {
        if (staged.registers[address] != device->registers[address])
            status = afe_write_register(device, address, staged.registers[address]);
    }
    return status;
}

afe_status afe_get_option(const afe_device *device, afe_option option, int32_t *value)
{
    const afe_status status = device->driver->decode(device->registers, option, value);
    const afe_field *field = find_field(device->driver, option);
    if (status != AFE_ERROR_UNSUPPORTED || !field)
        return status;

    *value = field_value(field,
                         (unsigned)device->registers[field->address] >> field->shift & field->mask);
    return AFE_OK;
}

int32_t afe_option_value(const afe_device *device, afe_option option)
{
    int32_t value = 0;
    (void)afe_get_option(device, option, &value);
    return value;
}
