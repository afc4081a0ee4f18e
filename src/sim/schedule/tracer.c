/*
 * Finds the constraints by listening to the models.
 *
 * A model tells only when an interval began and ended, and that may be a delay after any edge. So
 * the outline is played twice, in step. The second time each edge is a little later, by an amount
 * that is its own, and each period is a little longer. The difference between the two times of one
 * event then names the edge that caused it, and the period.
 */
#include "sim/schedule/constraints.h"
#include "sim/schedule/player.h"

#include <stdlib.h>

/*
 * The first run's periods are this much longer than the outline's, and the second's twice as much.
 * The second has edge number i later by i + 1 ps. Both then have all events in the same order.
 */
#define PERIOD_TAG_PS 128

/* Two edges further apart than this, and in different lines, have the wait between them. */
#define NEAR_PERIODS (AFE_OUTLINE_IDLE_PERIODS / 2)

enum { MAX_INTERVALS = 128, RECENT_WORDS = 8 };

/* A constraint whose edges are not known yet. */
typedef struct interval {
    afe_constraint constraint;
    int64_t from_ps, to_ps;
} interval;

typedef struct run {
    afe_schedule schedule;
    afe_player player;
    const afe_plan *plan;
    afe_timing_listener listener;
    afe_analog_fn *analog; /* the board's own */

    /* When each thing last happened. 0 if it has not, or if its interval has ended. */
    int64_t moved_ps[AFE_BOARD_PINS];
    int64_t order_ps[AFE_MAX_EDGE_ORDERS];
    int64_t sampled_ps;
    int64_t latched_ps;
    int64_t word_ps[RECENT_WORDS]; /* a ring of the times at which the data bus changes */
    size_t word_count;

    interval intervals[MAX_INTERVALS]; /* of the present instant */
    size_t interval_count;
} run;

typedef struct tracer {
    const afe_outline *outline;
    afe_constraints *constraints;
    run runs[2];
    /* Lists of the constraints that start at each edge. An entry is an index plus 1. */
    uint16_t first_from[AFE_MAX_EDGES];
    uint16_t next_from[AFE_MAX_CONSTRAINTS];
} tracer;

static void note(run *r, afe_constraint constraint, int64_t from_ps, int64_t to_ps)
{
    if (from_ps > 0 && from_ps != to_ps && r->interval_count < MAX_INTERVALS)
        r->intervals[r->interval_count++] = (interval){constraint, from_ps, to_ps};
}

static void hear_interval(void *context, const afe_timing_rule *rule, int64_t started_ps,
                          int64_t ended_ps)
{
    const bool is_advice = rule->severity == AFE_SEVERITY_WARNING;

    if (rule->interval->is_maximum)
        note(context,
             (afe_constraint){rule->symbol, .limit_ps = -rule->limit_ps,
                              .kind = is_advice ? AFE_ADVICE : AFE_PART_RULE, .is_maximum = true},
             ended_ps, started_ps);
    else if (!rule->interval->may_coincide)
        note(context, (afe_constraint){rule->symbol, .limit_ps = rule->limit_ps}, started_ps,
             ended_ps);
}

static void hear_half_cycle(void *context, const afe_rule *rule, double share, int64_t started_ps,
                            int64_t ended_ps)
{
    note(context, (afe_constraint){rule->name, .share = share, .is_strict = true}, started_ps,
         ended_ps);
}

static bool matches(afe_moment moment, afe_moment now)
{
    if (!(now.rises | now.falls))
        return !(moment.rises | moment.falls);
    return (moment.rises & now.rises) || (moment.falls & now.falls);
}

static void follow_orders(run *r, afe_moment now, int64_t time_ps)
{
    for (size_t i = 0; i < r->plan->order_count; i++) {
        const afe_edge_order *order = &r->plan->orders[i];
        const bool is_strict = order->gap_ps == AFE_NOT_AT_ONCE_PS;

        if (matches(order->second, now)) {
            note(r,
                 (afe_constraint){order->rule, .limit_ps = is_strict ? 0 : order->gap_ps,
                                  .is_strict = is_strict, .is_order = true},
                 r->order_ps[i], time_ps);
            r->order_ps[i] = 0;
        }
        if (matches(order->first, now))
            r->order_ps[i] = time_ps;
    }
}

static float hear_sample(void *context, unsigned input, int64_t time_ps)
{
    run *r = context;
    const afe_sensor *sensor = r->player.board->sensor;

    if (input != AFE_DC_INPUT && time_ps != r->sampled_ps) {
        note(r, (afe_constraint){"settling", .limit_ps = sensor->settling_ps}, sensor->step_ps,
             time_ps);
        if (r->sampled_ps > sensor->step_ps)
            note(r, (afe_constraint){"sample-order", .kind = AFE_SPACING, .is_strict = true},
                 r->sampled_ps, time_ps);
        follow_orders(r, AFE_AS_SAMPLED, time_ps);
        r->sampled_ps = time_ps;
    }
    return r->analog(r->player.board, input, time_ps);
}

