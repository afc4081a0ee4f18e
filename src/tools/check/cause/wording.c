#include "tools/check/cause/wording.h"

#include "base/quantity.h"
#include "tools/check/pin_options.h"

static const struct wording {
    const char *rule;
    const char *remedy;
} wordings[] = {
    [AFE_GLITCH] = {"glitch",
                    "Look for ringing or crosstalk: shorten the wire, run a ground beside "
                    "it, and put 33 to 100 ohm in series at its driver."},
    [AFE_WORDS_LSB_FIRST] = {"lsb-first", "Send each frame with its highest bit first."},
    [AFE_BYTES_LSB_FIRST] = {"lsb-first", "Set the SPI peripheral to send the highest bit first."},
    [AFE_PIN_INVERTED] = {"pin-inverted", "Invert it where it is made."},
    [AFE_SENSOR_INVERTED] = {"pin-inverted", "Invert them where they are made."},
    [AFE_BUS_REVERSED] = {"bit-order", "Turn the bus around, on the board or in the host."},
    [AFE_PINS_SWAPPED] = {"pins-swapped", "Exchange the two wires."},
};

static const afe_rule rough_codes = {"rough-codes", AFE_SEVERITY_WARNING, NULL,
                                     "neighbouring codes differ far more than pixels do",
                                     "Check the data lines."};

static void describe(afe_error *text, const afe_mistake *mistake, const afe_pin_map *pin_map)
{
    const bool has_pin = pin_map->targets[mistake->pins[0].target].part != NULL;
    const char *pin = has_pin ? afe_pin_name_at(pin_map, mistake->pins[0]) : "";

    switch (mistake->kind) {
    case AFE_GLITCH:
        afe_error_append(text, "%s has a stray pulse of %s", pin,
                         afe_format_quantity((double)mistake->glitch_width_ps * 1e-12, "s").text);
        break;
    case AFE_WORDS_LSB_FIRST:
    case AFE_BYTES_LSB_FIRST:
        afe_error_append(text, "each serial %s is sent with its lowest bit first",
                         mistake->kind == AFE_BYTES_LSB_FIRST ? "byte" : "frame");
        break;
    case AFE_PIN_INVERTED:
        afe_error_append(text, "%s is inverted", pin);
        break;
    case AFE_SENSOR_INVERTED:
        afe_error_append(text, "all of the sensor's clocks are inverted");
        break;
    case AFE_BUS_REVERSED:
        afe_error_append(text, "the data lines are in reverse order");
        break;
    default:
        afe_error_append(text, "%s and %s have changed places", pin,
                         afe_pin_name_at(pin_map, mistake->pins[1]));
    }
}

static void describe_writes(afe_error *text, const afe_cause *cause)
{
    enum { MOST_QUOTED = 4 };
    const afe_trial_write *meant = &cause->writes[cause->first_other_write];
    const afe_trial_write *received = &cause->received;

    if (cause->mistake.kind == AFE_GLITCH && received->time_ps == meant->time_ps) {
        afe_error_append(text, ", so the write %u=0x%03X became %u=0x%03X", meant->address,
                         meant->value, received->address, received->value);
        return;
    }
    afe_error_append(text, "; the writes that were meant are");
    for (size_t i = 0; i < cause->write_count && i < MOST_QUOTED; i++)
        afe_error_append(text, " %u=0x%03X", cause->writes[i].address, cause->writes[i].value);
    if (cause->write_count > MOST_QUOTED)
        afe_error_append(text, " and more");
}

static void describe_remedy(afe_error *text, const afe_cause *cause, const afe_replay *replay)
{
    afe_error_set(text, "%s", wordings[cause->mistake.kind].remedy);
    if (!afe_changes_levels(cause->mistake.kind)) {
        afe_error_append(text, " If the board is right and only the probes see it so, give ");
        afe_append_pin_options(text, &cause->pin_map, &replay->pin_map);
        afe_error_append(text, " instead.");
    }
    if (cause->has_rival) {
        afe_error_append(text, " The capture would look the same if ");
        describe(text, &cause->rival, &cause->pin_map);
        afe_error_append(text, ".");
    }
}

static void add_intended_writes(afe_item *root, const afe_cause *cause)
{
    static const afe_field columns[] = {{.key = "time_ns"},
                                        {NULL, "", NULL, AFE_DECIMALS, 3, .width = 12},
                                        {.key = "address", ""},
                                        {.key = "value", "", NULL, AFE_HEX, 3},
                                        {.key = "meaning", ""}};
    afe_item *table = afe_report_table(root, "intended_writes", "Writes as they were meant",
                                       columns, AFE_COUNT(columns));

    for (size_t i = 0; cause->is_found && i < cause->write_count; i++) {
        const afe_trial_write *write = &cause->writes[i];
        afe_report_row(table, (afe_value[]){AFE_REAL((double)write->time_ps / 1e3),
                                            AFE_REAL((double)write->time_ps / 1e6),
                                            AFE_INTEGER(write->address), AFE_INTEGER(write->value),
                                            AFE_STRING(write->meaning.text)});
    }
}

static void add_findings(afe_findings *to, const afe_findings *from, const afe_findings *symptoms,
                         bool wants_symptoms)
{
    for (const afe_finding *f = from->items; f < from->items + from->count; f++) {
        bool is_symptom = false;

        for (size_t i = 0; i < symptoms->count; i++)
            is_symptom |= symptoms->items[i].problem == f->problem &&
                          symptoms->items[i].severity == f->severity;
        if (is_symptom == wants_symptoms)
            afe_findings_add(to, f);
    }
}

void afe_report_cause(afe_item *root, const afe_cause *cause, const afe_replay *replay,
                      const afe_findings *findings)
{
    const afe_mistake *mistake = &cause->mistake;
    const bool is_glitch = mistake->kind == AFE_GLITCH;
    afe_error problem = {""};
    afe_error remedy;

    add_intended_writes(root, cause);
    if (!cause->is_found) {
        afe_report_findings(root, findings->items, findings->count);
        return;
    }
    describe(&problem, mistake, &cause->pin_map);
    if (cause->write_count > 0 && afe_changes_levels(mistake->kind))
        describe_writes(&problem, cause);
    describe_remedy(&remedy, cause, replay);

    afe_findings ordered = {
        .items = {{.rule = wordings[mistake->kind].rule,
                   .severity = cause->severity,
                   .problem = problem.text,
                   .remedy = remedy.text,
                   .first_time_ps =
                       is_glitch ? mistake->glitch_ps - replay->model_offset_ps : AFE_NO_TIME,
                   .count = is_glitch ? mistake->glitch_count : 1}},
        .count = 1};
    if (cause->smooths_codes)
        afe_flag(&ordered, &rough_codes, AFE_NO_TIME);
    add_findings(&ordered, findings, &cause->symptoms, true);
    const size_t symptom_count = ordered.count - 1;
    add_findings(&ordered, findings, &cause->symptoms, false);
    afe_report_fold_symptoms(afe_report_findings(root, ordered.items, ordered.count),
                             symptom_count);
}
