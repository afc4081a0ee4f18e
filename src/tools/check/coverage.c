#include "tools/check/coverage.h"

#include <stdio.h>

enum { MAX_REASONS = 32 };

/* Rules that were not checked, all for one reason. */
typedef struct unchecked_group {
    afe_phrases rules; /* with blanks between them */
    afe_phrases reason;
} unchecked_group;

typedef struct rule_coverage {
    afe_item *margins; /* the table of the rules that passed */
    unchecked_group unchecked[MAX_REASONS];
    size_t unchecked_count;
} rule_coverage;

/* Appends a word to a blank-separated list, unless the list has it already. */
static void add_word(afe_phrases *text, const char *word, size_t length)
{
    const size_t used = strlen(text->text);
    char padded[sizeof text->text + 2];
    char wanted[40];

    snprintf(padded, sizeof padded, " %s ", text->text);
    snprintf(wanted, sizeof wanted, " %.*s ", (int)length, word);
    if (!strstr(padded, wanted))
        snprintf(text->text + used, sizeof text->text - used, "%s%.*s", used > 0 ? " " : "",
                 (int)length, word);
}

/* Files a rule under its reason. Once the table is full, further reasons share the last entry. */
static void add_unchecked(rule_coverage *coverage, const char *rule, size_t length,
                          const char *reason)
{
    size_t i = 0;

    while (i < coverage->unchecked_count && strcmp(coverage->unchecked[i].reason.text, reason) != 0)
        i++;
    if (i == AFE_COUNT(coverage->unchecked))
        i--;
    if (i == coverage->unchecked_count)
        afe_phrase(&coverage->unchecked[coverage->unchecked_count++].reason, "%s", reason);
    add_word(&coverage->unchecked[i].rules, rule, length);
}

static afe_phrases pin_names(const afe_part *part, uint64_t pins)
{
    afe_phrases names = {""};

    for (; pins; pins &= pins - 1)
        afe_phrase(&names, "%s", part->pins[__builtin_ctzll(pins)]);
    return names;
}

static afe_phrases reason_for(const afe_part *part, uint64_t missing)
{
    afe_phrases reason = {""};

    if (missing == AFE_NOT_CAPTURABLE)
        afe_phrase(&reason, "a logic capture cannot show it");
    else
        afe_phrase(&reason, "no %s", pin_names(part, missing).text);
    return reason;
}

static bool has_finding(const afe_monitor *monitor, const afe_timing_rule *rule)
{
    for (size_t i = 0; i < monitor->findings.count; i++) {
        if (monitor->findings.items[i].problem == rule->interval->problem)
            return true;
    }
    return false;
}

/* A symbol may have a row for each mode of the chip. True if any of them was evaluated. */
static bool symbol_was_evaluated(const afe_timing *timing, const char *symbol)
{
    for (size_t row = 0; row < timing->rule_count; row++) {
        if ((timing->judged >> row & 1) && strcmp(timing->rules[row].symbol, symbol) == 0)
            return true;
    }
    return false;
}

static void add_timing_rules(const afe_replay *replay, const afe_monitor *monitor,
                             rule_coverage *coverage)
{
    const afe_part *part = monitor->model->part;
    const afe_timing *timing = &monitor->model->timing;

    for (size_t row = 0; row < part->timing_rule_count; row++) {
        const afe_timing_rule *rule = &part->timing_rules[row];
        const size_t length = strlen(rule->symbol);
        const uint64_t missing =
            afe_monitor_missing_pins(monitor, afe_find_rule_pins(part, rule->symbol));

        if (missing)
            add_unchecked(coverage, rule->symbol, length, reason_for(part, missing).text);
        else if (!replay->capture->has_time_base)
            add_unchecked(coverage, rule->symbol, length, "no time base");
        else if (!symbol_was_evaluated(timing, rule->symbol))
            add_unchecked(coverage, rule->symbol, length, "it never came up");
        else if ((timing->judged >> row & 1) && !has_finding(monitor, rule))
            afe_report_row(coverage->margins,
                           (afe_value[]){AFE_STRING(rule->symbol),
                                         AFE_REAL((double)rule->limit_ps / 1000),
                                         AFE_REAL((double)timing->least_margin_ps[row] / 1000)});
    }
}

static void add_sampling_rules(const afe_replay *replay, rule_coverage *coverage)
{
    static const char *const rules[] = {"settling", "reset-sample"};
    const char *reason =
        replay->setup.sensor ? "no pixel was both clocked and sampled" : "no sensor";

    for (size_t i = 0; replay->sampling.judged_pixels == 0 && i < AFE_COUNT(rules); i++)
        add_unchecked(coverage, rules[i], strlen(rules[i]), reason);
}

