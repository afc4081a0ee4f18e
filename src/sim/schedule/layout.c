#include "sim/schedule/layout.h"

#include <stdlib.h>

typedef struct arranger {
    const afe_problem *problem;
    const afe_solution *solution;
    afe_schedule *schedule;
    size_t pause_periods;
} arranger;

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static bool is_on_shutter(const arranger *a, const afe_constraint *c)
{
    const afe_edge *edges = a->problem->outline->schedule.edges;

    return edges[c->from].pin == edges[c->to].pin &&
           AFE_PIN(edges[c->from].pin) == a->schedule->shutter_pin;
}

/* A rule gets the plan's smallest margin, and half its limit across a pause, which costs little. */
static size_t periods_across(const arranger *a, afe_constraint_reach reach)
{
    const afe_constraints *constraints = a->problem->constraints;
    int64_t periods = 0;

    for (const afe_constraint *c = constraints->items; c < constraints->items + constraints->count;
         c++) {
        int64_t margin_ps = c->kind == AFE_PART_RULE ? a->solution->margin_ps : 0;

        if (c->reach != reach || c->is_maximum)
            continue;
        if (reach == AFE_ACROSS_PAUSE && c->limit_ps / 2 > margin_ps)
            margin_ps = c->limit_ps / 2;
        const int64_t needed = afe_periods_needed(a->problem, c, a->solution, margin_ps);
        periods = needed > periods ? needed : periods;
    }
    return (size_t)periods;
}

static size_t shortest_shutter_periods(const arranger *a)
{
    const afe_constraints *constraints = a->problem->constraints;
    size_t periods = 1;

    for (const afe_constraint *c = constraints->items; c < constraints->items + constraints->count;
         c++) {
        if (c->reach == AFE_ACROSS_WAIT && is_on_shutter(a, c))
            periods = larger(periods, (size_t)afe_periods_needed(a->problem, c, a->solution, 0));
    }
    return periods;
}

static int64_t reading_after_longest_gap(const arranger *a)
{
    const afe_schedule *schedule = a->schedule;
    const int64_t *ticks = a->solution->ticks;
    int64_t longest = 0;
    int64_t origin = 0;

    for (size_t i = 0; i < schedule->edge_count; i++) {
        int64_t gap = schedule->edges[i].pin == AFE_LATCH ? schedule->pixel_ticks : 0;

        if (afe_is_trigger(&schedule->edges[i]))
            return ticks[i];
        for (size_t j = 0; j < schedule->edge_count; j++) {
            if (j != i && schedule->edges[j].pin == AFE_LATCH)
                gap = afe_earlier(gap, afe_modulo(ticks[i] - ticks[j], schedule->pixel_ticks));
        }
        origin = gap > longest ? ticks[i] : origin;
        longest = gap > longest ? gap : longest;
    }
    return origin;
}

/*
 * Which tick of the solution is tick 0. A chip that has a start pulse is in step only if the clocks
 * begin with that.
 */
static int64_t choose_origin(const arranger *a, afe_layout_choices choices)
{
    for (size_t i = 0; i < a->schedule->edge_count; i++) {
        const afe_edge *edge = &a->schedule->edges[i];
        if (edge->role == AFE_START_EDGE && !afe_is_sensor_edge(edge))
            return a->solution->ticks[i];
    }
    return choices.starts_with_reading ? reading_after_longest_gap(a) : 0;
}

