#include "sim/schedule/outline.h"

#define SENSOR_PINS (UINT64_MAX << AFE_SENSOR_PIN_BASE)

/* A plan's times are whole nanoseconds, which leaves this much room before each. */
#define SQUEEZE_PS 500

typedef struct builder {
    afe_outline *outline;
    const afe_plan *plan;
    const afe_board *board;
    uint64_t levels; /* between lines, and then through the start of one */
    size_t group;
    bool has_overflowed;
} builder;

static int64_t first_time_ps(const builder *b, const afe_clock_event *event)
{
    return (int64_t)(AFE_OUTLINE_IDLE_PERIODS + event->periods.first) * b->plan->pixels.period_ps +
           event->at_ps;
}

static uint64_t pins_of(const afe_clock_event *event)
{
    return event->high | event->low | event->toggle;
}

static bool repeats(const afe_clock_event *event)
{
    return event->periods.count > 1;
}

/* Each edge comes a picosecond later than the one added before it, so that none coincide. */
static void add_edge(builder *b, afe_edge edge, int64_t time_ps)
{
    afe_schedule *schedule = &b->outline->schedule;

    if (schedule->edge_count == AFE_MAX_EDGES - AFE_COUNT(schedule->lamp_pins)) {
        b->has_overflowed = true;
        return;
    }
    edge.periods.first = (size_t)(time_ps / schedule->pixel_ticks);
    edge.tick = time_ps % schedule->pixel_ticks + (int64_t)schedule->edge_count;
    b->outline->groups[schedule->edge_count] = b->group;
    schedule->edges[schedule->edge_count++] = edge;
}

static void add_edges(builder *b, uint64_t high, uint64_t low, afe_edge edge, int64_t time_ps)
{
    for (uint64_t pins = high | low; pins; pins &= pins - 1) {
        edge.pin = (unsigned)__builtin_ctzll(pins);
        edge.rises = (high & AFE_PIN(edge.pin)) != 0;
        add_edge(b, edge, time_ps);
    }
}

/* The fewest periods for which any of these pins is clocked. */
static size_t fewest_repeats(const afe_sequence *pixels, uint64_t pins)
{
    size_t count = SIZE_MAX;

    for (size_t i = 0; i < pixels->event_count; i++) {
        const afe_clock_event *event = &pixels->events[i];
        if ((pins_of(event) & pins) && repeats(event) && event->periods.count < count)
            count = event->periods.count;
    }
    return count;
}

/*
 * When these pins first leave their resting levels. A clock that has more pulses than the others
 * loses its first ones, which belong to dummy pixels, so that all can start and stop together.
 */
static int64_t first_move_ps(const builder *b, uint64_t pins)
{
    const afe_sequence *pixels = &b->plan->pixels;
    const size_t fewest = fewest_repeats(pixels, pins);
    int64_t first_ps = AFE_NEVER;

    for (size_t i = 0; i < pixels->event_count; i++) {
        const afe_clock_event *event = &pixels->events[i];
        const uint64_t moved =
            event->toggle | (event->high & ~b->levels) | (event->low & b->levels);

        if ((moved & pins) && repeats(event))
            first_ps = afe_earlier(first_ps, first_time_ps(b, event) +
                                                 (int64_t)(event->periods.count - fewest) *
                                                     pixels->period_ps);
    }
    return first_ps;
}

static void add_clock(builder *b, const afe_clock_event *event, int64_t sensor_start_ps)
{
    const int64_t period_ps = b->plan->pixels.period_ps;
    const afe_schedule *schedule = &b->outline->schedule;
    int64_t time_ps = first_time_ps(b, event);

    if (pins_of(event) & SENSOR_PINS) {
        time_ps = sensor_start_ps + afe_modulo(time_ps - sensor_start_ps, period_ps);
    } else if (b->board->chip_info->family->is_triggered) {
        add_edges(b, event->high, event->low,
                  (afe_edge){.role = AFE_READING_EDGE,
                             .periods.count = b->board->sensor->length,
                             .every = schedule->stride},
                  time_ps);
        return;
    }
    add_edges(b, event->high, event->low, (afe_edge){.every = 1}, time_ps);
    for (int half = 0; event->toggle && half < 2; half++, b->group++) {
        const uint64_t high = event->toggle & (half == 0 ? ~b->levels : b->levels);
        add_edges(b, high, event->toggle & ~high, (afe_edge){.every = 2},
                  time_ps + half * period_ps);
    }
}

/* How many latches come before this one in the plan's first period of them. */
static unsigned latch_rank(const builder *b, const afe_clock_event *latch)
{
    const afe_sequence *pixels = &b->plan->pixels;
    unsigned rank = 0;

    for (size_t i = 0; i < pixels->event_count; i++)
        rank += pixels->events[i].latch &&
                first_time_ps(b, &pixels->events[i]) < first_time_ps(b, latch);
    return rank;
}

/* The plan latches every word. Here those that the pipeline or an idle slot fills are left out. */
static void add_latch(builder *b, const afe_clock_event *event)
{
    const afe_format *format = &b->plan->format;
    const int64_t slots = format->channel_count + format->idle_samples;
    const unsigned rank = latch_rank(b, event);
    const int64_t sample = (int64_t)(rank / format->words_per_sample) - format->latency;
    const int64_t slot = afe_modulo(sample, slots);

    if (slot < format->channel_count)
        add_edge(b,
                 (afe_edge){.pin = AFE_LATCH,
                            .role = AFE_READING_EDGE,
                            .slot = (unsigned)slot,
                            .word = rank % format->words_per_sample,
                            .periods.count = b->board->sensor->length,
                            .every = b->outline->schedule.stride},
                 first_time_ps(b, event) -
                     afe_floor_divide(sample, slots) * b->plan->pixels.period_ps);
}

