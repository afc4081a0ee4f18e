/* Lists what a replay covered: the rules that passed, those not checked, and its assumptions. */
#include "tools/check/replay.h"

#include <stdio.h>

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
static void add_unchecked(afe_coverage *coverage, const char *rule, size_t length,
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
                             afe_coverage *coverage)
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
            coverage->margins[coverage->margin_count++] =
                (afe_margin){rule->symbol, rule->interval->problem, (double)rule->limit_ps / 1000,
                             (double)timing->least_margin_ps[row] / 1000};
    }
}

static void add_rules(const afe_replay *replay, const afe_monitor *monitor, afe_coverage *coverage)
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

#define NOTE(...) afe_phrase(&coverage->notes[coverage->note_count++], __VA_ARGS__)

static void add_register_notes(const afe_replay *replay, afe_coverage *coverage)
{
    const afe_frontend_class *frontend = replay->setup.chip->frontend;
    afe_phrases names = {""};

    for (unsigned slot = 0; slot < frontend->register_count; slot++) {
        if (replay->assumed_registers >> slot & 1U)
            afe_phrase(&names, "%s", frontend->registers[slot].name);
    }
    if (replay->assumed_registers == afe_register_slots(frontend))
        NOTE("Power-on values are assumed for the registers, until they are written. Give others "
             "with " AFE_ARG("reg") ".");
    else if (replay->assumed_registers)
        NOTE("Power-on values are assumed for %s. Give others with " AFE_ARG("reg") ".",
                                                                             names.text);
    if (replay->serial.frames == 0 && replay->serial.stray_clocks > 0 &&
        (replay->chip.present & replay->serial.load))
        NOTE("SCLK runs only while %s is high. That pin is active low.",
             pin_names(replay->setup.chip, replay->serial.load).text);
}

void afe_replay_coverage(const afe_replay *replay, afe_coverage *coverage)
{
    const afe_recovery *recovery = &replay->recovery;

    *coverage = (afe_coverage){0};
    add_rules(replay, &replay->chip, coverage);
    add_rules(replay, &replay->sensor, coverage);

    if (replay->setup.wiring)
        add_register_notes(replay, coverage);
    if (recovery->count > 0 && recovery->present != recovery->bus)
        NOTE("The capture has %d of the %d data lines. The others read as 0.",
             __builtin_popcountll(recovery->present), __builtin_popcountll(recovery->bus));
    if (replay->setup.wiring && recovery->was_unsynchronized && recovery->present)
        NOTE("Nothing in the capture marks a pixel's first channel, so the colours are a guess. "
             "That takes a pulse of %s.",
             replay->setup.wiring->pixel_mark);
    if (replay->period_is_guessed && replay->capture->has_time_base)
        NOTE("The sample rate is the lowest that fits the edges. "
             "Give the real one with " AFE_ARG("sample_rate") ".");
}
