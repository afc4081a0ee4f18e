/*
 * Values for general-purpose timers, such as the STM32's. Each pin is one channel in PWM mode, so
 * pins can share a timer only if they have one period and an edge at its count of 0. A clock that
 * has to stop is on a timer in gated mode, whose gate is one more channel.
 */
#include "tools/clocks/code/source.h"
#include "tools/clocks/code/target.h"

#include <inttypes.h>

#define COUNTS_16_BITS ((int64_t)1 << 16)
#define COUNTS_32_BITS ((int64_t)1 << 32)

enum { MAX_WAVES = 32 };

/* Assumed: the ticks that DMA needs to read a port, and those by which a timer follows its gate. */
enum { DMA_READ_TICKS = 12, GATE_LAG_TICKS = 3 };

static const afe_rule close_latches = {
    "dma-rate", AFE_SEVERITY_WARNING, "ticks",
    "the latches may follow one another faster than DMA can read the bus",
    "Lower the pixel rate, or raise the clock."};
static const afe_rule gate_lag = {
    "gate-lag", AFE_SEVERITY_WARNING, "ticks",
    "a timer follows its gate a few ticks late, which may use up the margin after one of its edges",
    "Lower the pixel rate, or raise the clock."};

typedef enum gate { NO_GATE, CLOCK_GATE, READING_GATE, GATE_COUNT } gate;

/* One channel's signal. Times are ticks of the line, as they are while its gate is open. */
typedef struct wave {
    afe_pin_name name;
    int64_t period;
    int64_t rise, fall; /* both are the instant of a latch */
    gate gated_by;
    gate is_gate;
    bool is_latch;
    bool has_timer;
} wave;

typedef struct timer {
    const wave *waves[AFE_TIMER_CHANNELS];
    size_t count;
    int64_t zero; /* a tick at which its count is 0 */
} timer;

typedef struct plan {
    const afe_design *design;
    const afe_schedule *schedule;
    wave waves[MAX_WAVES];
    size_t wave_count;
    size_t latch_turns;        /* how often each latch comes in a pixel; 0 without latches */
    int64_t opens[GATE_COUNT]; /* the tick at which each gate opens */
    int64_t start;             /* that at which the timers start, with both gates shut */
    timer timers[MAX_WAVES];
    size_t timer_count;
} plan;

static gate gate_of(const afe_edge *edge)
{
    if (!afe_starts_and_stops(edge))
        return NO_GATE;
    return edge->role == AFE_READING_EDGE ? READING_GATE : CLOCK_GATE;
}

/* A timer counts through the step before its first edge, so its gate opens that much earlier. */
static void add_gate(plan *p, gate which, const char *name)
{
    const afe_schedule *schedule = p->schedule;
    const int64_t line_ticks = (int64_t)schedule->line_periods * schedule->pixel_ticks;
    int64_t first = INT64_MAX;
    int64_t span = 0;

    AFE_FOR_EACH_EDGE (edge, schedule) {
        if (gate_of(edge) != which ||
            (edge->pin == AFE_LATCH && p->design->setup.chip->family->is_triggered))
            continue;
        first = afe_earlier(first, afe_first_tick(schedule, edge));
        span = (int64_t)edge->periods.count * schedule->pixel_ticks;
    }
    if (span == 0)
        return;

    wave *w = &p->waves[p->wave_count++];
    p->opens[which] = first - p->design->step_ticks;
    *w = (wave){.period = line_ticks, .rise = p->opens[which], .is_gate = which};
    w->fall = w->rise + (which == CLOCK_GATE ? -span : span);
    snprintf(w->name.text, sizeof w->name.text, "%s", name);
    if (which == CLOCK_GATE)
        p->start = w->fall;
}

static void add_pin(plan *p, unsigned pin)
{
    const afe_schedule *schedule = p->schedule;
    wave *w = &p->waves[p->wave_count++];
    int64_t pulses = 0;

    *w = (wave){afe_design_pin_name(p->design, pin),
                .period = (int64_t)schedule->line_periods * schedule->pixel_ticks};
    AFE_FOR_EACH_EDGE (edge, schedule) {
        if (edge->pin != pin)
            continue;
        *(afe_host_level(p->design, edge) ? &w->rise : &w->fall) = afe_first_tick(schedule, edge);
        if (!afe_comes_once(edge))
            w->period = (int64_t)edge->every * schedule->pixel_ticks;
        w->gated_by = gate_of(edge);
        pulses += edge->rises;
    }
    w->period /= pulses > 0 ? pulses : 1;
}

