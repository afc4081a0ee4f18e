#include "tools/check/summary.h"

#include "base/quantity.h"
#include "tools/check/cause/wording.h"
#include "tools/check/coverage.h"
#include "tools/check/pin_options.h"
#include "tools/check/timing_diagram.h"
#include "tools/common/preview.h"
#include "tools/common/read_as.h"
#include "tools/common/register_table.h"

#include <inttypes.h>

static afe_quantity_text time_text(int64_t time_ps)
{
    return afe_format_quantity((double)time_ps * 1e-12, "s");
}

static void add_parts(afe_report *report, const afe_check_result *result)
{
    const afe_replay_setup *setup = &result->replay->setup;
    const char *chip = setup->chip ? setup->chip->name : NULL;
    const char *sensor = setup->sensor ? setup->sensor->name : NULL;
    afe_item *root = &report->root;

    if (chip && sensor)
        afe_report_title(root, "%s with %s", chip, sensor);
    else
        afe_report_title(root, "%s", chip ? chip : sensor);
    afe_report_page_title(report, "Capture of the %s", chip ? chip : sensor);
    afe_report_data(root, "chip", AFE_STRING(chip));
    afe_report_data(root, "sensor", AFE_STRING(sensor));
    if (result->is_default_chip)
        afe_report_fact(root, "Chip", "%s, by default; give %s for another", chip, AFE_ARG("chip"));
}

static void add_capture(afe_item *root, const afe_replay *replay)
{
    const afe_capture *capture = replay->capture;
    const afe_quantity_text length = time_text(capture->end_ps - capture->start_ps);
    afe_item *fact = afe_report_fact(root, "Capture", "%s", capture->format_name);

    afe_report_data(root, "sample_period_ns", AFE_REAL((double)replay->setup.period_ps / 1000));
    if (!capture->has_time_base)
        afe_report_extend(fact, " with no time base; a tick is shown as 1 us");
    else if (replay->setup.period_ps == 0)
        afe_report_extend(fact, ", %s; times are taken as exact, as a simulator's", length.text);
    else
        afe_report_extend(fact, ", %s at %s: times are good to %s", length.text,
                          afe_format_quantity(1e12 / (double)replay->setup.period_ps, "Hz").text,
                          time_text(replay->setup.period_ps).text);
    afe_report_read_as(root, capture->read_as.text);
}

/* A table in JSON. In the other forms it is one line, where PIN stands for PIN=PIN. */
static void add_pins(afe_item *root, const afe_pin_map *map)
{
    static const afe_field columns[] = {{.key = "pin"}, {.key = "channel"}};
    afe_item *table = afe_report_table(root, "pins", NULL, columns, AFE_COUNT(columns));
    afe_item *fact =
        afe_report_add(root, AFE_FIELD(NULL, "Pins", NULL, AFE_WRAPPED), AFE_STRING(""));
    const char *separator = "";

    for (const afe_map_target *target = map->targets; target < map->targets + AFE_TARGET_COUNT;
         target++) {
        for (uint64_t pins = target->present; pins; pins &= pins - 1) {
            const char *pin = target->part->pins[__builtin_ctzll(pins)];
            const afe_phrases channel =
                afe_pin_source_name(&target->sources[__builtin_ctzll(pins)]);

            afe_report_row(table, (afe_value[]){AFE_STRING(pin), AFE_STRING(channel.text)});
            if (strcmp(pin, channel.text) == 0)
                afe_report_extend(fact, "%s%s", separator, pin);
            else
                afe_report_extend(fact, "%s%s=%s", separator, pin, channel.text);
            separator = " ";
        }
    }
}

static void add_guess(afe_item *root, const afe_check_result *result)
{
    const afe_pin_guess *guess = &result->guess;
    afe_error options = {""};

    if (!guess->is_made) {
        afe_report_data(root, "pin_guess", AFE_NULL);
        return;
    }

    afe_item *section =
        afe_report_section(root, "pin_guess", "Pins, told by how the channels move");
    afe_append_pin_options(&options, &result->pin_map, NULL);
    afe_report_data(section, "options", AFE_STRING(options.text));
    afe_report_note(section, "%s", options.text);
    afe_item *doubts = afe_report_list(section, "doubts", NULL);
    for (size_t i = 0; i < guess->doubt_count; i++)
        afe_report_note(doubts, "%s", guess->doubts[i].text);
    afe_report_note(section, "Compare that with your probes, since a guess cannot show two pins "
                             "that have changed places.");
}

