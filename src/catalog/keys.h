/* Settings as a user writes them: a name for each of a driver's options, and its values. */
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
    const afe_choice *choices; /* of the whole family; NULL for a whole number from -1 to 255 */
    const afe_setting *mode;   /* the mode that the option needs, if it needs one */
} afe_key;

/* clang-format off */
#define AFE_CHOICES(...) ((const afe_choice[]){__VA_ARGS__, {NULL, 0}})
#define AFE_OFF_ON AFE_CHOICES({"off", 0}, {"on", 1})

/* Keys that mean the same on every chip that has them. */
#define AFE_KEY_CHANNELS {"channels", AFE_OPTION_CHANNELS, .choices = AFE_CHOICES( \
    {"r", 1}, {"g", 2}, {"b", 4}, {"rg", 3}, {"rb", 5}, {"gb", 6}, {"rgb", 7}, \
    {"1", 1}, {"2", 3}, {"3", 7})}
#define AFE_KEY_SAMPLING \
    {"sampling", AFE_OPTION_CDS, .choices = AFE_CHOICES({"sha", 0}, {"cds", 1})}
#define AFE_KEY_REFERENCE {"reference", AFE_OPTION_EXTERNAL_REFERENCE, \
    .choices = AFE_CHOICES({"internal", 0}, {"external", 1})}
#define AFE_KEY_POWER_DOWN {"power_down", AFE_OPTION_POWER_DOWN, .choices = AFE_OFF_ON}
/* clang-format on */

bool afe_key_exists(const afe_key *key, const afe_driver *driver);

/* Lists the values that this chip takes, as in "2V, 3V". */
void afe_key_list_choices(const afe_key *key, const afe_driver *driver, char *text, size_t size);

bool afe_key_parse(const afe_key *key, const afe_driver *driver, const char *text,
                   afe_setting *setting, afe_error *error);

/* "1 to 6", or "-300mV to 300mV", in the device's present mode. */
void afe_level_range(const afe_device *device, bool of_gain, char *text, size_t size);

#endif
