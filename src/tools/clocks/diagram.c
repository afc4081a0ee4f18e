#include "tools/clocks/diagram.h"

#include "report/figure.h"

#include <inttypes.h>
#include <stdio.h>

/* A trace's two levels, within its lane of height 1. */
#define LOW_LEVEL 0.2
#define HIGH_LEVEL 0.8

enum { MAX_CHANGES = 400, MAX_COLUMNS = 48, MAX_COLUMN_WIDTH = 12 };

typedef struct change {
    int64_t tick; /* from the diagram's tick 0 */
    const afe_edge *edge;
} change;

/* The changes of some pins over a stretch of the line. */
typedef struct diagram {
    const afe_design *design;
    uint64_t pins; /* with AFE_LATCH */
    uint64_t first_levels;
    int64_t start_tick, end_tick;
    change changes[MAX_CHANGES];
    size_t count;
} diagram;

/* `origin` is the tick of the line that the diagram calls 0. */
static void gather(diagram *d, int64_t origin)
{
    const afe_schedule *schedule = &d->design->layout.schedule;

    d->first_levels = afe_schedule_first_levels(schedule).level;
    for (size_t period = 0; (int64_t)period * schedule->pixel_ticks < origin + d->end_tick;
         period++) {
        AFE_FOR_EACH_EDGE (edge, schedule) {
            const int64_t tick = (int64_t)period * schedule->pixel_ticks + edge->tick - origin;
            const uint64_t pin = AFE_PIN(edge->pin);

            if (!(d->pins & pin) || !afe_edge_is_due(edge, period % schedule->line_periods))
                continue;
            if (tick < d->start_tick)
                d->first_levels = edge->rises ? d->first_levels | pin : d->first_levels & ~pin;
            else if (tick < d->end_tick && d->count < MAX_CHANGES)
                d->changes[d->count++] = (change){tick, edge};
        }
    }
}

static const afe_edge *edge_at(const diagram *d, unsigned pin, int64_t tick)
{
    for (const change *c = d->changes; c < d->changes + d->count; c++) {
        if (c->tick == tick && c->edge->pin == pin)
            return c->edge;
    }
    return NULL;
}

typedef struct text_line {
    char text[MAX_COLUMNS * MAX_COLUMN_WIDTH + 2];
} text_line;

/* Text has a column for each tick at which something happens. */
typedef struct text_columns {
    int64_t ticks[MAX_COLUMNS];
    size_t count;
    size_t width;
} text_columns;

static text_line draw_lane(const diagram *d, const text_columns *columns, unsigned pin)
{
    bool is_high = (d->first_levels & AFE_PIN(pin)) != 0;
    const char *fills = pin == AFE_LATCH ? "  " : "_'";
    const char *marks = pin == AFE_LATCH ? "^^" : "\\/";
    text_line line = {{fills[is_high]}};
    size_t length = 1;

    for (size_t i = 0; i < columns->count; i++, length += columns->width) {
        const afe_edge *edge = edge_at(d, pin, columns->ticks[i]);

        is_high = edge ? edge->rises : is_high;
        memset(line.text + length, fills[is_high], columns->width);
        if (edge)
            line.text[length] = marks[is_high];
    }
    while (length > 0 && line.text[length - 1] == ' ')
        line.text[--length] = '\0';
    return line;
}

static void draw_text(afe_item *parent, const diagram *d, const char *title)
{
    static const afe_field fields[] = {{.label = ""}, {.label = ""}};
    afe_item *table =
        afe_report_only(afe_report_table(parent, NULL, title, fields, 2), AFE_FORM_TEXT);
    text_columns columns = {.width = (size_t)snprintf(NULL, 0, "%" PRId64, d->end_tick) + 1};
    text_line heading = {" "};
    const afe_pin_order lanes = afe_order_pins(d->pins);

    columns.width = columns.width < 3 ? 3 : columns.width;
    for (size_t i = 0; i < d->count && columns.count < MAX_COLUMNS; i++) {
        if (i > 0 && d->changes[i].tick == d->changes[i - 1].tick)
            continue;

        const size_t length = strlen(heading.text);
        snprintf(heading.text + length, sizeof heading.text - length, "%*s%" PRId64,
                 (int)(1 + columns.count * columns.width - length), "", d->changes[i].tick);
        columns.ticks[columns.count++] = d->changes[i].tick;
    }
    afe_report_row(table, (afe_value[]){AFE_STRING("tick"), AFE_STRING(heading.text)});
    for (size_t i = 0; i < lanes.count; i++)
        afe_report_row(table,
                       (afe_value[]){AFE_STRING(afe_design_pin_name(d->design, lanes.pins[i]).text),
                                     AFE_STRING(draw_lane(d, &columns, lanes.pins[i]).text)});
}

