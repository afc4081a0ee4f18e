#include "tools/clocks/summary.h"

#include "base/quantity.h"
#include "tools/clocks/diagram.h"
#include "tools/common/register_table.h"

#include <inttypes.h>
#include <stdio.h>

#define HZ(value) afe_format_quantity((double)(value), "Hz").text
#define SECONDS(value) afe_format_quantity(value, "s").text

afe_pin_list afe_list_pins(const afe_design *design, uint64_t pins)
{
    afe_pin_list list = {""};

    for (; pins; pins &= pins - 1) {
        const size_t length = strlen(list.text);
        snprintf(list.text + length, sizeof list.text - length, "%s%s", length > 0 ? ", " : "",
                 afe_design_pin_name(design, (unsigned)__builtin_ctzll(pins)).text);
    }
    return list;
}

void afe_report_design_parts(afe_item *root, const afe_design *design, int64_t clock_hz)
{
    const char *sensor = design->setup.sensor->part->name;
    const char *chip = design->setup.chip->part->name;

    afe_report_title(root, "Clocks for the %s with the %s", sensor, chip);
    afe_report_data(root, "sensor", AFE_STRING(sensor));
    afe_report_data(root, "chip", AFE_STRING(chip));
    afe_report_extend(afe_report_add(root, AFE_FIELD("clock_hz", "Clock", "Hz", AFE_PREFIXED),
                                     AFE_REAL((double)clock_hz)),
                      ", so a tick is %s", SECONDS(1 / (double)clock_hz));
}

static void add_rates(afe_item *root, const afe_design *design)
{
    const afe_schedule *schedule = &design->layout.schedule;
    const afe_margin *smallest = design->layout.margins;
    const double line_s = afe_periods_to_s(schedule, schedule->line_periods);
    const double exposure_s = afe_periods_to_s(schedule, schedule->exposure_periods);
    afe_item *rate =
        afe_report_add(root, AFE_FIELD("pixel_rate_hz", "Pixel rate", "Hz", AFE_PREFIXED),
                       AFE_REAL((double)schedule->clock_hz / (double)schedule->pixel_ticks));

    afe_report_extend(rate, ": a period of %" PRId64 " ticks", schedule->pixel_ticks);
    if (design->step_ticks > 1)
        afe_report_extend(rate, ", in steps of %" PRId64, design->step_ticks);
    afe_report_data(root, "ticks_per_pixel", AFE_INTEGER(schedule->pixel_ticks));
    afe_report_fact(root, "Line", "%s: %zu periods", SECONDS(line_s), schedule->line_periods);
    afe_report_data(root, "periods_per_line", AFE_INTEGER(schedule->line_periods));
    afe_report_data(root, "line_ns", AFE_REAL(line_s * 1e9));

    afe_item *exposure = afe_report_fact(root, "Exposure", "%s", SECONDS(exposure_s));
    if (schedule->shutter_pin && schedule->exposure_periods < schedule->line_periods)
        afe_report_extend(exposure, ": %s pulses every %zu periods",
                          afe_list_pins(design, schedule->shutter_pin).text,
                          schedule->exposure_periods);
    afe_report_data(root, "exposure_ns", AFE_REAL(exposure_s * 1e9));
    afe_report_extend(
        afe_report_add(root,
                       AFE_FIELD("smallest_margin_ns", "Smallest margin", "ns", AFE_DECIMALS, 1),
                       AFE_REAL(round(smallest->margin_ps) / 1000)),
        ", of %s", smallest->rule);
}

static void add_pixel_kind(afe_item *object, afe_item *fact, const char *kind, afe_span span)
{
    afe_item *range = afe_report_section(object, kind, NULL);

    afe_report_data(range, "first", AFE_INTEGER(span.first));
    afe_report_data(range, "count", AFE_INTEGER(span.count));
    if (span.count > 0)
        afe_report_extend(fact, "; %zu to %zu %s", span.first, span.first + span.count - 1, kind);
}