static void add_pixel_edges(builder *b, int64_t sensor_start_ps)
{
    const afe_sequence *pixels = &b->plan->pixels;

    for (const afe_clock_event *event = pixels->events;
         event < pixels->events + pixels->event_count; event++, b->group++) {
        if (event->latch)
            add_latch(b, event);
        else if (repeats(event))
            add_clock(b, event, sensor_start_ps);
        else
            add_edges(b, event->high, event->low,
                      (afe_edge){.role = AFE_SINGLE_EDGE, .periods.count = 1, .every = 1},
                      first_time_ps(b, event));
    }
}

/* Adds the start's edges on these pins, if they move them. */
static void add_start_edges(builder *b, uint64_t pins, int64_t before_ps)
{
    const afe_edge edge = {.role = AFE_START_EDGE, .periods.count = 1, .every = 1};
    const afe_sequence *start = &b->plan->start;
    const uint64_t frame_pins = b->plan->frame_pins & pins;
    int64_t last_ps = -1;

    b->group++;
    add_edges(b, frame_pins, 0, edge, before_ps - SQUEEZE_PS);
    b->levels ^= frame_pins | (afe_all_lamps(&b->outline->schedule) & pins);

    for (size_t period = 0; period < start->period_count; period++) {
        for (const afe_clock_event *event = start->events;
             event < start->events + start->event_count; event++) {
            const int64_t time_ps = (int64_t)period * start->period_ps + event->at_ps;
            const uint64_t high = event->high & pins & ~b->levels;
            const uint64_t low = event->low & pins & b->levels;

            if (event->periods.first != period || !(high | low))
                continue;
            b->group += time_ps != last_ps;
            last_ps = time_ps;
            add_edges(b, high, low, edge, before_ps - SQUEEZE_PS);
            b->levels ^= high | low;
            if ((high | low) & afe_all_lamps(&b->outline->schedule))
                b->outline->usual_lamp_ps = time_ps - start->period_ps;
        }
    }
}

static uint64_t clock_pins(const afe_sequence *pixels)
{
    uint64_t pins = 0;

    for (size_t i = 0; i < pixels->event_count; i++)
        pins |= repeats(&pixels->events[i]) ? pins_of(&pixels->events[i]) : 0;
    return pins;
}

static void describe_line(builder *b)
{
    const afe_part_info *sensor = b->board->sensor_info;
    const afe_plan *plan = b->plan;
    afe_schedule *schedule = &b->outline->schedule;

    b->outline->sensor_pauses = !sensor->clocks_run_on;
    b->outline->sensor_periods = fewest_repeats(&plan->pixels, SENSOR_PINS);
    schedule->clock_hz = (int64_t)1e12;
    schedule->pixel_ticks = plan->pixels.period_ps;
    schedule->unexposed_periods = (size_t)(plan->unexposed_ps / plan->pixels.period_ps);
    schedule->shutter_pin = afe_part_pins(sensor->part, sensor->shutter_pin) << AFE_SENSOR_PIN_BASE;
    schedule->frame_pins = plan->frame_pins;
    for (size_t colour = 0; colour < AFE_COUNT(schedule->lamp_pins); colour++)
        schedule->lamp_pins[colour] = plan->colour_pins[colour] & SENSOR_PINS;
}

static void finish(afe_outline *outline)
{
    afe_schedule *schedule = &outline->schedule;
    size_t end = AFE_OUTLINE_IDLE_PERIODS + outline->sensor_periods;
    int64_t first_ps = AFE_NEVER;

    schedule->pattern_periods = 1;
    for (size_t i = 0; i < schedule->edge_count; i++) {
        const afe_edge *edge = &schedule->edges[i];

        schedule->pattern_periods = afe_common_multiple(schedule->pattern_periods, edge->every);
        if (edge->periods.first + edge->periods.count > end)
            end = edge->periods.first + edge->periods.count;
        if (edge->role == AFE_CLOCK_EDGE && afe_is_sensor_edge(edge) &&
            afe_first_tick(schedule, edge) < first_ps) {
            first_ps = afe_first_tick(schedule, edge);
            outline->first_edge = i;
        }
    }
    schedule->line_periods =
        afe_round_up(end + AFE_OUTLINE_IDLE_PERIODS, schedule->pattern_periods);
}

bool afe_outline_make(afe_outline *outline, const afe_imager *imager, size_t stride,
                      afe_error *error)
{
    const afe_board *board = &imager->board;
    const uint64_t clocks = clock_pins(&imager->plan.pixels);
    const uint64_t conversion_clock =
        afe_part_pin(board->chip->part, board->chip_info->family->wiring.conversion_clock);
    builder b = {outline, &imager->plan, board, .levels = board->host.pins.level};

    *outline = (afe_outline){.schedule.stride = stride};
    describe_line(&b);

    const int64_t sensor_start_ps = first_move_ps(&b, SENSOR_PINS);
    add_pixel_edges(&b, sensor_start_ps);
    add_start_edges(&b, SENSOR_PINS & ~clocks, sensor_start_ps);
    add_start_edges(&b, ~SENSOR_PINS & ~clocks, first_move_ps(&b, conversion_clock));
    finish(outline);
    return !b.has_overflowed || afe_fail(error, "this mode has too many edges in a pixel");
}
