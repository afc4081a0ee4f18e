/* afekit chips: what is modelled, and on which figures. */
#include "base/names.h"
#include "base/quantity.h"
#include "catalog/keys.h"
#include "cli/cli.h"
#include "sim/imager/imager.h"

enum { OPTION_JSON = CLI_FIRST_LONG_OPTION };

typedef struct arguments {
    const afe_part *part;
    const afe_part_info *chip; /* if the part is a chip */
    bool json;
} arguments;

static const char *const source_names[] = {[AFE_FROM_DATASHEET] = "datasheet",
                                           [AFE_FROM_SIBLING] = "sibling",
                                           [AFE_FROM_USERS] = "users",
                                           [AFE_ASSUMED] = "assumed"};

static bool take(void *state, int option, const char *value, afe_error *error)
{
    arguments *given = state;

    if (option == OPTION_JSON) {
        given->json = true;
        return true;
    }
    if (given->part)
        return afe_fail(error, "one chip at a time, but '%s' is a second", value);

    const afe_part_info *info = afe_catalog_find(AFE_ALL_PARTS, value, error);
    given->part = info ? info->part : NULL;
    given->chip = info && info->family ? info : NULL;
    return info != NULL;
}

/* Of a front end's code, or of the link's pixel. */
static unsigned bits_of(const afe_part *part)
{
    return part->frontend ? part->frontend->bits : (unsigned)__builtin_popcount(ISL_PIXEL);
}

static void print_catalog(void)
{
    puts("Chips");
    AFE_FOR_EACH_PART (info, AFE_CHIPS) {
        const afe_part *part = info->part;
        printf("  %-13s %2u bits  %s\n", part->name, bits_of(part), part->summary);
    }
    puts("\nSensors");
    AFE_FOR_EACH_PART (info, AFE_SENSORS)
        printf("  %-13s %s\n", info->part->name, info->part->summary);
    puts("\n'afekit chips NAME' lists one's pins, settings, parameters and timing rules.");
}

static void print_params(const char *title, afe_param_table table)
{
    if (title)
        printf("\n%s\n", title);
    for (size_t i = 0; i < table.count; i++) {
        const afe_param *param = &table.rows[i];
        if (param->name)
            printf("  %-17s %-9s %-10s %s\n", param->name,
                   afe_format_quantity(param->value, param->unit).text, source_names[param->source],
                   param->meaning);
    }
}

static void print_settings(const afe_part_info *chip)
{
    char choices[160];

    puts("\nSettings (--set)");
    for (const afe_key *key = chip->family->keys; key->name; key++) {
        if (!afe_key_exists(key, chip->driver))
            continue;
        afe_key_list_choices(key, chip->driver, choices, sizeof choices);
        printf("  %-17s %s\n", key->name, choices);
    }
    const afe_device device = afe_offline_device(chip->driver);
    const bool has_colours = chip->part->frontend->channel_count > 1;
    afe_level_range(&device, true, choices, sizeof choices);
    printf("  %-17s %s, or in dB%s\n", "gain", choices,
           has_colours ? "; also red_gain and so on" : "");
    afe_level_range(&device, false, choices, sizeof choices);
    printf("  %-17s %s%s\n", "offset", choices, has_colours ? "; also red_offset and so on" : "");
}

static void print_timing(const afe_part *part)
{
    if (part->timing_rule_count > 0)
        puts("\nTiming rules, with the limit of each interval");
    for (size_t i = 0; i < part->timing_rule_count; i++) {
        const afe_timing_rule *rule = &part->timing_rules[i];
        printf("  %-17s %-9s %-10s %s\n", rule->symbol,
               afe_format_quantity((double)rule->limit_ps * 1e-12, "s").text,
               rule->severity == AFE_SEVERITY_ERROR ? "error" : "warning", rule->interval->problem);
    }
}

static void print_part(const arguments *given)
{
    const afe_part *part = given->part;

    printf("%s: %s\n\nPins\n ", part->name, part->summary);
    for (size_t i = 0; i < part->pin_count; i++)
        printf(" %s", part->pins[i]);
    putchar('\n');
    if (given->chip)
        print_settings(given->chip);
    print_params("Parameters (--param); 'sibling' figures come from a related part", part->params);
    if (given->chip) {
        print_params("Parameters of the board that 'scan' builds", afe_board_params);
        print_params(NULL, given->chip->family->params);
    }
    print_timing(part);
    if (part == &afe_isl34341_part)
        puts("\nIts registers and its framing on the line are placeholders: the datasheet has "
             "neither.");
}

static json_t *part_json(const afe_part *part, bool with_params)
{
    json_t *object = json_pack("{ss ss}", "name", part->name, "summary", part->summary);
    json_t *params = with_params ? json_array() : NULL;

    if (!part->sensor)
        json_object_set_new(object, "bits", json_integer(bits_of(part)));
    for (size_t i = 0; params && i < part->params.count; i++) {
        const afe_param *param = &part->params.rows[i];
        if (param->name)
            params = cli_json_append(
                params, json_pack("{ss sf ss ss ss}", "name", param->name, "value", param->value,
                                  "unit", param->unit ? param->unit : "", "source",
                                  source_names[param->source], "meaning", param->meaning));
    }
    if (params)
        json_object_set_new(object, "parameters", params);
    return object;
}

static json_t *catalog_json(const afe_part *only)
{
    json_t *chips = json_array();
    json_t *sensors = json_array();

    AFE_FOR_EACH_PART (info, AFE_CHIPS) {
        if (!only || only == info->part)
            chips = cli_json_append(chips, part_json(info->part, only != NULL));
    }
    AFE_FOR_EACH_PART (info, AFE_SENSORS) {
        if (!only || only == info->part)
            sensors = cli_json_append(sensors, part_json(info->part, only != NULL));
    }
    return json_pack("{so so}", "chips", chips, "sensors", sensors);
}

static int run(void *state, afe_error *error)
{
    static const afe_findings none;
    const arguments *given = state;

    if (given->json)
        return cli_print_json(catalog_json(given->part), &none, error);
    if (given->part)
        print_part(given);
    else
        print_catalog();
    return EXIT_DONE;
}

static const struct option options[] = {
    {"json", no_argument, NULL, OPTION_JSON},
    {"help", no_argument, NULL, 'h'},
    {0},
};

const cli_command cli_chips = {
    .name = "chips",
    .summary = "list the chips and sensors, or describe one",
    .help = "usage: afekit chips [CHIP | SENSOR] [--json]\n"
            "\n"
            "Lists the chips and sensors. With a name, lists its pins, settings, timing rules and\n"
            "parameters, and whether each figure is the datasheet's, a sibling part's or assumed.\n"
            "\n"
            "example: afekit chips ad9826\n",
    .short_options = "",
    .options = options,
    .state_size = sizeof(arguments),
    .take = take,
    .run = run,
};
