/*
 * Tries every placing of a pixel's edges on the models, and compares the best with the planner's.
 * The search knows nothing of the catalog's plans or of constraints. It wants no finding, and the
 * right two levels sampled in each period.
 */
#include "sim/schedule/planner.h"
#include "support/imagers.h"

#define NO_PLAN (-1.0)

enum { MAX_PINS = 6, MAX_TICKS = 12, WARM_PERIODS = 2, PERIODS = 4 };

typedef struct pair {
    const char *board;
    struct {
        const char *name;
        int pulses;
    } pins[MAX_PINS]; /* the chip's first. The first is the one that moves the data bus */
    size_t chip_pins;
    const char *start_pin;  /* its pulse starts a line */
    double output_delay_ps; /* from the datasheet */
} pair;

typedef struct search {
    const pair *pair;
    afe_imager *imager;
    void *saved[2];
    uint64_t bits[MAX_PINS];
    size_t pin_count;
    int ticks;
    int64_t tick_ps;
    unsigned waves[MAX_PINS]; /* a bit for each tick at which the pin is high */

    afe_analog_fn *analog;
    bool has_sensor, is_measuring, is_wrong;
    int64_t sampled_ps;
    float last_v[2];
    double margin_ps;
} search;

static unsigned edges_of(const search *s, unsigned wave)
{
    return (wave ^ (wave << 1 | wave >> (s->ticks - 1))) & ((1U << s->ticks) - 1);
}

static float sample(void *context, unsigned input, int64_t time_ps)
{
    search *s = context;
    const afe_sensor *sensor = s->imager->board.sensor;

    if (!s->has_sensor)
        return input == AFE_DC_INPUT ? 0 : 1;

    const float volts = s->analog(&s->imager->board, input, time_ps);
    if (input == 0) {
        s->sampled_ps = time_ps;
        s->last_v[0] = s->last_v[1];
        s->last_v[1] = volts;
    }
    if (input == 0 && s->is_measuring)
        s->margin_ps =
            fmin(s->margin_ps, (double)(time_ps - sensor->step_ps - sensor->settling_ps));
    return volts;
}

/* After a video sample: the one before must have been the reference, a whole signal away. */
static void observe(void *context, const afe_observation *seen)
{
    search *s = context;
    const afe_sensor *sensor = s->imager->board.sensor;

    if (seen->what == AFE_OBSERVED_SAMPLE && s->has_sensor && s->is_measuring &&
        sensor->kind->has_reference)
        s->is_wrong |= fabs((double)(s->last_v[0] - s->last_v[1]) - 1.02) > 0.01;
}

static void begin_measuring(search *s, afe_model *model)
{
    model->findings.count = 0;
    model->timing.judged = 0;
    afe_timing_listen(&model->timing, NULL);
    s->is_measuring = true;
}

static void play_tick(search *s, size_t pin_count, int tick)
{
    afe_board *board = &s->imager->board;
    const int64_t step_ps = board->sensor->step_ps;
    uint64_t high = 0;
    uint64_t low = 0;

    for (size_t i = 0; i < pin_count; i++) {
        if (edges_of(s, s->waves[i]) >> tick & 1U)
            *(s->waves[i] >> tick & 1U ? &high : &low) |= s->bits[i];
    }
    afe_host_wait_until(&board->host, board->host.time_ps + s->tick_ps);
    afe_host_drive(&board->host, high, low);
    if (s->is_measuring && board->sensor->step_ps != step_ps && s->sampled_ps >= step_ps)
        s->margin_ps = fmin(s->margin_ps, (double)(board->host.time_ps - s->sampled_ps));
}