/* Where a pixel has more latches than a timer has channels, each channel's come in turn. */
static void add_latches(plan *p)
{
    const afe_format *format = &p->design->imager->board.format;
    const unsigned words = (unsigned)format->channel_count * format->words_per_sample;
    const unsigned turns =
        words > AFE_TIMER_CHANNELS && format->channel_count > 1 ? format->channel_count : 1;

    p->latch_turns = turns;
    for (unsigned i = 0; i < words / turns; i++) {
        AFE_FOR_EACH_EDGE (edge, p->schedule) {
            const int64_t tick = afe_first_tick(p->schedule, edge);

            if (edge->pin != AFE_LATCH || edge->slot * format->words_per_sample + edge->word != i)
                continue;
            wave *w = &p->waves[p->wave_count++];
            *w = (wave){.period = p->schedule->pixel_ticks / turns,
                        .rise = tick,
                        .fall = tick,
                        .gated_by = READING_GATE,
                        .is_latch = true};
            snprintf(w->name.text, sizeof w->name.text, "latch %u", i);
        }
    }
}

static bool can_join(const wave *first, int64_t zero, const wave *w)
{
    return !w->has_timer && w->period == first->period && w->gated_by == first->gated_by &&
           (w == first || w->is_gate == NO_GATE) &&
           (w->is_latch || (w->rise - zero) % w->period == 0 || (w->fall - zero) % w->period == 0);
}

static timer gather_timer(const plan *p, const wave *first, int64_t zero)
{
    timer t = {.zero = zero};

    for (const wave *w = first; w < p->waves + p->wave_count && t.count < AFE_TIMER_CHANNELS; w++) {
        if (can_join(first, zero, w))
            t.waves[t.count++] = w;
    }
    return t;
}

static void share_timers(plan *p)
{
    for (const wave *w = p->waves; w < p->waves + p->wave_count; w++) {
        if (w->has_timer)
            continue;

        const timer from_rise = gather_timer(p, w, w->is_latch ? p->opens[READING_GATE] : w->rise);
        const timer from_fall = gather_timer(p, w, w->fall);
        timer *t = &p->timers[p->timer_count++];

        *t = from_fall.count > from_rise.count ? from_fall : from_rise;
        for (size_t i = 0; i < t->count; i++)
            p->waves[t->waves[i] - p->waves].has_timer = true;
    }
}

static bool starts_high(const timer *t, const wave *w)
{
    return (w->rise - t->zero) % w->period == 0;
}

static int64_t compare_ticks(const timer *t, const wave *w)
{
    return afe_modulo((starts_high(t, w) ? w->fall : w->rise) - t->zero, w->period);
}

static int64_t first_count_ticks(const plan *p, const timer *t)
{
    const wave *w = t->waves[0];

    return afe_modulo((w->gated_by ? p->opens[w->gated_by] : p->start) - t->zero, w->period);
}

/* The smallest that keeps every edge in place and the count under a limit; or 0. */
static int64_t choose_divider(const plan *p, const timer *t, int64_t counts)
{
    const int64_t period = t->waves[0]->period;
    int64_t common = afe_common_divisor(period, first_count_ticks(p, t));

    for (size_t i = 0; i < t->count; i++)
        common = afe_common_divisor(common, compare_ticks(t, t->waves[i]));
    for (int64_t divider = 1; divider <= afe_earlier(common, COUNTS_16_BITS); divider++) {
        if (common % divider == 0 && period / divider <= counts)
            return divider;
    }
    return 0;
}

static int gating_timer(const plan *p, const timer *t)
{
    for (size_t i = 0; t->waves[0]->gated_by && i < p->timer_count; i++) {
        if (p->timers[i].waves[0]->is_gate == t->waves[0]->gated_by)
            return (int)i;
    }
    return -1;
}

static const char *mode_of(const timer *t, const wave *w)
{
    if (w->is_latch)
        return "CLOCKS_DMA_REQUEST";
    return starts_high(t, w) ? "CLOCKS_PWM_1" : "CLOCKS_PWM_2";
}

static bool put_timer(afe_code *source, const plan *p, const timer *t)
{
    const int64_t narrow = choose_divider(p, t, COUNTS_16_BITS);
    const int64_t divider = narrow > 0 ? narrow : choose_divider(p, t, COUNTS_32_BITS);
    const int gate_index = gating_timer(p, t);

    if (divider == 0)
        return false;
    afe_put(source,
            "    { // timer %td\n"
            "        .bits = %d, .prescaler = %" PRId64 ", .period = %" PRId64 ", .count = %" PRId64
            ",\n",
            t - p->timers, narrow > 0 ? 16 : 32, divider - 1, t->waves[0]->period / divider - 1,
            first_count_ticks(p, t) / divider);
    if (gate_index < 0)
        afe_put(source, "        .gate = CLOCKS_NO_GATE,\n");
    else
        afe_put(source, "        .gate = %d,\n", gate_index);
    afe_put(source, "        .channels = {\n");
    for (size_t i = 0; i < t->count; i++)
        afe_put(source, "            {\"%s\", %s, %" PRId64 "},\n", t->waves[i]->name.text,
                mode_of(t, t->waves[i]), compare_ticks(t, t->waves[i]) / divider);
    afe_put(source, "        },\n    },\n");
    return true;
}