static void add_samples(afe_item *root, const afe_design *design)
{
    const afe_format *format = &design->imager->board.format;
    const afe_sensor_layout *layout = &design->imager->board.sensor->layout;
    const size_t count = afe_reading_count(design);
    afe_item *fact = afe_report_fact(root, "Samples", "%zu", count);
    afe_item *object = afe_report_section(root, "samples", NULL);

    if (format->channel_count > 1)
        afe_report_extend(fact, " of each of %u channels", format->channel_count);
    afe_report_data(object, "count", AFE_INTEGER(count));
    afe_report_data(object, "channels", AFE_INTEGER(format->channel_count));
    afe_report_data(object, "stride", AFE_INTEGER(design->layout.schedule.stride));
    add_pixel_kind(object, fact, "dummy", afe_readings_of(design, (afe_span){0, layout->dummy}));
    add_pixel_kind(object, fact, "shielded", afe_shielded_readings(design));
    add_pixel_kind(object, fact, "lit", afe_lit_readings(design));
    afe_report_extend(afe_report_add(root, AFE_FIELD("pipeline_delay", "Pipeline delay"),
                                     AFE_INTEGER(format->latency)),
                      " conversions%s", format->latency > 0 ? ", which the latches allow for" : "");
}

static void add_pin_set(afe_item *root, const afe_design *design, afe_field field, uint64_t pins)
{
    afe_item *list = afe_report_only(afe_report_list(root, field.key, NULL), AFE_FORM_JSON);

    if (pins)
        afe_report_fact(root, field.label, "%s", afe_list_pins(design, pins).text);
    for (; pins; pins &= pins - 1)
        afe_report_note(list, "%s",
                        afe_design_pin_name(design, (unsigned)__builtin_ctzll(pins)).text);
}

static void add_pause(afe_item *root, const afe_schedule *schedule)
{
    int64_t resumes = INT64_MAX;
    size_t periods = 0;

    AFE_FOR_EACH_EDGE (edge, schedule) {
        if (edge->role == AFE_CLOCK_EDGE && edge->periods.count > 0) {
            resumes = afe_earlier(resumes, afe_first_tick(schedule, edge));
            periods = edge->periods.count;
        }
    }
    if (periods > 0)
        afe_report_fact(root, "Pause",
                        "the sensor's clocks leave out %zu period%s, and go on at tick %" PRId64
                        " of the line",
                        periods, periods == 1 ? "" : "s", resumes);
}

/* For JSON: the edges that repeat, and those that come once in a line. */
static void add_edges(afe_item *root, const afe_design *design)
{
    static const afe_field columns[] = {{.key = "pin"},   {.key = "tick"},
                                        {.key = "level"}, {.key = "first_period"},
                                        {.key = "count"}, {.key = "every"}};
    const afe_schedule *schedule = &design->layout.schedule;
    afe_item *pixel = afe_report_table(root, "edges", NULL, columns, AFE_COUNT(columns));
    afe_item *line = afe_report_table(root, "line_edges", NULL, columns, AFE_COUNT(columns));

    AFE_FOR_EACH_EDGE (edge, schedule) {
        const bool is_clock = edge->role == AFE_CLOCK_EDGE;
        const size_t periods =
            is_clock ? schedule->line_periods - edge->periods.count : edge->periods.count;

        if (edge->pin != AFE_LATCH)
            afe_report_row(
                afe_is_of_pixel(schedule, edge) ? pixel : line,
                (afe_value[]){AFE_STRING(afe_design_pin_name(design, edge->pin).text),
                              AFE_INTEGER(edge->tick), AFE_INTEGER(afe_host_level(design, edge)),
                              AFE_INTEGER(afe_first_tick(schedule, edge) / schedule->pixel_ticks),
                              AFE_INTEGER(afe_round_up(periods, edge->every) / edge->every),
                              AFE_INTEGER(edge->every)});
    }
}

static void add_latch(afe_item *table, const afe_design *design, const afe_edge *edge)
{
    const afe_board *board = &design->imager->board;
    const int top = board->format.bits - 1 - (int)edge->word * board->format.word_bits;
    char bits[32];

    snprintf(bits, sizeof bits, "%d to %d", top,
             top >= board->format.word_bits ? top + 1 - board->format.word_bits : 0);
    afe_report_row(table, (afe_value[]){AFE_STRING(afe_channel_name(
                                            board->chip, afe_channel_of_slot(design, edge->slot))),
                                        AFE_INTEGER(edge->word), AFE_STRING(bits),
                                        AFE_INTEGER(edge->tick), AFE_INTEGER(edge->periods.first)});
}

/* In the order in which one pixel's words come. */
static void add_latches(afe_item *root, const afe_design *design)
{
    static const afe_field columns[] = {{.key = "channel", "channel"},
                                        {.key = "word"},
                                        {.label = "bits"},
                                        {.key = "tick", "tick"},
                                        {.key = "first_period", "first in period"}};
    const afe_format *format = &design->imager->board.format;
    afe_item *table = afe_report_table(root, "latches", "Latches", columns, AFE_COUNT(columns));

    for (unsigned i = 0; i < (unsigned)format->channel_count * format->words_per_sample; i++) {
        AFE_FOR_EACH_EDGE (edge, &design->layout.schedule) {
            if (edge->pin == AFE_LATCH && edge->slot * format->words_per_sample + edge->word == i)
                add_latch(table, design, edge);
        }
    }
}

