
#include "cli/check.h"

static double ns_of(int64_t time_ps)
{
    return (double)time_ps / 1000;
}

static void print_accesses(const void *accesses)
{
    cli_print_accesses(stdout, accesses);
}

static json_t *pins_json(const afe_pin_map *pin_map)
{
    json_t *list = json_array();

    for (const afe_connector *side = pin_map->sides; side < pin_map->sides + AFE_SIDES; side++) {
        for (uint64_t pins = side->present; pins; pins &= pins - 1)
            list = cli_json_append(
                list, json_pack("{ss ss?}", "pin", side->part->pins[__builtin_ctzll(pins)],
                                "channel", afe_tap_name(&side->taps[__builtin_ctzll(pins)]).text));
    }
    return list;
}

static json_t *extent_json(const afe_min_max *extent, double unit)
{
    if (extent->count == 0)
        return json_null();
    return json_pack("{sI sf sf}", "count", (json_int_t)extent->count, "least",
                     (double)extent->min / unit, "most", (double)extent->max / unit);
}

static json_t *coverage_json(const afe_coverage *coverage)
{
    json_t *margins = json_array();
    json_t *unchecked = json_array();
    json_t *notes = json_array();

    for (const afe_margin *m = coverage->margins; m < coverage->margins + coverage->margin_count;
         m++)
        margins = cli_json_append(margins, json_pack("{ss sf sf}", "rule", m->rule, "limit_ns",
                                                     m->limit_ns, "margin_ns", m->margin_ns));
    for (const afe_unchecked *gap = coverage->unchecked;
         gap < coverage->unchecked + coverage->unchecked_count; gap++) {
        for (const char *rule = gap->rules.text; *rule; rule += strspn(rule, " ")) {
            unchecked =
                cli_json_append(unchecked, json_pack("{ss% ss}", "rule", rule, strcspn(rule, " "),
                                                     "reason", gap->reason.text));
            rule += strcspn(rule, " ");
        }
    }
    for (size_t i = 0; i < coverage->note_count; i++)
        notes = cli_json_append(notes, json_string(coverage->notes[i].text));
    return json_pack("{so so so}", "margins", margins, "unchecked", unchecked, "notes", notes);
}

int cli_print_check_json(const check_result *result, afe_error *error)
{
    const afe_replay *check = result->check;
    const afe_part *chip = check->setup.chip;
    const afe_part *sensor = check->setup.sensor;
    json_t *object = json_pack(
        "{ss? ss? sf so so sI so so}", "chip", chip ? chip->name : NULL, "sensor",
        sensor ? sensor->name : NULL, "sample_period_ns", ns_of(check->period_ps), "pins",
        pins_json(&check->pin_map), "registers",
        check->setup.wiring ? cli_registers_json(check->chip.model) : json_array(), "samples",
        (json_int_t)check->recovery.count, "line_pixels", extent_json(&check->lines.lengths, 1),
        "exposure_ns", extent_json(&check->lines.exposures_ps, 1000));

    json_object_update_new(object, coverage_json(&result->coverage));
    return cli_print_json_after(print_accesses, &result->accesses, object, &check->findings, error);
}