/* The smallest margin with the first pins alone, or with all of them. */
static double measure(search *s, size_t pin_count)
{
    afe_board *board = &s->imager->board;
    afe_model *const models[] = {board->chip, &board->sensor->model};
    const afe_host host = board->host;

    for (size_t i = 0; i < 2; i++)
        memcpy(models[i], s->saved[i], models[i]->part->state_size);
    s->has_sensor = pin_count == s->pin_count;
    s->is_measuring = s->is_wrong = false;
    s->margin_ps = HUGE_VAL;
    for (int tick = 0; tick < PERIODS * s->ticks; tick++) {
        for (size_t i = 0; tick == WARM_PERIODS * s->ticks && i < 2; i++)
            begin_measuring(s, models[i]);
        play_tick(s, pin_count, tick % s->ticks);
    }
    board->host = host;

    for (size_t i = 0; i < 2; i++) {
        const afe_timing *timing = &models[i]->timing;

        s->is_wrong |= models[i]->findings.count > 0;
        for (size_t row = 0; row < timing->rule_count; row++)
            s->margin_ps = timing->judged >> row & 1U
                               ? fmin(s->margin_ps, (double)timing->least_margin_ps[row])
                               : s->margin_ps;
    }
    return s->is_wrong ? NO_PLAN : s->margin_ps;
}

/* Each edge of the first pin brings a word, which needs a tick before the next replaces it. */
static double latch_margin_ps(const search *s)
{
    const unsigned edges = edges_of(s, s->waves[0]);
    double least_ps = HUGE_VAL;

    for (int tick = 0; tick < s->ticks; tick++) {
        double best_ps = NO_PLAN;
        int length = 1;

        if (!(edges >> tick & 1U))
            continue;
        while (!(edges >> (tick + length) % s->ticks & 1U))
            length++;
        for (int latch = 0; latch <= length + s->ticks; latch++) {
            const double setup_ps = (double)(latch * s->tick_ps) - s->pair->output_delay_ps;
            const double hold_ps = (double)(length * s->tick_ps) - setup_ps;
            best_ps =
                setup_ps >= 0 && hold_ps > 0 ? fmax(best_ps, fmin(setup_ps, hold_ps)) : best_ps;
        }
        least_ps = fmin(least_ps, best_ps);
    }
    return least_ps;
}

/* The next wave with the pin's number of pulses. The first pin rises at tick 0. */
static bool next_wave(search *s, size_t pin)
{
    while (++s->waves[pin] < 1U << s->ticks) {
        const unsigned edges = edges_of(s, s->waves[pin]);

        if (__builtin_popcount(edges) == 2 * s->pair->pins[pin].pulses &&
            (pin > 0 || (edges & s->waves[pin] & 1U)))
            return true;
    }
    s->waves[pin] = 0;
    return false;
}

/* More pins can only lower the margin, so a placing that is no better than the best is cut short.
 */
static double best_margin_ps(search *s)
{
    double best_ps = NO_PLAN;
    size_t pin = 0;

    for (;;) {
        if (!next_wave(s, pin)) {
            if (pin-- == 0)
                return best_ps;
            continue;
        }

        const bool is_complete = pin + 1 == s->pair->chip_pins || pin + 1 == s->pin_count;
        const double margin_ps =
            fmin(latch_margin_ps(s), is_complete ? measure(s, pin + 1) : HUGE_VAL);
        if (margin_ps > best_ps && margin_ps >= 0 && pin + 1 == s->pin_count)
            best_ps = margin_ps;
        else if (margin_ps > best_ps && margin_ps >= 0)
            pin++;
    }
}

static void open_search(search *s, const imager_recipe *recipe)
{
    s->imager = open_imager(recipe);

    afe_board *board = &s->imager->board;
    afe_model *const models[] = {board->chip, &board->sensor->model};
    const uint64_t start = afe_part_pin(models[1]->part, s->pair->start_pin) << AFE_SENSOR_PIN_BASE;

    for (; s->pin_count < MAX_PINS && s->pair->pins[s->pin_count].name; s->pin_count++) {
        const bool is_sensor = s->pin_count >= s->pair->chip_pins;
        s->bits[s->pin_count] =
            afe_part_pin(models[is_sensor]->part, s->pair->pins[s->pin_count].name)
            << (is_sensor ? AFE_SENSOR_PIN_BASE : 0);
    }
    board->sensor->scene[0] = board->sensor->scene[1] = board->sensor->scene[2] =
        s->imager->white_scene;
    afe_host_drive(&board->host, start, 0);
    afe_host_drive(&board->host, 0, start);
    afe_sensor_skip(board->sensor, afe_first_active(&board->sensor->layout));

    s->analog = board->chip->analog;
    board->chip->analog = sample;
    board->chip->observer = observe;
    board->chip->analog_context = board->chip->observer_context = s;
    for (size_t i = 0; i < 2; i++) {
        s->saved[i] = malloc(models[i]->part->state_size);
        require(s->saved[i], "out of memory");
        memcpy(s->saved[i], models[i], models[i]->part->state_size);
    }
}