static void add_assumptions(afe_item *notes, const afe_check_result *result)
{
    if (result->period_is_guessed && result->replay->capture->has_time_base)
        afe_report_note(notes,
                        "The sample rate is the lowest that fits the edges. "
                        "Give the real one with %s.",
                        AFE_ARG("sample_rate"));
}

/* For JSON: the values divided by `unit`, or null if there were none. */
static void add_min_max(afe_item *root, const char *key, const afe_min_max *range, double unit)
{
    if (range->count == 0) {
        afe_report_data(root, key, AFE_NULL);
        return;
    }

    afe_item *object = afe_report_section(root, key, NULL);
    afe_report_data(object, "count", AFE_INTEGER(range->count));
    afe_report_data(object, "least", AFE_REAL((double)range->min / unit));
    afe_report_data(object, "most", AFE_REAL((double)range->max / unit));
}

static void add_lines(afe_item *root, const afe_lines *lines)
{
    static const char *const sources[] = {[AFE_BY_PAUSE] = "pauses",
                                          [AFE_BY_PIN] = "a pin",
                                          [AFE_BY_SENSOR] = "the sensor's clocks",
                                          [AFE_BY_WIDTH] = AFE_ARG("width")};
    const afe_min_max *lengths = &lines->lengths;

    add_min_max(root, "line_pixels", lengths, 1);
    if (lengths->count == 0)
        return;

    afe_item *fact = afe_report_fact(root, "Lines", "%" PRId64, lengths->min);
    if (lengths->max != lengths->min)
        afe_report_extend(fact, " to %" PRId64, lengths->max);
    afe_report_extend(fact, " pixels in each of %" PRIu64 " whole ones, told by %s", lengths->count,
                      sources[lines->mark]);
}

static void add_exposure(afe_item *root, const afe_min_max *exposures_ps)
{
    const afe_quantity_text shortest = time_text(exposures_ps->min);
    const afe_quantity_text longest = time_text(exposures_ps->max);

    add_min_max(root, "exposure_ns", exposures_ps, 1000);
    if (exposures_ps->count == 0)
        return;

    afe_item *fact = afe_report_fact(root, "Exposure", "%s", shortest.text);
    if (strcmp(shortest.text, longest.text) != 0)
        afe_report_extend(fact, " to %s", longest.text);
}

static bool add_picture(afe_item *root, afe_picture_builder *picture, afe_error *error)
{
    afe_item *section = afe_report_section(root, NULL, "Picture");
    afe_preview preview;
    const bool done =
        afe_preview_picture(&preview, picture, error) &&
        afe_report_preview(section, &preview, "The codes, from the lowest to the highest.", error);

    if (done)
        afe_report_middle_row(section, &preview);
    afe_preview_free(&preview);
    return done;
}

bool afe_report_check_result(afe_report *report, const afe_check_result *result, bool with_figures,
                             afe_error *error)
{
    const afe_replay *replay = result->replay;
    const afe_frontend_class *frontend = replay->setup.chip ? replay->setup.chip->frontend : NULL;
    const afe_bus_decoder *decoder = &replay->decoder;
    afe_item *root = &report->root;

    if (with_figures)
        afe_report_timing_diagrams(root, replay);
    if (with_figures && result->picture && !add_picture(root, result->picture, error))
        return false;
    if (!afe_report_accesses(root, result->accesses, frontend, error))
        return false;

    add_parts(report, result);
    add_capture(root, replay);
    add_pins(root, &replay->pin_map);
    add_guess(root, result);
    if (frontend)
        afe_report_registers(root, "Registers at the end", replay->chip.model);
    else
        afe_report_list(root, "registers", NULL);
    afe_report_add(root, AFE_FIELD("samples", decoder->present ? "Samples" : NULL),
                   AFE_INTEGER(decoder->count));
    add_lines(root, &replay->lines);
    add_exposure(root, &replay->lines.exposures_ps);
    if (result->picture)
        afe_report_fact(root, "Picture", "%zu x %zu, %s, codes of %u bits",
                        result->picture->info.width, result->picture->info.height,
                        result->picture->info.channels == 3 ? "colour" : "grey",
                        decoder->code_bits);
    add_assumptions(afe_report_coverage(root, replay), result);
    afe_report_cause(root, &result->cause, replay, &result->findings);
    return true;
}
