#include "sim/config.h"

#include "base/names.h"
#include "base/quantity.h"
#include "catalog/keys.h"
#include "driver/driver.h"
#include "model/frontend.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>

static const afe_param param_rows[AFE_BOARD_PARAM_COUNT] = {
    [AFE_BOARD_PIXEL_RATE] = {"pixel_rate", 0, "Hz", 0, 50e6, AFE_ASSUMED,
                              "at each output, from 1 kHz; 0 is the top speed"},
    [AFE_BOARD_LINE_TIME] = {"line_time", 0, "s", 0, 10, AFE_ASSUMED,
                             "from one line to the next; 0 is no pause"},
    [AFE_BOARD_SENSOR_DELAY] = {"sensor_delay", 0, "s", -1e-3, 1e-3, AFE_ASSUMED,
                                "of the sensor's clocks behind the chip's"},
    [AFE_BOARD_DC_INPUT] = {"dc_input", 0, "V", -1, 6, AFE_ASSUMED,
                            "on OFFSET or VDCEXT; 0 is what the mode needs"},
    [AFE_BOARD_HARDWARE_SPI] = {"hardware_spi", 0, NULL, 0, 1, AFE_ASSUMED,
                                "1: whole frames; 0: bit-banged"},
};

const afe_param_table afe_board_params = {param_rows, AFE_BOARD_PARAM_COUNT};

typedef struct assignment {
    char key[64];
    const char *value;
} assignment;

/* The keys for gain and offset: first for every channel, then for each. */
static const char *const level_keys[] = {"gain",   "red_gain",   "green_gain",   "blue_gain",
                                         "offset", "red_offset", "green_offset", "blue_offset"};
enum { KEYS_PER_LEVEL = 4 };

bool afe_assignments_add(afe_assignments *list, const char *text, afe_error *error)
{
    const char *equals = strchr(text, '=');
    if (!equals || equals == text || equals[1] == '\0')
        return afe_fail(error, "'%s' is not of the form NAME=VALUE", text);
    if (list->count == AFE_MAX_ASSIGNMENTS)
        return afe_fail(error, "more than %d assignments of one kind", AFE_MAX_ASSIGNMENTS);
    list->items[list->count++] = text;
    return true;
}

static assignment split(const char *text)
{
    assignment result = {.value = strchr(text, '=') + 1};
    snprintf(result.key, sizeof result.key, "%.*s", (int)(result.value - 1 - text), text);
    return result;
}

static bool fail_at(afe_error *error, const char *text)
{
    afe_error_prefix(error, text);
    return false;
}

static bool reject_address(const afe_frontend_class *frontend, afe_error *error)
{
    const unsigned last = frontend->register_count - 1;

    if (frontend->registers[last].address == last && frontend->command_count == 0)
        return afe_fail(error, "the addresses run from 0 to %u", last);
    return afe_fail(error, "no register has this address; 'afekit regs CHIP' lists them");
}

static bool find_register(const afe_frontend_class *frontend, const char *key, size_t *slot,
                          afe_error *error)
{
    afe_names names = {0};
    uint64_t number = 0;

    if (isdigit((unsigned char)key[0])) {
        if (!afe_parse_whole(key, UINT64_MAX, &number, error))
            return false;
        const int found = number <= UINT8_MAX ? afe_register_slot(frontend, (unsigned)number) : -1;
        *slot = (size_t)found;
        return found >= 0 || reject_address(frontend, error);
    }
    for (unsigned i = 0; i < frontend->register_count + frontend->command_count; i++)
        afe_names_add(&names, frontend->registers[i].name);
    return afe_names_find(&names, "register", key, slot, error);
}

bool afe_require_registers(const afe_part *part, afe_error *error)
{
    return part->frontend->register_count > 0 ||
           afe_fail(error,
                    "the %s has no registers and no settings; 'afekit chips %s' lists the "
                    "parameters that describe it",
                    part->name, part->name);
}

