#include "sim/schedule/solver.h"

#include <assert.h>
#include <stdlib.h>

/* Later than any edge, in steps. */
#define UNBOUNDED ((int64_t)1 << 50)

/* A choice of order adds a bound. Each pair of edges needs at most a few. */
enum { MAX_CHOICES = 48 };

/* time[to] - time[from] >= steps */
typedef struct bound {
    size_t from, to;
    int64_t steps;
} bound;

typedef struct solver {
    const afe_problem *problem;
    int64_t demand_ps[AFE_MAX_CONSTRAINTS]; /* the margin that each must have */
    bool is_settled[AFE_MAX_CONSTRAINTS];   /* its demand can rise no more */
    bound bounds[AFE_MAX_CONSTRAINTS + MAX_CHOICES];
    int64_t steps[AFE_MAX_EDGES];
} solver;

static double ticks_to_ps(const afe_problem *problem, int64_t ticks)
{
    return (double)ticks * 1e12 / (double)problem->clock_hz;
}

static int64_t pixel_steps(const afe_problem *problem)
{
    return problem->pixel_ticks / problem->step_ticks;
}

/* The fewest steps that last this long. */
static int64_t steps_for(const afe_problem *problem, int64_t time_ps, double share)
{
    const double steps =
        (double)time_ps * (double)problem->clock_hz / (1e12 * (double)problem->step_ticks);
    /* A third of a period is no exact double, and yet may be a whole number of steps. */
    const double rounding = share == 0 ? 0 : 1e-9;

    return (int64_t)ceil(steps + share * (double)pixel_steps(problem) - rounding);
}

static int64_t least_steps(const afe_problem *problem, const afe_constraint *c, int64_t margin_ps)
{
    const int64_t least_ps = c->is_strict && margin_ps == 0 ? 1 : margin_ps;

    return steps_for(problem, c->limit_ps + least_ps - c->offset_ps, c->share) -
           c->periods * pixel_steps(problem);
}

/* For a rule that leaves a choice: the most steps at which `to` does not come after `from`. */
static int64_t most_steps_before(const afe_problem *problem, const afe_constraint *c)
{
    return -steps_for(problem, c->offset_ps, 0);
}

/* For such a rule: the periods to add so that `from` is the last that comes before `to`. */
static int64_t periods_to_nearest(const afe_problem *problem, const afe_constraint *c,
                                  int64_t steps_apart)
{
    return -afe_floor_divide(steps_apart - most_steps_before(problem, c) - 1, pixel_steps(problem));
}

static bool takes_part(const afe_problem *problem, size_t index)
{
    const afe_constraint *c = &problem->constraints->items[index];

    return c->reach == AFE_WITHIN_LINE && c->kind != AFE_ADVICE && !problem->is_left_out[index];
}

/* Bellman-Ford. Each edge gets the latest time that it can have, which keeps a start short. */
static bool meet_bounds(solver *s, size_t bound_count)
{
    const afe_outline *outline = s->problem->outline;

    for (size_t i = 0; i < outline->schedule.edge_count; i++)
        s->steps[i] = i == outline->first_edge ? 0 : UNBOUNDED;
    for (size_t pass = 0; pass <= outline->schedule.edge_count; pass++) {
        bool has_moved = false;

        for (const bound *b = s->bounds; b < s->bounds + bound_count; b++) {
            if (s->steps[b->from] > s->steps[b->to] - b->steps) {
                s->steps[b->from] = s->steps[b->to] - b->steps;
                has_moved = true;
            }
        }
        if (!has_moved || s->steps[outline->first_edge] < 0)
            return !has_moved;
    }
    return false;
}

