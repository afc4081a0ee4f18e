/* The names that --set gives to the driver's options, and the values that a chip takes for them. */
#ifndef AFEKIT_RIG_KEYS_H
#define AFEKIT_RIG_KEYS_H

#include "base/error.h"

#include <afekit/device.h>

typedef struct afe_choice {
    const char *text;
    int32_t value;
} afe_choice;

typedef struct afe_key {
    const char *name;
    afe_option option;
    const char *unit;          /* if the choices are quantities, which may be written otherwise */
    const afe_choice *choices; /* of all chips together, up to one with no text */
} afe_key;

extern const afe_key afe_keys[];
extern const size_t afe_key_count;

/* A device at its power-on values whose writes go nowhere, for asking a driver what it takes. */
afe_device afe_dry_device(const afe_driver *driver);

/* The 16 bits that the driver hands to hardware SPI for this write. */
uint16_t afe_frame_for(const afe_driver *driver, uint8_t address, uint16_t word);

bool afe_key_exists(const afe_key *key, const afe_driver *driver);

/* "2V, 3V" */
void afe_key_list_choices(const afe_key *key, const afe_driver *driver, char *text, size_t size);

bool afe_key_parse(const afe_key *key, const afe_driver *driver, const char *text,
                   afe_setting *setting, afe_error *error);

#endif
