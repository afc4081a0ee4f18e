#include "tools/chips/chips.h"

#include "base/quantity.h"
#include "catalog/offline_device.h"
#include "model/isl34341/isl34341.h"
#include "sim/config.h"

/* So that the columns of a part's tables line up. */
enum { NAME_WIDTH = 16, FIGURE_WIDTH = 8, SOURCE_WIDTH = 9 };

/* Of a front end's code, or of a link's pixel. A sensor has none. */
static afe_value bits_of(const afe_part *part)
{
    if (part->sensor)
        return AFE_ABSENT;
    return AFE_INTEGER(part->frontend ? part->frontend->bits
                                      : (unsigned)__builtin_popcount(ISL_PIXEL));
}

static void list_parts(afe_item *root, const char *key, const char *title, afe_part_kinds kinds)
{
    /* JSON has the bits last, and text has them before the long summary. */
    const afe_field columns[] = {{.key = "name", "", .width = 12},
                                 {.label = kinds == AFE_SENSORS ? NULL : ""},
                                 {.key = "summary", ""},
                                 {.key = "bits"}};
    afe_item *table = afe_report_table(root, key, title, columns, AFE_COUNT(columns));

    AFE_FOR_EACH_PART (info, kinds) {
        const afe_part *part = info->part;
        const afe_value bits = bits_of(part);
        char words[16];

        snprintf(words, sizeof words, "%2d bits", (int)bits.integer);
        afe_report_row(table, (afe_value[]){AFE_STRING(part->name), AFE_STRING(words),
                                            AFE_STRING(part->summary), bits});
    }
}

static void add_level_setting(afe_item *table, const afe_part_info *chip, bool is_gain)
{
    const afe_device device = afe_offline_device(chip->driver);
    const char *name = is_gain ? "gain" : "offset";
    char range[160];
    char per_colour[40] = "";
    char choices[sizeof range + 2 * sizeof per_colour];

    afe_level_range(&device, is_gain, range, sizeof range);
    if (chip->part->frontend->channel_count > 1)
        snprintf(per_colour, sizeof per_colour, "; also red_%s and so on", name);
    snprintf(choices, sizeof choices, "%s%s%s", range, is_gain ? ", or in dB" : "", per_colour);
    afe_report_row(table, (afe_value[]){AFE_STRING(name), AFE_STRING(choices)});
}

static void report_settings(afe_item *section, const afe_part_info *chip)
{
    static const afe_field columns[] = {{.label = "", .width = NAME_WIDTH}, {.label = ""}};
    afe_item *table = afe_report_table(
        section, NULL, "Settings (" AFE_ARG("set") ")", columns, AFE_COUNT(columns));
    char choices[160];

    for (const afe_key *key = chip->family->keys; key->name; key++) {
        if (!afe_key_exists(key, chip->driver))
            continue;
        afe_key_list_choices(key, chip->driver, choices, sizeof choices);
        afe_report_row(table, (afe_value[]){AFE_STRING(key->name), AFE_STRING(choices)});
    }
    add_level_setting(table, chip, true);
    add_level_setting(table, chip, false);
}

static afe_item *start_params(afe_item *section, const char *key, const char *title)
{
    static const afe_field columns[] = {
        {.key = "name", "", .width = NAME_WIDTH},     {.key = "value"},      {.key = "unit"},
        {.label = "", .width = FIGURE_WIDTH}, /* those two */
        {.key = "source", "", .width = SOURCE_WIDTH}, {.key = "meaning", ""}};

    return afe_report_table(section, key, title, columns, AFE_COUNT(columns));
}

static void add_params(afe_item *table, afe_param_table params)
{
    static const char *const source_names[] = {[AFE_FROM_DATASHEET] = "datasheet",
                                               [AFE_FROM_SIBLING] = "sibling",
                                               [AFE_FROM_USERS] = "users",
                                               [AFE_ASSUMED] = "assumed"};

    for (size_t i = 0; i < params.count; i++) {
        const afe_param *param = &params.rows[i];
        if (!param->name)
            continue;
        const afe_quantity_text figure = afe_format_quantity(param->value, param->unit);
        afe_report_row(table, (afe_value[]){AFE_STRING(param->name), AFE_REAL(param->value),
                                            AFE_STRING(param->unit ? param->unit : ""),
                                            AFE_STRING(figure.text),
                                            AFE_STRING(source_names[param->source]),
                                            AFE_STRING(param->meaning)});
    }
}

static void report_timing_rules(afe_item *section, const afe_part *part)
{
    static const afe_field columns[] = {{.label = "", .width = NAME_WIDTH},
                                        {.label = "", "s", AFE_PREFIXED, .width = FIGURE_WIDTH},
                                        {.label = "", .width = SOURCE_WIDTH},
                                        {.label = ""}};
    afe_item *table =
        afe_report_table(section, NULL, "Timing rules, with the limit of each interval", columns,
                         AFE_COUNT(columns));

    for (size_t i = 0; i < part->timing_rule_count; i++) {
        const afe_timing_rule *rule = &part->timing_rules[i];
        const char *severity = rule->severity == AFE_SEVERITY_ERROR ? "error" : "warning";

        afe_report_row(
            table, (afe_value[]){AFE_STRING(rule->symbol), AFE_REAL((double)rule->limit_ps * 1e-12),
                                 AFE_STRING(severity), AFE_STRING(rule->interval->problem)});
    }
}

static void describe_part(afe_item *section, const afe_part_info *info)
{
    const afe_part *part = info->part;

    afe_report_title(section, "%s: %s", part->name, part->summary);
    afe_report_data(section, "name", AFE_STRING(part->name));
    afe_report_data(section, "summary", AFE_STRING(part->summary));
    afe_report_data(section, "bits", bits_of(part));

    afe_item *pins = afe_report_add(section, AFE_FIELD(NULL, "Pins", NULL, AFE_WRAPPED),
                                    AFE_STRING(part->pins[0]));
    for (size_t i = 1; i < part->pin_count; i++)
        afe_report_extend(pins, " %s", part->pins[i]);

    if (info->family && part->frontend->register_count > 0)
        report_settings(section, info);
    add_params(
        start_params(section, "parameters",
                     "Parameters (" AFE_ARG("param") "); "
                                                     "'sibling' figures come from a related part"),
                     part->params);
    if (info->family) {
        afe_item *table = start_params(section, NULL, "Parameters of the board that 'scan' builds");
        add_params(table, afe_board_params);
        add_params(table, info->family->params);
    }
    report_timing_rules(section, part);
    if (part == &afe_isl34341_part)
        afe_report_note(section, "Its registers and its framing on the line are placeholders: the "
                                 "datasheet has neither.");
}

bool afe_tool_chips(const afe_chips_request *request, afe_job *job, afe_error *error)
{
    afe_item *root = &job->report.root;

    if (request->part) {
        const afe_part_info *info = afe_catalog_find(AFE_ALL_PARTS, request->part, error);
        if (!info)
            return false;

        afe_item *chips = afe_report_list(root, "chips", NULL);
        afe_item *sensors = afe_report_list(root, "sensors", NULL);
        describe_part(afe_report_section(info->part->sensor ? sensors : chips, NULL, NULL), info);
    } else {
        list_parts(root, "chips", "Chips", AFE_CHIPS);
        list_parts(root, "sensors", "Sensors", AFE_SENSORS);
        afe_report_note(root, "'afekit chips NAME' lists one's pins, settings, parameters and "
                              "timing rules.");
    }
    afe_report_only(afe_report_findings(root, NULL, 0), AFE_FORM_JSON);
    return true;
}
