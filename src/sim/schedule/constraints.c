#include "sim/schedule/constraints.h"

#define FOR_EACH_PAIR(outline, a, b)                                                               \
    for (size_t(a) = 0; (a) < (outline)->schedule.edge_count; (a)++)                               \
        for (size_t(b) = 0; (b) < (outline)->schedule.edge_count; (b)++)

void afe_constraints_add(afe_constraints *constraints, afe_constraint constraint)
{
    if (constraints->count == AFE_MAX_CONSTRAINTS)
        constraints->has_overflowed = true;
    else
        constraints->items[constraints->count++] = constraint;
}

static void tie_groups(afe_constraints *constraints, const afe_outline *outline)
{
    for (size_t i = 1; i < outline->schedule.edge_count; i++) {
        if (outline->groups[i] != outline->groups[i - 1])
            continue;
        afe_constraints_add(constraints, (afe_constraint){.from = i - 1, i, .kind = AFE_FIXED});
        afe_constraints_add(constraints, (afe_constraint){.from = i, i - 1, .kind = AFE_FIXED});
    }
}

/* A part's start edges keep their order, come before its other single edges, and lie inside the
 * pause of its clocks if they have one. */
static void order_start(afe_constraints *constraints, const afe_outline *outline)
{
    const afe_edge *edges = outline->schedule.edges;
    afe_constraint order = {"line-start", .kind = AFE_SPACING, .is_strict = true};

    FOR_EACH_PAIR (outline, a, b) {
        if (edges[a].role != AFE_START_EDGE ||
            afe_is_sensor_edge(&edges[a]) != afe_is_sensor_edge(&edges[b]))
            continue;
        order.from = a;
        order.to = b;
        if (edges[b].role == AFE_SINGLE_EDGE ||
            (edges[b].role == AFE_START_EDGE && outline->groups[b] == outline->groups[a] + 1))
            afe_constraints_add(constraints, order);
        if (!afe_is_paused(outline, &edges[b]))
            continue;
        afe_constraints_add(constraints, order);
        afe_constraints_add(constraints,
                            (afe_constraint){order.rule, b, a, (int64_t)edges[b].every,
                                             .kind = AFE_SPACING, .reach = AFE_ACROSS_PAUSE,
                                             .is_strict = true});
    }
}

static bool is_among(const afe_edge *edge, afe_events events)
{
    return edge->pin < AFE_TIMED_PINS &&
           (events & (edge->rises ? AFE_RISE(edge->pin) : AFE_FALL(edge->pin)));
}

/* These rules leave a choice of order, so they cannot be taken from the outline's. */
static void add_either_way_rules(afe_constraints *constraints, const afe_outline *outline,
                                 const afe_timing *timing)
{
    const afe_edge *edges = outline->schedule.edges;

    for (size_t row = 0; row < timing->rule_count; row++) {
        const afe_timing_rule *rule = &timing->rules[row];

        if (!rule->interval->may_coincide || !(timing->state.active >> row & 1U))
            continue;
        FOR_EACH_PAIR (outline, a, b) {
            if (is_among(&edges[a], rule->interval->from) &&
                is_among(&edges[b], rule->interval->to))
                afe_constraints_add(constraints,
                                    (afe_constraint){rule->symbol, a, b, .limit_ps = rule->limit_ps,
                                                     .may_coincide = true});
        }
    }
}

void afe_add_outline_constraints(afe_constraints *constraints, const afe_outline *outline,
                                 const afe_model *chip)
{
    tie_groups(constraints, outline);
    order_start(constraints, outline);
    add_either_way_rules(constraints, outline, &chip->timing);
}

/* Whether one channel of a timer would make both edges. */
static bool share_channel(const afe_edge *a, const afe_edge *b, size_t latch_count)
{
    if (a->pin != b->pin)
        return false;
    if (a->pin == AFE_LATCH)
        return a == b || (latch_count > AFE_TIMER_CHANNELS && a->word == b->word);
    return a->rises == b->rises && a->role == AFE_CLOCK_EDGE && b->role == AFE_CLOCK_EDGE;
}

/* Ties an edge to the first one of its channel. Returns how many that channel makes in a pixel. */
static size_t space_evenly(afe_constraints *constraints, const afe_schedule *schedule, size_t index,
                           size_t latch_count)
{
    const afe_edge *edge = &schedule->edges[index];
    size_t first = index;
    size_t count = 0;
    size_t rank = 0;

    for (size_t i = 0; i < schedule->edge_count; i++) {
        const afe_edge *other = &schedule->edges[i];

        if (!share_channel(edge, other, latch_count))
            continue;
        count++;
        rank += afe_first_tick(schedule, other) < afe_first_tick(schedule, edge);
        if (afe_first_tick(schedule, other) < afe_first_tick(schedule, &schedule->edges[first]))
            first = i;
    }
    if (rank == 0)
        return 1;

    const double share = (double)rank / (double)count;
    afe_constraints_add(constraints, (afe_constraint){"even-spacing", first, index, .share = share,
                                                      .kind = AFE_FIXED});
    afe_constraints_add(constraints, (afe_constraint){"even-spacing", index, first, .share = -share,
                                                      .kind = AFE_FIXED});
    return count;
}

size_t afe_add_timer_constraints(afe_constraints *constraints, const afe_outline *outline)
{
    const afe_schedule *schedule = &outline->schedule;
    const afe_edge *edges = schedule->edges;
    size_t latch_count = 0;
    size_t multiple = 1;

    for (size_t i = 0; i < schedule->edge_count; i++)
        latch_count += edges[i].pin == AFE_LATCH;
    for (size_t i = 0; i < schedule->edge_count; i++)
        multiple =
            afe_common_multiple(multiple, space_evenly(constraints, schedule, i, latch_count));

    FOR_EACH_PAIR (outline, a, b) {
        if (a != b && afe_is_paused(outline, &edges[a]) && afe_is_paused(outline, &edges[b]))
            afe_constraints_add(constraints,
                                (afe_constraint){"common-pause", a, b, (int64_t)edges[a].every,
                                                 .kind = AFE_FIXED, .is_strict = true});
    }
    return multiple;
}
