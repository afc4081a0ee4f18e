/* A generic 2-kbit I2C EEPROM, for the far bus of a link. Its figures are the usual 24C02's. */
#ifndef AFEKIT_MODEL_I2C_EEPROM_H
#define AFEKIT_MODEL_I2C_EEPROM_H

#include <afekit/model.h>

#define AFE_EEPROM_ADDRESS 0x50U

extern const afe_part afe_eeprom_part;

#endif