static void add_margins(afe_item *root, const afe_layout *layout)
{
    static const afe_field columns[] = {{.key = "rule", "rule", .width = 15},
                                        {.label = ""},
                                        {.key = "limit_ns", "limit", "ns", AFE_DECIMALS, 1},
                                        {.key = "margin_ns", "margin", "ns", AFE_DECIMALS, 1}};
    afe_item *table = afe_report_table(root, "margins", "Margins", columns, AFE_COUNT(columns));

    for (const afe_margin *m = layout->margins; m < layout->margins + layout->margin_count; m++)
        afe_report_row(table, (afe_value[]){AFE_STRING(m->rule),
                                            AFE_STRING(m->is_maximum ? "at most" : "at least"),
                                            AFE_REAL(round(m->limit_ps) / 1000),
                                            AFE_REAL(round(m->margin_ps) / 1000)});
}

void afe_report_design(afe_item *root, const afe_design *design)
{
    const afe_pins tied = afe_tied_pins(design);

    add_rates(root, design);
    add_pause(root, &design->layout.schedule);
    add_samples(root, design);
    add_pin_set(root, design, AFE_FIELD("inverted", "Inverted"), design->inverted_pins);
    add_pin_set(root, design, AFE_FIELD("tied_high", "Tie high"), tied.level);
    add_pin_set(root, design, AFE_FIELD("tied_low", "Tie low"), tied.driven & ~tied.level);
    add_edges(root, design);
    afe_draw_pixel(root, design);
    afe_draw_line_start(root, design);
    add_latches(root, design);
    add_margins(root, &design->layout);
    afe_report_registers(root, "Registers", design->imager->board.chip);
}

static void describe_conflict(afe_error *text, const afe_conflict *conflict, const char *host)
{
    const size_t count = conflict->rule_count;

    if (count == 0)
        afe_error_append(text, "the %s has no time for its work between the edges", host);
    for (size_t i = 0; i < count; i++)
        afe_error_append(text, "%s%s", i == 0 ? "" : (i + 1 < count ? ", " : " and "),
                         conflict->rules[i]);
    if (count > 0)
        afe_error_append(text, " cannot %sbe met",
                         count == 1 ? "" : (count == 2 ? "both " : "all "));
}

void afe_report_conflict(afe_item *root, const afe_plan_request *request,
                         const afe_conflict *conflict, const char *host)
{
    const double rate_hz = conflict->nearest_rate_hz;
    const double clock_hz = conflict->nearest_clock_hz;
    afe_item *rules = afe_report_only(afe_report_list(root, "conflict", NULL), AFE_FORM_JSON);
    afe_error problem = {""};
    afe_error remedy = {""};

    for (size_t i = 0; i < conflict->rule_count; i++)
        afe_report_note(rules, "%s", conflict->rules[i]);
    afe_report_data(root, "nearest_pixel_rate_hz", rate_hz > 0 ? AFE_REAL(rate_hz) : AFE_NULL);
    afe_report_data(root, "nearest_clock_hz", clock_hz > 0 ? AFE_REAL(clock_hz) : AFE_NULL);

    afe_error_set(&problem, "at %s on this clock, ",
                  request->pixel_rate_hz > 0 ? HZ(request->pixel_rate_hz) : "any pixel rate");
    describe_conflict(&problem, conflict, host);
    if (rate_hz > 0)
        afe_error_append(&remedy, "The nearest %s that works is %s.",
                         AFE_ARG("pixel_rate"), HZ(rate_hz));
    if (clock_hz > 0)
        afe_error_append(&remedy, "%sA %s of %s works%s.", rate_hz > 0 ? " " : "",
                         AFE_ARG("clock"), HZ(clock_hz),
                                 request->pixel_rate_hz > 0 ? " at this rate" : "");
    else if (rate_hz == 0)
        afe_error_append(&remedy, "Choose other parts, or change their delays or parameters.");
    afe_report_findings(root,
                        &(afe_finding){"no-plan", AFE_SEVERITY_ERROR, problem.text, remedy.text,
                                       .first_time_ps = AFE_NO_TIME, .count = 1},
                        1);
}
