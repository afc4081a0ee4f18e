/* The names that --set gives to the driver's options, and the values that a chip takes for them. */
#ifndef AFEKIT_CATALOG_KEYS_H
#define AFEKIT_CATALOG_KEYS_H

#include "base/error.h"
#include "catalog/offline_device.h"

typedef struct afe_choice {
    const char *text;
    int32_t value;
} afe_choice;

typedef struct afe_key {
    const char *name;
    afe_option option;
    const char *unit;          /* if the choices are quantities, which may be written otherwise */
    const afe_choice *choices; /* of all chips, up to one with no text; NULL for a number */
} afe_key;

extern const afe_key afe_keys[];
extern const size_t afe_key_count;

bool afe_key_exists(const afe_key *key, const afe_driver *driver);

/* "2V, 3V" */
void afe_key_list_choices(const afe_key *key, const afe_driver *driver, char *text, size_t size);

bool afe_key_parse(const afe_key *key, const afe_driver *driver, const char *text,
                   afe_setting *setting, afe_error *error);

/* "1 to 6", or "-300mV to 300mV", in the device's present mode. */
void afe_level_range(const afe_device *device, bool of_gain, char *text, size_t size);

#endif