static void note_data_hold(run *r, int64_t changes_ps)
{
    if (changes_ps <= r->latched_ps)
        return;
    note(r, (afe_constraint){"data-hold", .is_strict = true}, r->latched_ps, changes_ps);
    r->latched_ps = 0;
}

static void hear_word(void *context, const afe_observation *seen)
{
    run *r = context;

    if (seen->what != AFE_OBSERVED_WORD)
        return;
    r->word_ps[r->word_count++ % RECENT_WORDS] = seen->time_ps;
    note_data_hold(r, seen->time_ps);
}

/* The chip may already have told of the word after this one. */
static void follow_latch(run *r, int64_t time_ps)
{
    int64_t valid_ps = 0;

    r->latched_ps = time_ps;
    for (size_t i = 0; i < RECENT_WORDS; i++) {
        const int64_t word_ps = r->word_ps[(r->word_count + i) % RECENT_WORDS];

        valid_ps = word_ps <= time_ps ? word_ps : valid_ps;
        note_data_hold(r, word_ps);
    }
    note(r, (afe_constraint){.rule = "data-setup"}, valid_ps, time_ps);
}

/* The output's steps keep their order, and stay clear of the samples between them. */
static void follow_output(run *r, int64_t last_step_ps, bool was_in_reset, int64_t time_ps)
{
    if (r->sampled_ps > last_step_ps)
        note(r, (afe_constraint){.rule = "sample-hold"}, r->sampled_ps, time_ps);
    else if (r->player.board->sensor->kind->has_reference && !was_in_reset)
        note(r, (afe_constraint){.rule = "output-order"}, last_step_ps, time_ps);
}

/* No two of the outline's edges coincide, so an instant has just one. Returns its time. */
static int64_t play_instant(run *r)
{
    const afe_instant instant = afe_player_next(&r->player);
    const uint64_t pin = instant.high | instant.low;
    afe_board *board = r->player.board;
    const int64_t step_ps = board->sensor->step_ps;
    const bool was_in_reset = board->sensor->in_reset;

    r->interval_count = 0;
    afe_host_wait_until(&board->host, instant.time_ps);
    afe_host_drive(&board->host, instant.high, instant.low);
    if (board->sensor->step_ps != step_ps)
        follow_output(r, step_ps, was_in_reset, instant.time_ps);
    if (instant.latch)
        follow_latch(r, instant.time_ps);
    if (pin) {
        int64_t *moved_ps = &r->moved_ps[__builtin_ctzll(pin)];

        note(r, (afe_constraint){"pulse-width", .kind = AFE_SPACING, .is_strict = true}, *moved_ps,
             instant.time_ps);
        *moved_ps = instant.time_ps;
        follow_orders(r, (afe_moment){instant.high, instant.low}, instant.time_ps);
    }
    return instant.time_ps;
}

typedef struct cause {
    size_t edge;
    int64_t line;
    int64_t periods;  /* since the edge first came in that line */
    int64_t delay_ps; /* from the edge to the event */
} cause;

/* False for an event from before the outline began. */
static bool find_cause(const tracer *t, int64_t time_ps, int64_t tagged_ps, cause *found)
{
    const afe_schedule *schedule = &t->runs[0].schedule;
    const int64_t tag = tagged_ps - time_ps - 1;
    const int64_t period = tag / PERIOD_TAG_PS;
    const int64_t line_periods = (int64_t)schedule->line_periods;

    if (tag < 0 || (size_t)(tag % PERIOD_TAG_PS) >= schedule->edge_count)
        return false;

    const afe_edge *edge = &schedule->edges[tag % PERIOD_TAG_PS];
    *found = (cause){.edge = (size_t)(tag % PERIOD_TAG_PS),
                     .line = period / line_periods,
                     .periods = period % line_periods - (int64_t)edge->periods.first,
                     .delay_ps = time_ps - t->runs[0].player.start_ps -
                                 period * schedule->pixel_ticks - edge->tick};
    return true;
}

/* Of constraints that differ only in their distance, the tightest is kept. */
static void keep_tightest(tracer *t, const afe_constraint *new)
{
    afe_constraints *constraints = t->constraints;

    for (size_t i = t->first_from[new->from]; i > 0; i = t->next_from[i - 1]) {
        afe_constraint *old = &constraints->items[i - 1];

        if (old->to == new->to && old->rule == new->rule && old->limit_ps == new->limit_ps &&
            old->offset_ps == new->offset_ps && old->reach == new->reach) {
            old->periods = afe_earlier(old->periods, new->periods);
            return;
        }
    }
    afe_constraints_add(constraints, *new);
    if (constraints->has_overflowed)
        return;
    t->next_from[constraints->count - 1] = t->first_from[new->from];
    t->first_from[new->from] = (uint16_t)constraints->count;
}

