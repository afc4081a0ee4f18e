#include "rig/keys.h"

#include "base/names.h"
#include "base/quantity.h"

#include <stdio.h>
#include <string.h>

#define CHOICES(...) ((const afe_choice[]){__VA_ARGS__, {NULL, 0}})
#define OFF_ON CHOICES({"off", 0}, {"on", 1})

const afe_key afe_keys[] = {
    {"channels", AFE_OPTION_CHANNELS, NULL,
     CHOICES({"r", 1}, {"g", 2}, {"b", 4}, {"rg", 3}, {"rb", 5}, {"gb", 6}, {"rgb", 7}, {"1", 1},
             {"2", 3}, {"3", 7})},
    {"order", AFE_OPTION_BLUE_FIRST, NULL, CHOICES({"rgb", 0}, {"bgr", 1})},
    {"sampling", AFE_OPTION_CDS, NULL, CHOICES({"sha", 0}, {"cds", 1})},
    {"range", AFE_OPTION_RANGE_MV, "V", CHOICES({"2V", 2000}, {"3V", 3000}, {"4V", 4000})},
    {"clamp", AFE_OPTION_CLAMP_MV, "V", CHOICES({"3V", 3000}, {"4V", 4000})},
    {"bits", AFE_OPTION_OUTPUT_BITS, "", CHOICES({"8", 8}, {"16", 16})},
    {"reference", AFE_OPTION_EXTERNAL_REFERENCE, NULL, CHOICES({"internal", 0}, {"external", 1})},
    {"power_down", AFE_OPTION_POWER_DOWN, NULL, OFF_ON},
};
const size_t afe_key_count = sizeof afe_keys / sizeof afe_keys[0];

/* Keeps the frame in `context`, if there is one. */
static int overhear(void *context, uint16_t frame, uint16_t *reply)
{
    if (context)
        *(uint16_t *)context = frame;
    if (reply)
        *reply = 0;
    return 0;
}

afe_device afe_dry_device(const afe_driver *driver)
{
    static const afe_bus nowhere = {.transfer = overhear};
    afe_device device;

    (void)afe_init(&device, driver, &nowhere);
    return device;
}

uint16_t afe_frame_for(const afe_driver *driver, uint8_t address, uint16_t word)
{
    uint16_t frame = 0;
    const afe_bus bus = {.context = &frame, .transfer = overhear};
    afe_device device = afe_dry_device(driver);

    device.bus = &bus;
    (void)afe_write_register(&device, address, word);
    return frame;
}

bool afe_key_exists(const afe_key *key, const afe_driver *driver)
{
    const afe_device device = afe_dry_device(driver);
    int32_t value = 0;

    return afe_get_option(&device, key->option, &value) != AFE_ERROR_UNSUPPORTED;
}

static bool is_offered(const afe_key *key, const afe_choice *choice, const afe_driver *driver)
{
    afe_device device = afe_dry_device(driver);

    return afe_configure(&device, &(afe_setting){key->option, choice->value}, 1) != AFE_ERROR_RANGE;
}

void afe_key_list_choices(const afe_key *key, const afe_driver *driver, char *text, size_t size)
{
    text[0] = '\0';
    for (const afe_choice *choice = key->choices; choice->text; choice++) {
        const size_t used = strlen(text);
        if (is_offered(key, choice, driver))
            snprintf(text + used, size - used, "%s%s", used ? ", " : "", choice->text);
    }
}

static bool means(const afe_key *key, const afe_choice *choice, const char *text)
{
    afe_error ignored;
    double given = 0;
    double offered = 0;

    if (!key->unit)
        return afe_names_equal(text, choice->text);
    return afe_parse_quantity(text, key->unit, &given, &ignored) &&
           afe_parse_quantity(choice->text, key->unit, &offered, &ignored) && given == offered;
}

bool afe_key_parse(const afe_key *key, const afe_driver *driver, const char *text,
                   afe_setting *setting, afe_error *error)
{
    char offered[160];

    for (const afe_choice *choice = key->choices; choice->text; choice++) {
        if (means(key, choice, text) && is_offered(key, choice, driver)) {
            *setting = (afe_setting){key->option, choice->value};
            return true;
        }
    }
    afe_key_list_choices(key, driver, offered, sizeof offered);
    return afe_fail(error, "choose from %s", offered);
}