bool afe_parse_register(const afe_part *part, const char *text, afe_register_word *parsed,
                        afe_error *error)
{
    const assignment given = split(text);
    size_t slot = 0;
    uint64_t word = 0;

    if (!afe_require_registers(part, error) ||
        !find_register(part->frontend, given.key, &slot, error) ||
        !afe_parse_whole(given.value, AFE_PIN(part->frontend->register_bits) - 1, &word, error))
        return fail_at(error, text);
    *parsed = (afe_register_word){(unsigned)slot, part->frontend->registers[slot].address,
                                  (uint16_t)word};
    return true;
}

static bool parse_gain(const char *text, double *gain, afe_error *error)
{
    const size_t length = strlen(text);
    const char *suffix = text + (length > 2 ? length - 2 : 0);

    if (strcasecmp(suffix, "dB") != 0)
        return afe_parse_quantity(
            text, tolower((unsigned char)text[length - 1]) == 'x' ? "x" : "V/V", gain, error);
    if (!afe_parse_quantity(text, "dB", gain, error))
        return false;
    *gain = pow(10, *gain / 20);
    return true;
}

static bool parse_level(size_t key, const char *text, afe_level_setting *level, afe_error *error)
{
    *level = (afe_level_setting){.is_gain = key < KEYS_PER_LEVEL,
                                 .channel = (int)(key % KEYS_PER_LEVEL) - 1};
    if (level->is_gain ? !parse_gain(text, &level->value, error)
                       : !afe_parse_quantity(text, "V", &level->value, error))
        return false;
    level->units =
        (int32_t)lround(fmax(-1e9, fmin(1e9, level->value * (level->is_gain ? 1e3 : 1e6))));
    return true;
}

bool afe_parse_level(const char *text, afe_level_setting *level, afe_error *error)
{
    const assignment given = split(text);
    afe_names names = {0};
    size_t key = 0;

    for (size_t i = 0; i < AFE_COUNT(level_keys); i++)
        afe_names_add(&names, level_keys[i]);
    return afe_names_find(&names, "setting", given.key, &key, error) &&
           (parse_level(key, given.value, level, error) || fail_at(error, text));
}

static bool set_level(const afe_part_info *chip, afe_device *device, size_t key, const char *text,
                      afe_error *error)
{
    afe_level_setting level;
    char range[64];

    if (!parse_level(key, text, &level, error))
        return false;
    for (unsigned channel = 0; channel < chip->part->frontend->channel_count; channel++) {
        if ((level.channel >= 0 && level.channel != (int)channel) ||
            (level.is_gain ? afe_set_gain : afe_set_offset)(device, (afe_channel)channel,
                                                            level.units, NULL) == AFE_OK)
            continue;
        afe_level_range(device, level.is_gain, range, sizeof range);
        return afe_fail(error, "%s is out of range; the %s takes %s",
                        afe_format_quantity(level.value, level.is_gain ? "" : "V").text,
                        chip->part->name, range);
    }
    return true;
}

/* Either one of the family's keys, or if `mode` is NULL one of level_keys. */
typedef struct found_key {
    const afe_key *mode;
    size_t level;
} found_key;

static bool find_key(const afe_part_info *chip, const char *name, found_key *found,
                     afe_error *error)
{
    const bool has_colours = chip->part->frontend->channel_count > 1;
    afe_names names = {0};
    size_t index = 0;

    if (!afe_require_registers(chip->part, error))
        return false;
    for (const afe_key *key = chip->family->keys; key->name; key++)
        afe_names_add(&names, afe_key_exists(key, chip->driver) ? key->name : NULL);
    const size_t mode_count = names.count;
    for (size_t i = 0; afe_has_gain_and_offset(chip->driver) && i < AFE_COUNT(level_keys); i++)
        afe_names_add(&names, has_colours || i % KEYS_PER_LEVEL == 0 ? level_keys[i] : NULL);
    if (!afe_names_find(&names, "setting", name, &index, error))
        return false;
    *found = index < mode_count ? (found_key){.mode = &chip->family->keys[index]}
                                : (found_key){.level = index - mode_count};
    return true;
}

static bool write_register(const afe_part_info *chip, afe_device *device, const char *text,
                           afe_error *error)
{
    afe_register_word given;
    afe_error ignored;
    found_key key;

    if (!afe_parse_register(chip->part, text, &given, error)) {
        if (find_key(chip, split(text).key, &key, &ignored))
            afe_error_set(error, "%s is no register word; for the setting, give it with %s", text,
                          AFE_ARG("set"));
        return false;
    }

    const afe_status status = afe_write_register(device, given.address, given.word);
    return status == AFE_OK || afe_fail(error, "%s: %s", text, afe_status_text(status));
}