/* Finds a broken rule that leaves a choice, and gives the two bounds that would each mend it. */
static bool find_choice(const solver *s, bound ways[2])
{
    const afe_problem *problem = s->problem;

    for (size_t i = 0; i < problem->constraints->count; i++) {
        const afe_constraint *c = &problem->constraints->items[i];
        if (!c->may_coincide || !takes_part(problem, i))
            continue;

        const int64_t apart = s->steps[c->to] - s->steps[c->from];
        const int64_t added = periods_to_nearest(problem, c, apart) * pixel_steps(problem);
        ways[0] = (bound){c->from, c->to, least_steps(problem, c, s->demand_ps[i]) - added};
        ways[1] = (bound){c->to, c->from, added - most_steps_before(problem, c)};
        if (apart < ways[0].steps)
            return true;
    }
    return false;
}

/* Searches the choices depth first. */
static bool meet_demands(solver *s)
{
    const afe_problem *problem = s->problem;
    struct {
        bound other_way;
        bool is_last_way;
    } choices[MAX_CHOICES];
    size_t count = 0;
    size_t depth = 0;

    for (size_t i = 0; i < problem->constraints->count; i++) {
        const afe_constraint *c = &problem->constraints->items[i];
        if (!c->may_coincide && takes_part(problem, i))
            s->bounds[count++] = (bound){c->from, c->to, least_steps(problem, c, s->demand_ps[i])};
    }
    for (;;) {
        const bool is_met = meet_bounds(s, count + depth);
        bound ways[2];

        if (is_met && !find_choice(s, ways))
            return true;
        if (is_met && depth < MAX_CHOICES) {
            s->bounds[count + depth] = ways[0];
            choices[depth].other_way = ways[1];
            choices[depth++].is_last_way = false;
            continue;
        }
        while (depth > 0 && choices[depth - 1].is_last_way)
            depth--;
        if (depth == 0)
            return false;
        choices[depth - 1].is_last_way = true;
        s->bounds[count + depth - 1] = choices[depth - 1].other_way;
    }
}

bool afe_is_solvable(const afe_problem *problem)
{
    return meet_demands(&(solver){.problem = problem});
}

/* A start could take as long as it liked, so its margins stop growing where they are ample. */
static int64_t ample_ps(const afe_problem *problem, const afe_constraint *c)
{
    const afe_schedule *schedule = &problem->outline->schedule;
    const int64_t period_ps = (int64_t)ticks_to_ps(problem, problem->pixel_ticks);

    if (schedule->edges[c->from].role != AFE_START_EDGE &&
        schedule->edges[c->to].role != AFE_START_EDGE)
        return period_ps * (int64_t)schedule->pattern_periods;
    return (llabs(c->limit_ps) > period_ps ? llabs(c->limit_ps) : period_ps) / 2;
}

/* Raises the open demands to a level, and tells whether they can be met. */
static bool try_level(solver *s, const int64_t *floor_ps, int64_t level_ps, bool stops_at_ample)
{
    const afe_constraints *constraints = s->problem->constraints;

    for (size_t i = 0; i < constraints->count; i++) {
        const int64_t wanted_ps =
            stops_at_ample ? afe_earlier(level_ps, ample_ps(s->problem, &constraints->items[i]))
                           : level_ps;
        s->demand_ps[i] = s->is_settled[i] || wanted_ps < floor_ps[i] ? floor_ps[i] : wanted_ps;
    }
    return meet_demands(s);
}

/* Raises the open demands together, from a level that is met, as far as they go. */
static int64_t raise_level(solver *s, int64_t low_ps, int64_t high_ps, bool stops_at_ample)
{
    int64_t floor_ps[AFE_MAX_CONSTRAINTS];

    memcpy(floor_ps, s->demand_ps, sizeof floor_ps);
    while (low_ps < high_ps) {
        const int64_t middle_ps = high_ps - (high_ps - low_ps) / 2;

        if (try_level(s, floor_ps, middle_ps, stops_at_ample))
            low_ps = middle_ps;
        else
            high_ps = middle_ps - 1;
    }
    (void)try_level(s, floor_ps, low_ps, stops_at_ample);
    return low_ps;
}