static void add_rules(const afe_replay *replay, const afe_monitor *monitor, rule_coverage *coverage)
{
    if (!monitor->model)
        return;
    add_timing_rules(replay, monitor, coverage);
    for (const afe_rule_pins *required = monitor->model->part->rule_pins; required->rules;
         required++) {
        const uint64_t missing =
            required->is_timed ? 0 : afe_monitor_missing_pins(monitor, required);
        for (const char *rule = required->rules; missing && *rule; rule += strspn(rule, " ")) {
            add_unchecked(coverage, rule, strcspn(rule, " "),
                          reason_for(monitor->model->part, missing).text);
            rule += strcspn(rule, " ");
        }
    }
}

/* JSON has a row for each rule, and the other forms have a line for each reason. */
static void report_unchecked(afe_item *root, const rule_coverage *coverage)
{
    static const afe_field columns[] = {{.key = "rule"}, {.key = "reason"}};
    afe_item *rules = afe_report_table(root, "unchecked", NULL, columns, AFE_COUNT(columns));
    afe_item *lines = afe_report_table(root, NULL, "Not checked", &AFE_FIELD(NULL, ""), 1);

    for (size_t i = 0; i < coverage->unchecked_count; i++) {
        const char *reason = coverage->unchecked[i].reason.text;
        afe_phrases names = coverage->unchecked[i].rules;
        afe_value_text line;
        char *rest = NULL;

        snprintf(line.text, sizeof line.text, "%s: %s", reason, names.text);
        afe_report_row(lines, &AFE_STRING(line.text));
        for (char *name = strtok_r(names.text, " ", &rest); name; name = strtok_r(NULL, " ", &rest))
            afe_report_row(rules, (afe_value[]){AFE_STRING(name), AFE_STRING(reason)});
    }
}

static void add_register_notes(afe_item *notes, const afe_replay *replay)
{
    const afe_frontend_class *frontend = replay->setup.chip->frontend;
    afe_phrases names = {""};

    for (unsigned slot = 0; slot < frontend->register_count; slot++) {
        if (replay->assumed_registers >> slot & 1U)
            afe_phrase(&names, "%s", frontend->registers[slot].name);
    }
    if (replay->assumed_registers == afe_register_slots(frontend))
        afe_report_note(notes,
                        "Power-on values are assumed for the registers, until they are "
                        "written. Give others with %s.",
                        AFE_ARG("reg"));
    else if (replay->assumed_registers)
        afe_report_note(notes, "Power-on values are assumed for %s. Give others with %s.",
                        names.text, AFE_ARG("reg"));
}

static void add_notes(afe_item *notes, const afe_replay *replay)
{
    const afe_bus_decoder *decoder = &replay->decoder;

    if (replay->wiring && replay->setup.chip->frontend->register_count > 0)
        add_register_notes(notes, replay);
    if (decoder->count > 0 && decoder->present != decoder->bus)
        afe_report_note(notes, "The capture has %d of the %d data lines. The others read as 0.",
                        __builtin_popcountll(decoder->present), __builtin_popcountll(decoder->bus));
    if (replay->wiring && decoder->was_unsynchronized && decoder->present)
        afe_report_note(
            notes,
            "Nothing in the capture marks a pixel's first channel, so the colours are a guess. "
            "That takes a pulse of %s.",
            replay->wiring->pixel_mark);
    if (replay->lines.pauses.count > 0 && replay->lines.line_gap_ps == INT64_MAX)
        afe_report_note(notes,
                        "The pixel clock's pauses are too irregular to be the gaps between lines. "
                        "Say where lines start with %s, %s or %s LINE=CHANNEL.",
                        AFE_ARG("width"), AFE_ARG("sensor"), AFE_ARG("pin"));
}

afe_item *afe_report_coverage(afe_item *root, const afe_replay *replay)
{
    static const afe_field columns[] = {{.key = "rule", "rule", .width = 15},
                                        {.key = "limit_ns", "limit", "ns"},
                                        {.key = "margin_ns", "least margin", "ns"}};
    rule_coverage coverage = {
        .margins = afe_report_table(root, "margins", "Passed", columns, AFE_COUNT(columns))};

    add_rules(replay, &replay->chip, &coverage);
    add_rules(replay, &replay->sensor, &coverage);
    if (replay->sampling.video_count > 0)
        add_sampling_rules(replay, &coverage);
    report_unchecked(root, &coverage);

    afe_item *notes = afe_report_list(root, "notes", "Notes");
    add_notes(notes, replay);
    return notes;
}