/* The line begins with the period of its earliest edge, or of the pause. */
static void place_edges(arranger *a, int64_t origin)
{
    const afe_outline *outline = a->problem->outline;
    afe_schedule *schedule = a->schedule;
    int64_t periods[AFE_MAX_EDGES];
    int64_t earliest = INT64_MAX;

    for (size_t i = 0; i < schedule->edge_count; i++) {
        afe_edge *edge = &schedule->edges[i];
        const int64_t tick = a->solution->ticks[i] - origin;

        edge->tick = afe_modulo(tick, schedule->pixel_ticks);
        periods[i] = afe_floor_divide(tick, schedule->pixel_ticks);
        if (afe_is_paused(outline, edge)) {
            edge->periods.count = a->pause_periods;
            periods[i] -= (int64_t)a->pause_periods;
        }
        if (edge->periods.count > 0)
            earliest = afe_earlier(earliest, periods[i]);
    }

    schedule->readout_periods = 0;
    for (size_t i = 0; i < schedule->edge_count; i++) {
        afe_edge *edge = &schedule->edges[i];
        const int64_t period = periods[i] - earliest;

        edge->periods.first =
            (size_t)(edge->periods.count > 0 ? period : afe_modulo(period, (int64_t)edge->every));
        schedule->readout_periods =
            larger(schedule->readout_periods, edge->periods.first + edge->periods.count);
    }
}

/* A lamp goes out as the line starts. It is lit again after the readout, for the wait. */
static void light_lamps(afe_schedule *schedule)
{
    const size_t count = schedule->edge_count;

    for (size_t i = 0; i < count; i++) {
        afe_edge lit = schedule->edges[i];

        if (!(AFE_PIN(lit.pin) & afe_all_lamps(schedule)))
            continue;
        schedule->unexposed_periods = schedule->readout_periods - lit.periods.first;
        lit.rises = !lit.rises;
        lit.role = AFE_SINGLE_EDGE;
        lit.periods.first = schedule->readout_periods;
        schedule->edges[schedule->edge_count++] = lit;
    }
    schedule->readout_periods += schedule->edge_count > count;
}

static void open_shutter(afe_schedule *schedule)
{
    schedule->line_periods = afe_round_up(schedule->line_periods, schedule->exposure_periods);
    for (afe_edge *edge = schedule->edges; edge < schedule->edges + schedule->edge_count; edge++) {
        if (AFE_PIN(edge->pin) != schedule->shutter_pin)
            continue;
        edge->role = AFE_CLOCK_EDGE;
        edge->periods.count = 0;
        edge->every = schedule->exposure_periods;
    }
}

static void choose_line(arranger *a, double exposure_s)
{
    const afe_outline *outline = a->problem->outline;
    afe_schedule *schedule = a->schedule;
    const size_t pattern = schedule->pattern_periods;
    const double wanted_s = exposure_s > 0 ? exposure_s : (double)outline->usual_lamp_ps * 1e-12;
    const size_t wanted = (size_t)llround(wanted_s / afe_periods_to_s(schedule, 1));

    /* The wait is one pattern at least, so that code can always have a loop for it. */
    const size_t shortest = larger(
        larger(schedule->readout_periods + pattern, outline->sensor_periods + a->pause_periods),
        periods_across(a, AFE_ACROSS_WAIT));
    schedule->line_periods = afe_round_up(shortest, pattern);
    schedule->readout_periods = schedule->line_periods - pattern;
    schedule->shortest_exposure_periods =
        schedule->shutter_pin ? shortest_shutter_periods(a)
                              : schedule->line_periods - schedule->unexposed_periods;

    if (schedule->shutter_pin && exposure_s > 0 && wanted < schedule->line_periods) {
        schedule->exposure_periods = larger(wanted, schedule->shortest_exposure_periods);
        open_shutter(schedule);
        return;
    }
    schedule->line_periods =
        larger(schedule->line_periods,
               (wanted + schedule->unexposed_periods + pattern / 2) / pattern * pattern);
    schedule->exposure_periods = schedule->line_periods - schedule->unexposed_periods;
}

static int64_t added_periods(const arranger *a, const afe_constraint *c)
{
    if (c->reach == AFE_ACROSS_WAIT)
        return (int64_t)(is_on_shutter(a, c) ? a->schedule->exposure_periods
                                             : a->schedule->line_periods);
    return c->reach == AFE_ACROSS_PAUSE ? (int64_t)a->pause_periods : 0;
}

/* Where `to` coincides with one edge, the model does not measure it from those before. */
static bool is_unmeasured(const arranger *a, const afe_constraint *c)
{
    const afe_constraints *constraints = a->problem->constraints;

    for (const afe_constraint *other = constraints->items;
         c->may_coincide && other < constraints->items + constraints->count; other++) {
        if (other->rule == c->rule && other->to == c->to &&
            isinf(afe_margin_ps(a->problem, other, a->solution, 0)))
            return true;
    }
    return false;
}

