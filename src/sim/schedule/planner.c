#include "sim/schedule/planner.h"

#include <stdlib.h>

#define SLOWEST_RATE_HZ 100
#define FASTEST_CLOCK_HZ 2e9

/* A period that is not the nearest to the wanted one is taken if it is off by less than this. */
#define RATE_TOLERANCE 0.05

/* A duty cycle, or the host, may rule out some periods that the other rules allow. */
enum { PERIODS_TO_TRY = 40 };

/* Each gives the pixel one more step, or one fewer. */
enum { CLOCKS_TO_TRY = 400 };

struct afe_planner {
    afe_outline outline;
    afe_constraints constraints;
    afe_problem problem;
    int64_t delay_ps[AFE_BOARD_PINS];
    int64_t period_multiple; /* in steps */
    afe_layout trial;
};

static void allow_for_delays(afe_planner *planner, const afe_host_limits *limits)
{
    const afe_edge *edges = planner->outline.schedule.edges;
    afe_constraints *constraints = &planner->constraints;

    for (afe_constraint *c = constraints->items; c < constraints->items + constraints->count; c++) {
        const unsigned from = edges[c->from].pin;

        if (c->kind != AFE_FIXED)
            c->offset_ps += limits->delay_ps[edges[c->to].pin] - limits->delay_ps[from] -
                            limits->jitter_ps[from];
    }
    memcpy(planner->delay_ps, limits->delay_ps, sizeof planner->delay_ps);
}

static bool gather_constraints(afe_planner *planner, afe_imager *const imagers[2],
                               const afe_host_limits *limits, afe_error *error)
{
    afe_constraints *constraints = &planner->constraints;
    afe_outline *outline = &planner->outline;

    if (!afe_outline_make(outline, imagers[0], limits->stride > 0 ? limits->stride : 1, error) ||
        !afe_trace_constraints(constraints, outline, imagers, error))
        return false;
    afe_add_outline_constraints(constraints, outline, imagers[0]->board.chip);
    planner->period_multiple =
        limits->uses_timers ? (int64_t)afe_add_timer_constraints(constraints, outline) : 1;
    allow_for_delays(planner, limits);
    planner->problem = (afe_problem){.outline = outline, .constraints = constraints};
    return !constraints->has_overflowed || afe_fail(error, "this mode has too many timing rules");
}

afe_planner *afe_planner_open(const afe_imager_setup *board, const afe_host_limits *limits,
                              afe_error *error)
{
    afe_imager_setup setup = *board;
    afe_imager *imagers[2] = {NULL};
    afe_planner *planner = calloc(1, sizeof *planner);
    bool done = planner || afe_fail_memory(error);

    setup.runs_freely = setup.ideal = true;
    for (size_t i = 0; done && i < AFE_COUNT(imagers); i++)
        done = (imagers[i] = afe_imager_open(&setup, error)) != NULL;
    done = done && gather_constraints(planner, imagers, limits, error);
    afe_imager_close(imagers[0]);
    afe_imager_close(imagers[1]);
    if (done)
        return planner;
    free(planner);
    return NULL;
}

void afe_planner_close(afe_planner *planner)
{
    free(planner);
}

/* Periods are counted in this many ticks. */
static int64_t unit_ticks(const afe_planner *planner, const afe_plan_request *request)
{
    return request->step_ticks * planner->period_multiple;
}

static double rate_hz(const afe_planner *planner, const afe_plan_request *request, int64_t units)
{
    return (double)request->clock_hz / (double)(units * unit_ticks(planner, request));
}

static bool is_solvable(afe_planner *planner, const afe_plan_request *request, int64_t units)
{
    planner->problem.clock_hz = request->clock_hz;
    planner->problem.step_ticks = request->step_ticks;
    planner->problem.pixel_ticks = units * unit_ticks(planner, request);
    return units > 0 && afe_is_solvable(&planner->problem);
}

/* `layout` may be NULL. */
static bool try_period(afe_planner *planner, const afe_plan_request *request, int64_t units,
                       afe_layout *layout)
{
    afe_layout *result = layout ? layout : &planner->trial;
    afe_solution solution;

    if (!is_solvable(planner, request, units))
        return false;
    if (!layout && !request->can_make)
        return true;
    afe_solve(&planner->problem, &solution);
    afe_lay_out(result, &planner->problem, &solution, request->choices);
    memcpy(result->schedule.delay_ps, planner->delay_ps, sizeof planner->delay_ps);
    return !request->can_make || request->can_make(request->context, &result->schedule);
}

/* Finds where a test changes its answer, between a period that passes it and one that does not. */
static int64_t last_solvable(afe_planner *planner, const afe_plan_request *request, int64_t passes,
                             int64_t fails)
{
    while (llabs(fails - passes) > 1) {
        const int64_t middle = (passes + fails) / 2;
        *(is_solvable(planner, request, middle) ? &passes : &fails) = middle;
    }
    return passes;
}

/*
 * Without its maxima and duty cycles, a problem that has a solution has one for every longer period
 * too. So halving finds the shortest, and no period below that can work. 0 if there is none.
 */
static int64_t shortest_candidate(afe_planner *planner, const afe_plan_request *request)
{
    const afe_constraints *constraints = &planner->constraints;
    const int64_t longest = request->clock_hz / SLOWEST_RATE_HZ / unit_ticks(planner, request);

    for (size_t i = 0; i < constraints->count; i++)
        planner->problem.is_left_out[i] =
            constraints->items[i].is_maximum || constraints->items[i].share != 0;

    const int64_t units =
        is_solvable(planner, request, longest) ? last_solvable(planner, request, longest, 0) : 0;
    memset(planner->problem.is_left_out, 0, sizeof planner->problem.is_left_out);
    return units;
}