static bool is_any_param(const afe_part_info *chip, const char *name)
{
    bool found = afe_param_find(chip->part->params, name) ||
                 afe_param_find(chip->family->params, name) ||
                 afe_param_find(afe_board_params, name);

    AFE_FOR_EACH_PART (sensor, AFE_SENSORS)
        found |= afe_param_find(sensor->part->params, name) != NULL;
    return found;
}

/* In the order of the options, which puts one that needs a mode after that mode. */
static void insert(afe_setting *settings, size_t count, afe_setting setting)
{
    for (; count > 0 && settings[count - 1].option > setting.option; count--)
        settings[count] = settings[count - 1];
    settings[count] = setting;
}

static bool set_modes(const afe_assignments *list, const afe_part_info *chip, afe_device *device,
                      afe_error *error)
{
    afe_setting settings[AFE_MAX_ASSIGNMENTS];
    size_t count = 0;

    for (size_t i = 0; i < list->count; i++) {
        const assignment given = split(list->items[i]);
        found_key key;
        afe_setting setting;

        if (!find_key(chip, given.key, &key, error))
            return is_any_param(chip, given.key) &&
                   afe_fail(error, "'%s' is a parameter: give it with %s", given.key,
                            AFE_ARG("param"));
        if (!key.mode)
            continue;
        if (!afe_key_parse(key.mode, chip->driver, given.value, &setting, error))
            return fail_at(error, list->items[i]);
        insert(settings, count++, setting);
    }
    return count == 0 || afe_configure(device, settings, count) == AFE_OK ||
           afe_fail(error, "the %s has no mode with these settings together", chip->part->name);
}

bool afe_config_program(const afe_config *config, const afe_part_info *chip, afe_device *device,
                        afe_error *error)
{
    for (size_t i = 0; i < config->registers.count; i++) {
        if (!write_register(chip, device, config->registers.items[i], error))
            return false;
    }
    if (!set_modes(&config->settings, chip, device, error))
        return false;

    for (size_t i = 0; i < config->settings.count; i++) {
        const assignment given = split(config->settings.items[i]);
        found_key key;
        if (find_key(chip, given.key, &key, error) && !key.mode &&
            !set_level(chip, device, key.level, given.value, error))
            return fail_at(error, config->settings.items[i]);
    }
    return true;
}

static bool parse_param(const afe_param *param, const char *text, afe_param_values *values,
                        afe_error *error)
{
    double value = 0;

    if (!afe_parse_quantity(text, param->unit ? param->unit : "", &value, error))
        return false;
    if (!afe_param_accepts(param, value))
        return afe_fail(error, "choose %s from %s to %s",
                        param->unit ? "a value" : "a whole number",
                        afe_format_quantity(param->min, param->unit).text,
                        afe_format_quantity(param->max, param->unit).text);
    values->items[values->count++] = (afe_param_value){param->name, value};
    return true;
}

bool afe_config_params(const afe_config *config, const afe_part_info *chip,
                       const afe_param_table *tables, size_t table_count, afe_param_values *values,
                       afe_error *error)
{
    afe_names names = {0};

    for (size_t table = 0; table < table_count; table++) {
        values[table].count = 0;
        for (size_t row = 0; row < tables[table].count; row++)
            afe_names_add(&names, tables[table].rows[row].name);
    }
    for (size_t i = 0; i < config->params.count; i++) {
        const assignment given = split(config->params.items[i]);
        size_t row = 0;
        size_t table = 0;
        found_key key;
        afe_error ignored;

        if (!afe_names_find(&names, "parameter", given.key, &row, error))
            return chip && find_key(chip, given.key, &key, &ignored) &&
                   afe_fail(error, "'%s' is a setting: give it with " AFE_ARG("set"), given.key);
        while (row >= tables[table].count)
            row -= tables[table++].count;
        if (!parse_param(&tables[table].rows[row], given.value, &values[table], error))
            return fail_at(error, config->params.items[i]);
    }
    return true;
}