static void add_margin(afe_layout *layout, afe_margin margin)
{
    afe_margin *row = layout->margins;

    while (row < layout->margins + layout->margin_count &&
           (strcmp(row->rule, margin.rule) != 0 || row->limit_ps != margin.limit_ps))
        row++;
    if (row == layout->margins + AFE_MAX_MARGINS)
        return;
    if (row == layout->margins + layout->margin_count) {
        layout->margin_count++;
        *row = margin;
    }
    row->margin_ps = fmin(row->margin_ps, margin.margin_ps);
}

static int compare_margins(const void *first, const void *second)
{
    const afe_margin *a = first;
    const afe_margin *b = second;

    if (a->is_advice != b->is_advice)
        return a->is_advice - b->is_advice;
    if (a->margin_ps != b->margin_ps)
        return a->margin_ps < b->margin_ps ? -1 : 1;
    return strcmp(a->rule, b->rule);
}

static void list_margins(const arranger *a, afe_layout *layout)
{
    const afe_constraints *constraints = a->problem->constraints;
    const afe_edge *edges = a->schedule->edges;
    const double period_ps = afe_periods_to_s(a->schedule, 1) * 1e12;

    layout->margin_count = 0;
    layout->lag_margin_ps = HUGE_VAL;
    for (const afe_constraint *c = constraints->items; c < constraints->items + constraints->count;
         c++) {
        if (c->kind == AFE_SPACING || c->kind == AFE_FIXED || is_unmeasured(a, c))
            continue;

        const double margin_ps = afe_margin_ps(a->problem, c, a->solution, added_periods(a, c));
        const double limit_ps =
            (double)(c->is_maximum ? -c->limit_ps : c->limit_ps) + c->share * period_ps;
        add_margin(layout, (afe_margin){c->rule, limit_ps, margin_ps, c->is_maximum,
                                        c->kind == AFE_ADVICE});
        if (c->kind != AFE_ADVICE && afe_starts_and_stops(&edges[c->from]) &&
            !afe_starts_and_stops(&edges[c->to]))
            layout->lag_margin_ps = fmin(layout->lag_margin_ps, margin_ps);
    }
    qsort(layout->margins, layout->margin_count, sizeof *layout->margins, compare_margins);
}

static int compare_edges(const void *first, const void *second)
{
    const afe_edge *a = first;
    const afe_edge *b = second;

    if (a->tick != b->tick)
        return a->tick < b->tick ? -1 : 1;
    if (a->pin != b->pin)
        return a->pin > b->pin ? -1 : 1;
    return (a->periods.first > b->periods.first) - (a->periods.first < b->periods.first);
}

void afe_lay_out(afe_layout *layout, const afe_problem *problem, const afe_solution *solution,
                 afe_layout_choices choices)
{
    const afe_outline *outline = problem->outline;
    afe_schedule *schedule = &layout->schedule;
    arranger a = {problem, solution, schedule, 0};
    size_t sensor_pattern = 1;

    *schedule = outline->schedule;
    schedule->clock_hz = problem->clock_hz;
    schedule->pixel_ticks = problem->pixel_ticks;
    schedule->shutter_pin = choices.has_no_shutter ? 0 : schedule->shutter_pin;
    for (size_t i = 0; i < schedule->edge_count; i++) {
        if (afe_is_paused(outline, &schedule->edges[i]))
            sensor_pattern = larger(sensor_pattern, schedule->edges[i].every);
    }
    a.pause_periods = afe_round_up(periods_across(&a, AFE_ACROSS_PAUSE), sensor_pattern);

    place_edges(&a, choose_origin(&a, choices));
    light_lamps(schedule);
    choose_line(&a, choices.exposure_s);
    list_margins(&a, layout);
    qsort(schedule->edges, schedule->edge_count, sizeof *schedule->edges, compare_edges);
}