/* The first period that works, going up or down from this one. 0 if none near it does. */
static int64_t first_working(afe_planner *planner, const afe_plan_request *request, int64_t units,
                             int direction, afe_layout *layout)
{
    for (int i = 0; units > 0 && i < PERIODS_TO_TRY; i++, units += direction) {
        if (try_period(planner, request, units, layout))
            return units;
    }
    return 0;
}

static double wanted_units(const afe_planner *planner, const afe_plan_request *request)
{
    return rate_hz(planner, request, 1) / request->pixel_rate_hz;
}

bool afe_planner_find(afe_planner *planner, const afe_plan_request *request, afe_layout *layout)
{
    if (request->pixel_rate_hz == 0)
        return first_working(planner, request, shortest_candidate(planner, request), 1, layout) > 0;

    const double wanted = wanted_units(planner, request);
    const int64_t nearest = llround(wanted);
    const int64_t other = nearest + ((double)nearest < wanted ? 1 : -1);

    return try_period(planner, request, nearest, layout) ||
           ((double)nearest != wanted && fabs((double)other / wanted - 1) < RATE_TOLERANCE &&
            try_period(planner, request, other, layout));
}

static void leave_out(afe_planner *planner, const char *rule, bool is_left_out)
{
    for (size_t i = 0; i < planner->constraints.count; i++) {
        const char *name = planner->constraints.items[i].rule;
        if (name && strcmp(name, rule) == 0)
            planner->problem.is_left_out[i] = is_left_out;
    }
}

static bool is_named(const afe_conflict *conflict, const char *rule)
{
    for (size_t i = 0; i < conflict->rule_count; i++) {
        if (strcmp(conflict->rules[i], rule) == 0)
            return true;
    }
    return false;
}

/* Drops the rule if there is still no solution without it. Else it is part of the conflict. */
static void try_without(afe_planner *planner, const afe_plan_request *request, int64_t units,
                        const char *rule, afe_conflict *conflict)
{
    leave_out(planner, rule, true);
    if (!is_solvable(planner, request, units))
        return;
    leave_out(planner, rule, false);
    if (conflict->rule_count < AFE_MAX_CONFLICTS)
        conflict->rules[conflict->rule_count++] = rule;
}

/* The parts' own rules are tried last, so that one of those is named wherever it would do. */
static void name_rules(afe_planner *planner, const afe_plan_request *request, int64_t units,
                       afe_conflict *conflict)
{
    const afe_constraints *constraints = &planner->constraints;

    for (int are_parts_rules = 0; are_parts_rules < 2; are_parts_rules++) {
        for (size_t i = 0; i < constraints->count; i++) {
            const afe_constraint *c = &constraints->items[i];

            if (c->rule && (c->kind == AFE_PART_RULE) == are_parts_rules &&
                !planner->problem.is_left_out[i] && !is_named(conflict, c->rule))
                try_without(planner, request, units, c->rule, conflict);
        }
    }
    memset(planner->problem.is_left_out, 0, sizeof planner->problem.is_left_out);
}

static int64_t nearest_working(afe_planner *planner, const afe_plan_request *request, int64_t units)
{
    const int64_t fastest =
        first_working(planner, request, shortest_candidate(planner, request), 1, NULL);

    if (fastest == 0 || units <= fastest)
        return fastest;

    const int64_t slower = first_working(planner, request, units, 1, NULL);
    const int64_t faster = first_working(
        planner, request, slower > 0 ? units : last_solvable(planner, request, fastest, units), -1,
        NULL);
    return slower > 0 && slower - units <= units - faster ? slower : faster;
}

/* Of the clocks that give the rate exactly. */
static double nearest_clock_hz(afe_planner *planner, const afe_plan_request *request, int64_t units)
{
    const double unit_hz = request->pixel_rate_hz * (double)unit_ticks(planner, request);
    afe_plan_request other = *request;

    for (int64_t i = 0; i < CLOCKS_TO_TRY; i++) {
        const int64_t candidate = units + (i % 2 ? (i + 1) / 2 : -i / 2);

        other.clock_hz = llround((double)candidate * unit_hz);
        if (other.clock_hz <= (int64_t)FASTEST_CLOCK_HZ &&
            try_period(planner, &other, candidate, NULL))
            return (double)other.clock_hz;
    }
    return 0;
}

void afe_planner_explain(afe_planner *planner, const afe_plan_request *request,
                         afe_conflict *conflict)
{
    const bool has_rate = request->pixel_rate_hz > 0;
    const int64_t wanted =
        has_rate ? llround(wanted_units(planner, request)) : shortest_candidate(planner, request);
    const int64_t units = wanted > 0 ? wanted : 1;

    *conflict = (afe_conflict){0};
    if (!is_solvable(planner, request, units))
        name_rules(planner, request, units, conflict);
    if (has_rate) {
        const int64_t nearest = nearest_working(planner, request, units);

        conflict->nearest_rate_hz = nearest > 0 ? rate_hz(planner, request, nearest) : 0;
        conflict->nearest_clock_hz = nearest_clock_hz(planner, request, units);
        return;
    }

    /* No rate works, so the clock is too coarse for some maximum. */
    afe_plan_request faster = *request;
    while (conflict->nearest_clock_hz == 0 && (faster.clock_hz *= 2) <= (int64_t)FASTEST_CLOCK_HZ)
        conflict->nearest_clock_hz =
            afe_planner_find(planner, &faster, NULL) ? (double)faster.clock_hz : 0;
}
