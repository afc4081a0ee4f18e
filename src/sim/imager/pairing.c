#include "sim/imager/pairing.h"

#include "catalog/offline_device.h"

bool afe_pairing_program(const afe_chip *chip, const afe_sensor_type *sensor,
                         const afe_config *request, afe_device *device, afe_error *error)
{
    if (chip->family->adapt)
        chip->family->adapt(device, sensor->part);
    return afe_config_program(request, chip, device, error);
}

static bool can_convert(const afe_chip *chip, unsigned channel_count)
{
    afe_device device = afe_offline_device(chip->driver);
    const afe_setting channels = {AFE_OPTION_CHANNELS, (1 << channel_count) - 1};

    return channel_count == 1 || afe_configure(&device, &channels, 1) == AFE_OK;
}

static bool fits(const afe_chip *chip, const afe_sensor_type *sensor, const afe_config *request,
                 afe_error *error)
{
    const afe_sensor_class *kind = sensor->part->sensor;
    afe_device device = afe_offline_device(chip->driver);
    afe_format format;

    if (!afe_pairing_program(chip, sensor, request, &device, error))
        return false;
    if (afe_get_format(&device, &format) != AFE_OK)
        return afe_fail(error,
                        "the registers put the %s in no defined mode; 'afekit regs' says why",
                        chip->part->name);
    if (format.channel_count != kind->outputs)
        return afe_fail(error, "the %s cannot take the %s: it has %u output%s, and %s",
                        chip->part->name, sensor->part->name, kind->outputs,
                        kind->outputs == 1 ? "" : "s",
                        can_convert(chip, kind->outputs) ? "the chip is set to another count"
                                                         : "the chip has no such mode");

    const char *mismatch = chip->family->mismatch(&device, kind);
    if (mismatch)
        return afe_fail(error, "the %s cannot take the %s: %s", chip->part->name,
                        sensor->part->name, mismatch);
    return true;
}

const afe_sensor_type *afe_pairing_choose(const afe_chip *chip, const afe_sensor_type *wanted,
                                          const afe_config *request, afe_error *error)
{
    const afe_sensor_type *first = wanted ? wanted : afe_find_sensor(chip->usual_sensor, error);
    afe_error ignored;

    if (fits(chip, first, request, error))
        return first;
    for (size_t i = 0; !wanted && i < afe_sensor_type_count; i++) {
        if (fits(chip, &afe_sensor_types[i], request, &ignored))
            return &afe_sensor_types[i];
    }
    return NULL;
}
