/* Which sensor goes with which mode of a chip. */
#ifndef AFEKIT_SIM_PAIRING_H
#define AFEKIT_SIM_PAIRING_H

#include "sim/config.h"

/* Puts the chip in its usual mode for the sensor, if there is one, then applies the config. */
bool afe_pairing_program(const afe_part_info *chip, const afe_part_info *sensor,
                         const afe_config *config, afe_device *device, afe_error *error);

/*
 * The sensor for a board: `wanted`, or if that is NULL one that fits the requested mode.
 * NULL, with the reason, if the two cannot work together.
 */
const afe_part_info *afe_pairing_choose(const afe_part_info *chip, const afe_part_info *wanted,
                                        const afe_config *config, afe_error *error);

#endif
