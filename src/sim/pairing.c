#include "sim/pairing.h"

#include "catalog/offline_device.h"

bool afe_pairing_program(const afe_part_info *chip, const afe_part_info *sensor,
                         const afe_config *config, afe_device *device, afe_error *error)
{
    if (sensor && chip->family->adapt)
        chip->family->adapt(device, sensor->part);
    return afe_config_program(config, chip, device, error);
}

static bool can_convert(const afe_part_info *chip, unsigned channel_count)
{
    afe_device device = afe_offline_device(chip->driver);
    const afe_setting channels = {AFE_OPTION_CHANNELS, (1 << channel_count) - 1};

    return channel_count == 1 || afe_configure(&device, &channels, 1) == AFE_OK;
}

static bool fits(const afe_part_info *chip, const afe_part_info *sensor, const afe_config *config,
                 afe_error *error)
{
    const afe_sensor_class *kind = sensor->part->sensor;
    afe_device device = afe_offline_device(chip->driver);
    afe_format format;

    if (!afe_pairing_program(chip, sensor, config, &device, error))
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

const afe_part_info *afe_pairing_choose(const afe_part_info *chip, const afe_part_info *wanted,
                                        const afe_config *config, afe_error *error)
{
    const afe_part_info *first =
        wanted ? wanted : afe_catalog_find(AFE_SENSORS, chip->usual_sensor, error);
    afe_error ignored;

    if (fits(chip, first, config, error))
        return first;
    AFE_FOR_EACH_PART (sensor, AFE_SENSORS) {
        if (!wanted && fits(chip, sensor, config, &ignored))
            return sensor;
    }
    return NULL;
}