/* Settles the demands that cannot pass this level. Returns whether any are still open. */
static bool settle_blocked(solver *s, int64_t level_ps)
{
    const afe_problem *problem = s->problem;
    bool has_open = false;

    for (size_t i = 0; i < problem->constraints->count; i++) {
        const afe_constraint *c = &problem->constraints->items[i];
        const int64_t demand_ps = s->demand_ps[i];

        s->is_settled[i] |= demand_ps >= ample_ps(problem, c);
        if (!s->is_settled[i] && demand_ps <= level_ps) {
            s->demand_ps[i]++;
            s->is_settled[i] =
                least_steps(problem, c, demand_ps + 1) > least_steps(problem, c, demand_ps) &&
                !meet_demands(s);
            s->demand_ps[i] -= s->is_settled[i];
        }
        has_open |= !s->is_settled[i];
    }
    return has_open;
}

/* Raises the smallest of these margins, then the next smallest, and so on. */
static void spread_edges(solver *s, int64_t high_ps, bool for_single_edges)
{
    const afe_problem *problem = s->problem;
    int64_t level_ps = 0;

    for (size_t i = 0; i < problem->constraints->count; i++) {
        const afe_constraint *c = &problem->constraints->items[i];

        /* No placing changes the time from an edge to itself. */
        s->is_settled[i] = c->kind == AFE_FIXED || c->from == c->to || !takes_part(problem, i) ||
                           afe_has_single_edge(&problem->outline->schedule, c) != for_single_edges;
    }
    do
        level_ps = raise_level(s, level_ps, high_ps, true);
    while (settle_blocked(s, level_ps));
}

void afe_solve(const afe_problem *problem, afe_solution *solution)
{
    const afe_constraints *constraints = problem->constraints;
    solver s = {.problem = problem};
    int64_t high_ps = 0;

    for (size_t i = 0; i < constraints->count; i++) {
        const int64_t enough_ps = ample_ps(problem, &constraints->items[i]);

        s.is_settled[i] = constraints->items[i].kind != AFE_PART_RULE;
        high_ps = enough_ps > high_ps ? enough_ps : high_ps;
    }
    solution->margin_ps = raise_level(&s, 0, high_ps, false);
    spread_edges(&s, high_ps, false);
    spread_edges(&s, high_ps, true);

    (void)meet_demands(&s);
    for (size_t i = 0; i < problem->outline->schedule.edge_count; i++) {
        /* Else no rule ties this edge to the others, and its plan needs an afe_keep_order(). */
        assert(s.steps[i] < UNBOUNDED / 2);
        solution->ticks[i] = s.steps[i] * problem->step_ticks;
    }
}

double afe_margin_ps(const afe_problem *problem, const afe_constraint *constraint,
                     const afe_solution *solution, int64_t added_periods)
{
    const int64_t ticks = solution->ticks[constraint->to] - solution->ticks[constraint->from];
    const double period_ps = ticks_to_ps(problem, problem->pixel_ticks);
    const int64_t periods =
        constraint->may_coincide
            ? periods_to_nearest(problem, constraint, ticks / problem->step_ticks)
            : constraint->periods + (constraint->is_maximum ? -added_periods : added_periods);
    const double interval_ps = ticks_to_ps(problem, ticks + periods * problem->pixel_ticks) +
                               (double)constraint->offset_ps;

    if (constraint->may_coincide && interval_ps == period_ps)
        return HUGE_VAL;
    return interval_ps - (double)constraint->limit_ps - constraint->share * period_ps;
}

int64_t afe_periods_needed(const afe_problem *problem, const afe_constraint *constraint,
                           const afe_solution *solution, int64_t margin_ps)
{
    const int64_t apart =
        (solution->ticks[constraint->to] - solution->ticks[constraint->from]) / problem->step_ticks;

    return -afe_floor_divide(apart - least_steps(problem, constraint, margin_ps),
                             pixel_steps(problem));
}
