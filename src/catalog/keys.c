#include "catalog/keys.h"

#include "base/names.h"
#include "base/quantity.h"
#include "driver/driver.h"

#include <stdio.h>
#include <string.h>

/* Every option that is a plain number lies between these. */
enum { LOWEST_NUMBER = -1, HIGHEST_NUMBER = 255 };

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
    {"output", AFE_OPTION_OUTPUT, NULL,
     CHOICES({"8x2", AFE_OUTPUT_8X2}, {"8x1", AFE_OUTPUT_8X1}, {"wm8x2", AFE_OUTPUT_WM_8X2},
             {"wm4x4", AFE_OUTPUT_WM_4X4})},
    {"reference", AFE_OPTION_EXTERNAL_REFERENCE, NULL, CHOICES({"internal", 0}, {"external", 1})},
    {"power_down", AFE_OPTION_POWER_DOWN, NULL, OFF_ON},
    {"vsmp_edge", AFE_OPTION_VSMP_RISING, NULL, CHOICES({"falling", 0}, {"rising", 1})},
    {"vsmp_delay", AFE_OPTION_VSMP_DELAY, "", NULL},
    {"reset_shift", AFE_OPTION_RESET_SHIFT, "", NULL},
    {"extra_latency", AFE_OPTION_EXTRA_LATENCY, "", NULL},
    {"rotate", AFE_OPTION_ROTATION, NULL,
     CHOICES({"none", AFE_ROTATE_NOTHING}, {"gains", AFE_ROTATE_GAINS},
             {"pixels", AFE_ROTATE_PIXELS}, {"lines", AFE_ROTATE_LINES},
             {"two", AFE_ROTATE_TWO_INPUTS})},
    {"coupled", AFE_OPTION_AC_COUPLED, NULL, CHOICES({"dc", 0}, {"ac", 1})},
    {"invert", AFE_OPTION_INVERTED, NULL, OFF_ON},
    {"dc_reference", AFE_OPTION_EXTERNAL_DC, NULL, CHOICES({"ground", 0}, {"vdcext", 1})},
    {"cis_reference", AFE_OPTION_CIS_REFERENCE, NULL, OFF_ON},
    {"offset_range", AFE_OPTION_OFFSET_CENTRED, NULL, CHOICES({"positive", 0}, {"centred", 1})},
    {"outputs", AFE_OPTION_OUTPUT_DISABLE, NULL, CHOICES({"on", 0}, {"off", 1})},
    {"test", AFE_OPTION_TEST, "", NULL},
    {"black_code", AFE_OPTION_BLACK_CODE, "", NULL},
    {"timing", AFE_OPTION_LINE_TIMING, NULL,
     CHOICES({"detect", AFE_TIMING_DETECT}, {"clamp-only", AFE_TIMING_CLAMP_ONLY},
             {"clamp-and-cal", AFE_TIMING_CLAMP_AND_CAL})},
    {"rstccd", AFE_OPTION_RSTCCD, NULL, OFF_ON},
    {"shp_delay", AFE_OPTION_SHP_DELAY_NS, "ns", NULL},
    {"shd_delay", AFE_OPTION_SHD_DELAY_NS, "ns", NULL},
    {"rstccd_delay", AFE_OPTION_RSTCCD_DELAY_NS, "ns", NULL},
};
const size_t afe_key_count = sizeof afe_keys / sizeof afe_keys[0];

bool afe_key_exists(const afe_key *key, const afe_driver *driver)
{
    const afe_device device = afe_offline_device(driver);
    int32_t value = 0;

    return afe_get_option(&device, key->option, &value) != AFE_ERROR_UNSUPPORTED;
}

/* An option of one mode only is judged in that mode. */
static bool is_offered(const afe_key *key, int32_t value, const afe_driver *driver)
{
    const afe_setting settings[] = {{AFE_OPTION_OUTPUT, AFE_OUTPUT_WM_8X2}, {key->option, value}};
    afe_device device = afe_offline_device(driver);
    const afe_status status = afe_configure(&device, &settings[1], 1);

    return (status == AFE_ERROR_CONFLICT ? afe_configure(&device, settings, 2) : status) !=
           AFE_ERROR_RANGE;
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
    const double lowest = table->value(device, 0) - table->slack;
    const double highest = table->value(device, table->top_step);

    snprintf(text, size, of_gain ? "%g to %g" : "%gmV to %gmV", lowest / 1e3, highest / 1e3);
}