static void plot_lane(afe_item *plot, const diagram *d, unsigned pin, double lane)
{
    double x[2 * MAX_CHANGES + 2] = {(double)d->start_tick};
    double y[2 * MAX_CHANGES + 2] = {lane +
                                     (d->first_levels & AFE_PIN(pin) ? HIGH_LEVEL : LOW_LEVEL)};
    size_t count = 1;

    for (const change *c = d->changes; c < d->changes + d->count; c++) {
        if (c->edge->pin == pin && pin == AFE_LATCH)
            afe_report_dot(plot, AFE_PEN_RED, (double)c->tick, lane + 0.5);
        if (c->edge->pin != pin || pin == AFE_LATCH)
            continue;
        x[count] = x[count + 1] = (double)c->tick;
        y[count] = y[count - 1];
        y[count + 1] = lane + (c->edge->rises ? HIGH_LEVEL : LOW_LEVEL);
        count += 2;
    }
    x[count] = (double)d->end_tick;
    y[count] = y[count - 1];
    if (pin != AFE_LATCH)
        afe_report_line(plot, pin < AFE_SENSOR_PIN_BASE ? AFE_PEN_GREEN : AFE_PEN_BLUE, x, y,
                        count + 1);
}

static void draw_plot(afe_item *parent, const diagram *d, const char *title, const char *caption)
{
    afe_item *plot = afe_report_plot(
        afe_report_only(afe_report_section(parent, NULL, title), AFE_FORM_HTML),
        (afe_plot_axis){"tick", (double)d->start_tick, (double)d->end_tick}, AFE_FITTED_AXIS(NULL),
        "%s The sensor's pins are blue, and the chip's green.", caption);
    afe_pin_name names[AFE_BOARD_PINS];
    const char *labels[AFE_BOARD_PINS];
    const afe_pin_order lanes = afe_order_pins(d->pins);
    const size_t count = lanes.count;

    for (size_t i = 0; i < count; i++) {
        const size_t lane = count - 1 - i; /* the first pin is at the top */

        names[lane] = afe_design_pin_name(d->design, lanes.pins[i]);
        labels[lane] = names[lane].text;
        plot_lane(plot, d, lanes.pins[i], (double)lane);
    }
    afe_report_lanes(plot, labels, count);
}

void afe_draw_pixel(afe_item *parent, const afe_design *design)
{
    const afe_schedule *schedule = &design->layout.schedule;
    size_t periods = 1;
    size_t period = 0;
    uint64_t pins = 0;

    /* The first period that has every clock and a reading. */
    AFE_FOR_EACH_EDGE (edge, schedule) {
        const size_t first = (size_t)(afe_first_tick(schedule, edge) / schedule->pixel_ticks);

        if (!afe_is_of_pixel(schedule, edge))
            continue;
        pins |= AFE_PIN(edge->pin);
        period = first > period ? first : period;
        periods = edge->role == AFE_CLOCK_EDGE && edge->every > periods ? edge->every : periods;
    }

    const int64_t ticks = (int64_t)periods * schedule->pixel_ticks;
    /* A clock that takes two periods is drawn from an even one, as the line itself begins. */
    const int64_t origin = (int64_t)((period + schedule->pattern_periods) / periods) * ticks;
    diagram text = {design, pins, .end_tick = ticks};
    diagram plot = {design, pins, .start_tick = -(ticks + 7) / 8,
                    .end_tick = ticks + ticks / 8 + 1};

    gather(&text, origin);
    draw_text(parent, &text, periods > 1 ? "Two pixels, not to scale" : "One pixel, not to scale");
    gather(&plot, origin);
    draw_plot(parent, &plot, "A pixel", "A dot is a latch of the data bus.");
}

void afe_draw_line_start(afe_item *parent, const afe_design *design)
{
    const afe_schedule *schedule = &design->layout.schedule;
    int64_t first_latch = INT64_MAX;
    diagram text = {.design = design};
    diagram plot = {.design = design};

    AFE_FOR_EACH_EDGE (edge, schedule) {
        const int64_t tick = afe_first_tick(schedule, edge);

        plot.pins |= AFE_PIN(edge->pin);
        if (edge->pin == AFE_LATCH)
            first_latch = afe_earlier(first_latch, tick);
        if (afe_is_of_pixel(schedule, edge))
            continue;
        text.pins |= AFE_PIN(edge->pin);
        text.end_tick = tick >= text.end_tick ? tick + 1 : text.end_tick;
    }
    gather(&text, 0);
    draw_text(parent, &text, "Once in a line, not to scale");

    /* A long pause would make the chip's clocks too dense to draw. */
    plot.end_tick = first_latch + schedule->pixel_ticks;
    if ((size_t)(plot.end_tick / schedule->pixel_ticks + 1) * schedule->edge_count > MAX_CHANGES)
        plot.pins &= UINT64_MAX << AFE_SENSOR_PIN_BASE | text.pins;
    gather(&plot, 0);
    draw_plot(parent, &plot, "The start of a line", "The first dot is the line's first latch.");
}
