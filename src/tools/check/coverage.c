/* A check that passes means little without what it did not look at. */
#include "tools/check/replay.h"

#include <stdio.h>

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

static void add_gap(afe_coverage *coverage, const char *rule, size_t length, const char *reason)
{
    size_t i = 0;

    while (i < coverage->gap_count && strcmp(coverage->gaps[i].reason.text, reason) != 0)
        i++;
    if (i == AFE_COUNT(coverage->gaps))
        i--;
    if (i == coverage->gap_count)
        afe_phrase(&coverage->gaps[coverage->gap_count++].reason, "%s", reason);
    add_word(&coverage->gaps[i].rules, rule, length);
}

static afe_phrases pin_names(const afe_part *part, uint64_t pins)
{
    afe_phrases names = {""};

    for (; pins; pins &= pins - 1)
        afe_phrase(&names, "%s", part->pins[__builtin_ctzll(pins)]);
    return names;
}

static afe_phrases reason_for(const afe_part *part, uint64_t lacking)
{
    afe_phrases reason = {""};

    if (lacking == UINT64_MAX)
        afe_phrase(&reason, "a logic capture cannot show it");
    else
        afe_phrase(&reason, "no %s", pin_names(part, lacking).text);
    return reason;
}

static bool was_found(const afe_monitor *monitor, const afe_timing_rule *rule)
{
    for (size_t i = 0; i < monitor->findings.count; i++) {
        if (monitor->findings.items[i].problem == rule->interval->problem)
            return true;
    }
    return false;
}

/* Rows for other modes share a symbol with the one that counts. */
static bool symbol_was_judged(const afe_timing *timing, const char *symbol)
{
    for (size_t row = 0; row < timing->rule_count; row++) {
        if ((timing->judged >> row & 1) && strcmp(timing->rules[row].symbol, symbol) == 0)
            return true;
    }
    return false;
}

static void cover_timing(const afe_replay *check, const afe_monitor *monitor,
                         afe_coverage *coverage)
{
    const afe_part *part = monitor->model->part;
    const afe_timing *timing = &monitor->model->timing;

    for (size_t row = 0; row < part->timing_rule_count; row++) {
        const afe_timing_rule *rule = &part->timing_rules[row];
        const size_t length = strlen(rule->symbol);
        const uint64_t lacking = afe_monitor_lacks(monitor, afe_find_need(part, rule->symbol));

        if (lacking)
            add_gap(coverage, rule->symbol, length, reason_for(part, lacking).text);
        else if (!check->capture->has_time_base)
            add_gap(coverage, rule->symbol, length, "no time base");
        else if (!symbol_was_judged(timing, rule->symbol))
            add_gap(coverage, rule->symbol, length, "it never came up");
        else if ((timing->judged >> row & 1) && !was_found(monitor, rule))
            coverage->margins[coverage->margin_count++] =
                (afe_margin){rule->symbol, rule->interval->problem, (double)rule->limit_ps / 1000,
                             (double)timing->least_margin_ps[row] / 1000};
    }
}

static void cover(const afe_replay *check, const afe_monitor *monitor, afe_coverage *coverage)
{
    if (!monitor->model)
        return;
    cover_timing(check, monitor, coverage);
    for (const afe_rule_pins *need = monitor->model->part->needs; need->rules; need++) {
        const uint64_t lacking = need->is_timed ? 0 : afe_monitor_lacks(monitor, need);
        for (const char *rule = need->rules; lacking && *rule; rule += strspn(rule, " ")) {
            add_gap(coverage, rule, strcspn(rule, " "),
                    reason_for(monitor->model->part, lacking).text);
            rule += strcspn(rule, " ");
        }
    }
}

#define NOTE(...) afe_phrase(&coverage->notes[coverage->note_count++], __VA_ARGS__)

static void note_registers(const afe_replay *check, afe_coverage *coverage)
{
    const afe_frontend_class *frontend = check->setup.chip->frontend;
    afe_phrases names = {""};

    for (unsigned address = 0; address < frontend->register_count; address++) {
        if (check->assumed_registers >> address & 1U)
            afe_phrase(&names, "%s", frontend->register_names[address]);
    }
    if (check->assumed_registers == (1U << frontend->register_count) - 1)
        NOTE("Power-on values are assumed for the registers, until they are written. Give others "
             "with " AFE_ARG("reg") ".");
    else if (check->assumed_registers)
        NOTE("Power-on values are assumed for %s. Give others with " AFE_ARG("reg") ".",
                                                                             names.text);
    if (check->serial.frames == 0 && check->serial.stray_clocks > 0 &&
        (check->chip.present & check->serial.load))
        NOTE("SCLK runs only while %s is high. That pin is active low.",
             pin_names(check->setup.chip, check->serial.load).text);
}

void afe_replay_coverage(const afe_replay *check, afe_coverage *coverage)
{
    const afe_recovery *recovery = &check->recovery;

    *coverage = (afe_coverage){0};
    cover(check, &check->chip, coverage);
    cover(check, &check->sensor, coverage);

    if (check->setup.wiring)
        note_registers(check, coverage);
    if (recovery->count > 0 && recovery->present != recovery->bus)
        NOTE("The capture has %d of the %d data lines. The others read as 0.",
             __builtin_popcountll(recovery->present), __builtin_popcountll(recovery->bus));
    if (check->setup.wiring && recovery->was_unsynchronized && recovery->present)
        NOTE("Nothing in the capture marks a pixel's first channel, so the colours are a guess. "
             "That takes a pulse of %s.",
             check->setup.wiring->pixel_mark);
    if (check->period_is_guessed && check->capture->has_time_base)
        NOTE("The sample rate is the lowest that fits the edges. Give the real one with " AFE_ARG("sample_rate") ".");
}
