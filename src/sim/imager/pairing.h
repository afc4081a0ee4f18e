/* Which sensor goes with which mode of a chip. */
#ifndef AFEKIT_SIM_IMAGER_PAIRING_H
#define AFEKIT_SIM_IMAGER_PAIRING_H

#include "sim/config.h"

/* Puts the chip in its usual mode for the sensor, then applies the request. */
bool afe_pairing_program(const afe_chip *chip, const afe_sensor_type *sensor,
                         const afe_config *request, afe_device *device, afe_error *error);

/*
 * The sensor for a board: `wanted`, or if that is NULL one that fits the requested mode.
 * NULL, with the reason, if the two cannot work together.
 */
const afe_sensor_type *afe_pairing_choose(const afe_chip *chip, const afe_sensor_type *wanted,
                                          const afe_config *request, afe_error *error);

#endif
