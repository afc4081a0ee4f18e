#include "rig/pairing.h"

#include "rig/keys.h"

bool afe_pairing_program(const afe_chip *chip, const afe_sensor_type *sensor,
                         const afe_request *request, afe_device *device, afe_error *error)
{
    if (chip->family->adapt(device, sensor->part->sensor) != AFE_OK)
        return afe_fail(error, "the %s has no mode for the %s", chip->part->name,
                        sensor->part->name);
    return afe_request_program(request, chip, device, error);
}

static bool fits(const afe_chip *chip, const afe_sensor_type *sensor, const afe_request *request,
                 afe_error *error)
{
    const afe_sensor_class *kind = sensor->part->sensor;
    afe_device device = afe_dry_device(chip->driver);
    afe_format format;

    if (!afe_pairing_program(chip, sensor, request, &device, error))
        return false;
    if (afe_get_format(&device, &format) != AFE_OK)
        return afe_fail(error,
                        "the registers put the %s in no defined mode; 'afekit regs' says why",
                        chip->part->name);
    if (format.channel_count != kind->outputs)
        return afe_fail(error, "the %s has %u output%s, but the %s is set to convert %u",
                        sensor->part->name, kind->outputs, kind->outputs == 1 ? "" : "s",
                        chip->part->name, format.channel_count);
    if (afe_option_or(&device, AFE_OPTION_CDS, 0) && !kind->has_reference)
        return afe_fail(error, "the %s has no reference level, which the %s needs for CDS",
                        sensor->part->name, chip->part->name);
    return true;
}

const afe_sensor_type *afe_pairing_choose(const afe_chip *chip, const afe_sensor_type *wanted,
                                          const afe_request *request, afe_error *error)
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