/* Returns a bit for each outcome that came up: 1 for a plan, and 2 for none. */
static unsigned compare(const pair *parts, int most_ticks, const int *ticks_ns, size_t clock_count)
{
    static afe_layout layout;
    search s = {.pair = parts};
    imager_recipe recipe;
    afe_error error;
    unsigned outcomes = 0;

    write_recipe(&recipe, parts->board, 32, 0);
    recipe.setup.ideal = true;
    afe_planner *planner = afe_planner_open(&recipe.setup, &(afe_host_limits){0}, &error);
    require(planner, "%s", error.text);
    open_search(&s, &recipe);

    for (size_t i = 0; i < clock_count; i++) {
        for (s.ticks = 2; s.ticks <= most_ticks; s.ticks++) {
            const int64_t clock_hz = 1000000000 / ticks_ns[i];
            const afe_plan_request request = {clock_hz, 1,
                                              .pixel_rate_hz = (double)clock_hz / s.ticks};
            const double planned_ps = afe_planner_find(planner, &request, &layout)
                                          ? layout.margins[0].margin_ps
                                          : NO_PLAN;

            s.tick_ps = AFE_NS(ticks_ns[i]);
            const double best_ps = best_margin_ps(&s);
            require(fabs(planned_ps - best_ps) < 0.5,
                    "%s, %d ticks of %d ns: %g ps, and the best is %g", parts->board, s.ticks,
                    ticks_ns[i], planned_ps, best_ps);
            outcomes |= best_ps >= 0 ? 1 : 2;
        }
    }
    afe_planner_close(planner);
    afe_imager_close(s.imager);
    free(s.saved[0]);
    free(s.saved[1]);
    return outcomes;
}

static const int ticks_ns[] = {8, 10, 16, 20, 25, 40, 100};

#define EVEN " @dark=0 @falloff=0"

TEST(correlated_double_sampling)
{
    static const pair pairs[] = {
        {"ad9826 ccd-mono" EVEN,
         {{"ADCCLK", 1}, {"CDSCLK2", 1}, {"CDSCLK1", 1}, {"RS", 1}, {"PHI", 1}},
         3,
         "SH",
         6000},
        {"ht82v24 ccd-mono @output_delay=10ns" EVEN,
         {{"ADCCLK", 1}, {"CDSCLK2", 1}, {"CDSCLK1", 1}, {"RS", 1}, {"PHI", 1}},
         3,
         "SH",
         10000},
        {"ad9826 ccd-odd-even" EVEN,
         {{"ADCCLK", 2}, {"CDSCLK2", 1}, {"CDSCLK1", 1}, {"RS", 1}, {"PHI", 1}},
         3,
         "SH",
         6000},
    };

    for (size_t i = 0; i < COUNT(pairs); i++)
        assert_int_equal(compare(&pairs[i], 8, ticks_ns, COUNT(ticks_ns)), 3);
}

TEST(sample_and_hold)
{
    static const pair pairs[] = {
        {"ad9826 cis channels=r", {{"ADCCLK", 1}, {"CDSCLK2", 1}, {"CLK", 1}}, 2, "SP", 6000},
        {"xrd9824 cis @output_delay=25ns", {{"ADCCLK", 1}, {"CLK", 1}}, 1, "SP", 25000},
    };

    for (size_t i = 0; i < COUNT(pairs); i++)
        assert_int_equal(compare(&pairs[i], MAX_TICKS, ticks_ns, COUNT(ticks_ns)), 3);
}

RUN_TESTS(cmocka_unit_test(correlated_double_sampling), cmocka_unit_test(sample_and_hold))