static void add_interval(tracer *t, const interval *plain, const interval *tagged)
{
    const afe_schedule *schedule = &t->outline->schedule;
    afe_constraint constraint = plain->constraint;
    cause from;
    cause to;

    if (!find_cause(t, plain->from_ps, tagged->from_ps, &from) ||
        !find_cause(t, plain->to_ps, tagged->to_ps, &to))
        return;
    constraint.from = from.edge;
    constraint.to = to.edge;
    constraint.periods = to.periods - from.periods;
    constraint.offset_ps = to.delay_ps - from.delay_ps;

    if (from.line != to.line &&
        llabs(plain->to_ps - plain->from_ps) > NEAR_PERIODS * schedule->pixel_ticks)
        constraint.reach = AFE_ACROSS_WAIT;
    else
        constraint.periods += (to.line - from.line) * (int64_t)schedule->line_periods;
    if (constraint.reach == AFE_WITHIN_LINE && from.periods < 0 &&
        afe_is_paused(t->outline, &schedule->edges[from.edge]) &&
        schedule->edges[to.edge].role != AFE_CLOCK_EDGE)
        constraint.reach = AFE_ACROSS_PAUSE;
    /* An order with no figure is no reason to bend a sensor's clock for one edge in a line. */
    if (constraint.is_order && afe_has_single_edge(schedule, &constraint) &&
        afe_is_sensor_edge(&schedule->edges[from.edge]))
        constraint.kind = AFE_PHASE;
    keep_tightest(t, &constraint);
}

static void start_run(run *r, const afe_outline *outline, afe_imager *imager, bool is_tagged)
{
    afe_board *board = &imager->board;
    const afe_pins first = afe_schedule_first_levels(&outline->schedule);

    r->schedule = outline->schedule;
    r->schedule.pixel_ticks += is_tagged ? 2 * PERIOD_TAG_PS : PERIOD_TAG_PS;
    for (size_t i = 0; is_tagged && i < r->schedule.edge_count; i++)
        r->schedule.edges[i].tick += (int64_t)i + 1;
    afe_host_drive(&board->host, first.level, first.driven & ~first.level);
    afe_player_start(&r->player, &r->schedule, board);

    r->plan = &imager->plan;
    r->listener = (afe_timing_listener){hear_interval, hear_half_cycle, r};
    afe_timing_listen(&board->chip->timing, &r->listener);
    afe_timing_listen(&board->sensor->model.timing, &r->listener);
    r->analog = board->chip->analog;
    board->chip->analog = hear_sample;
    board->chip->analog_context = board->chip->observer_context = r;
    board->chip->observer = hear_word;
}

bool afe_trace_constraints(afe_constraints *constraints, const afe_outline *outline,
                           afe_imager *const imagers[2], afe_error *error)
{
    const afe_schedule *schedule = &outline->schedule;
    /* One line, and the start of the next. */
    const int64_t periods = (int64_t)schedule->line_periods + 3 * (int64_t)AFE_OUTLINE_IDLE_PERIODS;
    tracer *t = calloc(1, sizeof *t);

    if (!t)
        return afe_fail_memory(error);
    t->outline = outline;
    t->constraints = constraints;
    run *plain = &t->runs[0];
    run *tagged = &t->runs[1];
    start_run(plain, outline, imagers[0], false);
    start_run(tagged, outline, imagers[1], true);

    const int64_t end_ps = plain->player.start_ps + periods * schedule->pixel_ticks;
    /* A chip may be out of step until its first line has started. */
    const int64_t first_ps =
        plain->player.start_ps + (AFE_OUTLINE_IDLE_PERIODS + 4) * schedule->pixel_ticks;
    bool is_in_step = true;

    for (int64_t time_ps = 0; is_in_step && time_ps < end_ps;) {
        time_ps = play_instant(plain);
        play_instant(tagged);
        is_in_step = plain->interval_count == tagged->interval_count;
        for (size_t i = 0; is_in_step && time_ps > first_ps && i < plain->interval_count; i++)
            add_interval(t, &plain->intervals[i], &tagged->intervals[i]);
    }
    const bool has_words = plain->word_count > 0;
    free(t);
    if (is_in_step && !has_words)
        return afe_fail(error, "the %s gives no codes with these registers; is it powered down?",
                        imagers[0]->board.chip->part->name);
    return is_in_step ||
           afe_fail(error, "a part's own delay is too long for its clocks to be planned");
}
