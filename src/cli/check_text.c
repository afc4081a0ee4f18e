/* The findings come last, where a terminal leaves them in view. */
#include "base/quantity.h"
#include "cli/check.h"

#include <inttypes.h>

static afe_quantity_text time_text(int64_t time_ps)
{
    return afe_format_quantity((double)time_ps * 1e-12, "s");
}

static void describe_capture(const afe_replay *check, cli_fact *fact)
{
    const afe_capture *capture = check->capture;
    const afe_quantity_text length = time_text(capture->end_ps - capture->start_ps);

    if (!capture->has_time_base)
        cli_set_fact(fact, "Capture", "%s with no time base; a tick is shown as 1 us",
                     capture->format_name);
    else if (check->period_ps == 0)
        cli_set_fact(fact, "Capture", "%s, %s; times are taken as exact, as a simulator's",
                     capture->format_name, length.text);
    else
        cli_set_fact(fact, "Capture", "%s, %s at %s: times are good to %s", capture->format_name,
                     length.text, afe_format_quantity(1e12 / (double)check->period_ps, "Hz").text,
                     time_text(check->period_ps).text);
}

static void describe_lines(const afe_lines *lines, cli_fact *fact)
{
    static const char *const marks[] = {[AFE_BY_PAUSE] = "pauses",
                                        [AFE_BY_PIN] = "a pin",
                                        [AFE_BY_SENSOR] = "the sensor's clocks",
                                        [AFE_BY_WIDTH] = "--width"};
    char max[32] = "";

    if (lines->lengths.max != lines->lengths.min)
        snprintf(max, sizeof max, " to %" PRId64, lines->lengths.max);
    cli_set_fact(fact, "Lines",
                 "%" PRId64 "%s pixels in each of %" PRIu64 " whole ones, told by %s",
                 lines->lengths.min, max, lines->lengths.count, marks[lines->mark]);
}

size_t cli_check_facts(const check_result *result, cli_fact *facts)
{
    const afe_replay *check = result->check;
    const afe_min_max *exposures = &check->lines.exposures_ps;
    const bool varies = strcmp(time_text(exposures->min).text, time_text(exposures->max).text) != 0;
    cli_fact *fact = facts;

    if (check->setup.chip && result->chip_is_assumed)
        cli_set_fact(fact++, "Chip", "%s, by default; give --chip for another",
                     check->setup.chip->name);
    describe_capture(check, fact++);
    if (check->lines.lengths.count > 0)
        describe_lines(&check->lines, fact++);
    if (exposures->count > 0)
        cli_set_fact(fact++, "Exposure", "%s%s%s", time_text(exposures->min).text,
                     varies ? " to " : "", varies ? time_text(exposures->max).text : "");
    if (check->recovery.present)
        cli_set_fact(fact++, "Samples", "%" PRIu64, check->recovery.count);
    if (result->picture)
        cli_set_fact(fact++, "Picture", "%zu x %zu, %s, codes of %u bits",
                     result->picture->info.width, result->picture->info.height,
                     result->picture->info.channels == 3 ? "colour" : "grey",
                     check->recovery.code_bits);
    return (size_t)(fact - facts);
}

static void print_pins(FILE *stream, const afe_pin_map *pin_map)
{
    int column = fprintf(stream, "  %-15s", "Pins");

    for (const afe_connector *side = pin_map->sides; side < pin_map->sides + AFE_SIDES; side++) {
        for (uint64_t pins = side->present; pins; pins &= pins - 1) {
            const char *pin = side->part->pins[__builtin_ctzll(pins)];
            const afe_phrases channel = afe_tap_name(&side->taps[__builtin_ctzll(pins)]);
            const bool is_same = strcmp(pin, channel.text) == 0;

            if (column > 80)
                column = fprintf(stream, "\n%17s", "");
            column +=
                fprintf(stream, " %s%s%s", pin, is_same ? "" : "=", is_same ? "" : channel.text);
        }
    }
    fputc('\n', stream);
}

static void print_coverage(FILE *stream, const afe_coverage *coverage)
{
    if (coverage->margin_count > 0)
        fprintf(stream, "\nPassed\n  %-15s %10s %16s\n", "rule", "limit, ns", "least margin, ns");
    for (const afe_margin *m = coverage->margins; m < coverage->margins + coverage->margin_count;
         m++)
        fprintf(stream, "  %-15s %10.6g %16.6g\n", m->rule, m->limit_ns, m->margin_ns);

    if (coverage->unchecked_count > 0)
        fputs("\nNot checked\n", stream);
    for (size_t i = 0; i < coverage->unchecked_count; i++)
        fprintf(stream, "  %s: %s\n", coverage->unchecked[i].reason.text,
                coverage->unchecked[i].rules.text);
    for (size_t i = 0; i < coverage->note_count; i++)
        fprintf(stream, "%s%s\n", i == 0 ? "\n" : "", coverage->notes[i].text);
}

void cli_print_check(FILE *stream, const check_result *result)
{
    const afe_replay *check = result->check;
    const afe_part *chip = check->setup.chip;
    const afe_part *sensor = check->setup.sensor;
    cli_fact facts[CHECK_FACTS];

    fprintf(stream, "%s%s%s\n", chip ? chip->name : "", chip && sensor ? " with " : "",
            sensor ? sensor->name : "");
    cli_print_facts(stream, facts, cli_check_facts(result, facts));
    print_pins(stream, &check->pin_map);
    if (chip)
        cli_print_accesses(stream, &result->accesses);
    if (check->setup.wiring) {
        fputs("\nRegisters at the end\n", stream);
        cli_print_registers(stream, check->chip.model);
    }
    print_coverage(stream, &result->coverage);
    fputc('\n', stream);
    cli_print_findings(stream, &check->findings);
}
