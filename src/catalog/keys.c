#include "catalog/keys.h"

#include "base/names.h"
#include "base/quantity.h"
#include "driver/driver.h"

#include <stdio.h>
#include <string.h>

/* Every option that is a plain number lies between these. */
enum { LOWEST_NUMBER = -1, HIGHEST_NUMBER = 255 };

bool afe_key_exists(const afe_key *key, const afe_driver *driver)
{
    const afe_device device = afe_offline_device(driver);
    int32_t value = 0;

    return afe_get_option(&device, key->option, &value) != AFE_ERROR_UNSUPPORTED;
}

static bool is_offered(const afe_key *key, int32_t value, const afe_driver *driver)
{
    afe_device device = afe_offline_device(driver);

    if (key->mode)
        (void)afe_configure(&device, key->mode, 1);
    return afe_configure(&device, &(afe_setting){key->option, value}, 1) != AFE_ERROR_RANGE;
}

static void list_numbers(const afe_key *key, const afe_driver *driver, char *text, size_t size)
{
    int32_t lowest = 0;
    int32_t highest = 0;
    int32_t count = 0;

    for (int32_t value = LOWEST_NUMBER; value <= HIGHEST_NUMBER; value++) {
        if (!is_offered(key, value, driver))
            continue;
        lowest = count++ == 0 ? value : lowest;
        highest = value;
    }

    const int used = snprintf(text, size, "%d%s %s %d%s", (int)lowest, key->unit,
                              count > 2 ? "to" : "or", (int)highest, key->unit);
    if (count > 2 && highest - lowest >= count)
        snprintf(text + used, size - (size_t)used, " in steps of %d",
                 (int)((highest - lowest) / (count - 1)));
}

void afe_key_list_choices(const afe_key *key, const afe_driver *driver, char *text, size_t size)
{
    text[0] = '\0';
    if (!key->choices)
        list_numbers(key, driver, text, size);
    for (const afe_choice *choice = key->choices; choice && choice->text; choice++) {
        const size_t used = strlen(text);
        if (is_offered(key, choice->value, driver))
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

static bool read_value(const afe_key *key, const char *text, int32_t *value)
{
    afe_error ignored;
    double number = 0;

    for (const afe_choice *choice = key->choices; choice && choice->text; choice++) {
        *value = choice->value;
        if (means(key, choice, text))
            return true;
    }
    if (key->choices || !afe_parse_quantity(text, key->unit, &number, &ignored) ||
        number < LOWEST_NUMBER || number > HIGHEST_NUMBER)
        return false;
    *value = (int32_t)number;
    return *value == number;
}

bool afe_key_parse(const afe_key *key, const afe_driver *driver, const char *text,
                   afe_setting *setting, afe_error *error)
{
    char offered[160];

    setting->option = key->option;
    if (read_value(key, text, &setting->value) && is_offered(key, setting->value, driver))
        return true;
    afe_key_list_choices(key, driver, offered, sizeof offered);
    return afe_fail(error, "choose from %s", offered);
}

void afe_level_range(const afe_device *device, bool of_gain, char *text, size_t size)
{
    const afe_step_table *table = of_gain ? device->driver->gain : device->driver->offset;
    const double lowest = table->value(device, 0) - table->bottom_tolerance;
    const double highest = table->value(device, table->top_step);

    snprintf(text, size, of_gain ? "%g to %g" : "%gmV to %gmV", lowest / 1e3, highest / 1e3);
}