static void fill_gates(afe_code *source, const plan *p)
{
    afe_go_to(source, "gates");
    if (p->waves[0].is_gate == CLOCK_GATE)
        afe_put(source, "// The clock gate stops the sensor's clocks while a line starts.\n");
    afe_put(source, "// The reading gate is open for exactly the line's samples.\n");
    if (p->latch_turns > 0)
        afe_put(source,
                "// Each latch is a DMA request of its own. Give each its own DMA channel, with a "
                "circular\n// buffer of %zu bus words, which then stays in step with the "
                "line.\n",
                afe_reading_count(p->design) * p->latch_turns);
    else
        afe_put(source, "// So the converter's DMA stays in step with the line, if it fills a "
                        "circular buffer\n// of CLOCKS_SAMPLES codes.\n");
}

static bool write_timers(const afe_design *design, afe_job *job, afe_error *error)
{
    const afe_schedule *schedule = &design->layout.schedule;
    const afe_pin_order order = afe_order_pins(afe_schedule_first_levels(schedule).driven);
    plan p = {.design = design, .schedule = schedule, .start = -design->step_ticks};
    afe_code source;
    bool fits = true;

    add_gate(&p, CLOCK_GATE, "clock gate");
    add_gate(&p, READING_GATE, "reading gate");
    for (size_t i = 0; i < order.count; i++)
        add_pin(&p, order.pins[i]);
    if (!design->setup.chip->family->is_triggered)
        add_latches(&p);
    share_timers(&p);

    if (!afe_code_open(&source, job, "clocks.h", afe_template_timers_h, error))
        return false;
    afe_fill_about(&source, design, "//");
    fill_gates(&source, &p);
    afe_fill_line_macros(&source, design);
    afe_fill_frame_macros(&source, design);
    afe_go_to(&source, "timers");
    for (size_t i = 0; i < p.timer_count; i++)
        fits &= put_timer(&source, &p, &p.timers[i]);
    return afe_code_close(&source, error) &&
           (fits || afe_fail(error, "a line is too long for a 32-bit timer; lower the %s or the %s",
                             AFE_ARG("exposure"), AFE_ARG("clock")));
}

static int64_t closest_latches_ticks(const afe_schedule *schedule)
{
    int64_t closest = schedule->pixel_ticks;

    AFE_FOR_EACH_EDGE (a, schedule) {
        AFE_FOR_EACH_EDGE (b, schedule) {
            if (a != b && a->pin == AFE_LATCH && b->pin == AFE_LATCH)
                closest =
                    afe_earlier(closest, afe_modulo(b->tick - a->tick, schedule->pixel_ticks));
        }
    }
    return closest;
}

static void warn(const afe_design *design, const afe_job *job, afe_findings *findings)
{
    const afe_layout *layout = &design->layout;
    const double lag_ticks = layout->lag_margin_ps * 1e-12 * (double)layout->schedule.clock_hz;

    (void)job;
    afe_check_range(findings, &close_latches, AFE_NO_TIME,
                    (double)closest_latches_ticks(&layout->schedule), DMA_READ_TICKS, HUGE_VAL);
    afe_check_range(findings, &gate_lag, AFE_NO_TIME, round(lag_ticks * 10) / 10, GATE_LAG_TICKS,
                    HUGE_VAL);
}

static bool limit(afe_design *design, int64_t clock_hz, afe_error *error)
{
    (void)clock_hz;
    design->limits.uses_timers = true;
    return afe_refuse_frames(design, error);
}

/* The smallest with which a prescaler lets 16 bits count a line. Most timers have no more. */
static int64_t better_step(const afe_schedule *schedule)
{
    /* A coarser plan may take a few periods more. */
    const int64_t line_ticks = ((int64_t)schedule->line_periods + 8) * schedule->pixel_ticks;
    int64_t step = (line_ticks + COUNTS_16_BITS - 1) / COUNTS_16_BITS;

    while (step < schedule->pixel_ticks && schedule->pixel_ticks % step != 0)
        step++;
    return step < schedule->pixel_ticks ? step : 0;
}

const afe_target afe_timers_target = {.name = "timers",
                                      .limit = limit,
                                      .better_step = better_step,
                                      .write = write_timers,
                                      .warn = warn};
