/*
 * Wiring mistakes on every front end, at random analyser rates and in random channel orders.
 * AFEKIT_SEEDS sets how many boards of each kind are tried.
 */
#include "support/board_capture.h"

#include <stdio.h>

enum { SEEDS = 3 };

static const char *const boards[] = {
    "ht82v24 ccd-rgb",
    "ht82v24 output=wm8x2",
    "ad9826 ccd-mono",
    "ad9826 ccd-rgb",
    "ad9826 cis",
    "xrd9824 ccd-rgb",
    "xrd98l23 ccd-mono",
    "xrd9855 ccd-mono @cal_steps=4",
    "xrd9856 ccd-mono @cal_steps=4",
    "xrd98l55 ccd-mono @cal_steps=4",
    "xrd98l56 ccd-mono @cal_steps=4 rstccd=off",
    "wm8199 ccd-rgb",
    "wm8199 ccd-mono channels=g",
    "adc ccd-mono",
};
static const double rates_hz[] = {24e6, 25e6, 48e6, 50e6, 100e6, 200e6, 500e6};

typedef enum mistake { SWAPPED, INVERTED, LSB_FIRST, GLITCH, REVERSED, MISTAKE_COUNT } mistake;
static const char *const rules[] = {"pins-swapped", "pin-inverted", "lsb-first", "glitch",
                                    "bit-order"};

typedef struct tally {
    unsigned made[MISTAKE_COUNT], shown[MISTAKE_COUNT], named[MISTAKE_COUNT];
    unsigned healthy, false_alarms;
    unsigned late_errors, late_blamed;
    unsigned guesses, right_guesses, silent_wrong_guesses;
} tally;

static int draw_probe(uint64_t probes, uint64_t *state)
{
    for (unsigned skipped = draw_below(state, (size_t)__builtin_popcountll(probes)); skipped > 0;
         skipped--)
        probes &= probes - 1;
    return __builtin_ctzll(probes);
}

static uint64_t control_probes(const board_capture *capture)
{
    uint64_t probes = (AFE_PIN(capture->probe_count) - 1) & ~capture->data_probes;

    for (size_t line = 0; line < 3; line++) {
        const int probe = probe_named(capture, capture->chip->family->wiring.lines[line]);
        probes |= probe >= 0 ? AFE_PIN(probe) : 0;
    }
    return probes;
}

/* Sets the pins that the finding must name. Returns false if this board cannot have the mistake. */
static bool make_mistake(board_capture *capture, mistake kind, double rate_hz, uint64_t *state,
                         const char *pins[2])
{
    const uint64_t controls = control_probes(capture);
    const int first = draw_probe(controls, state);
    const int lowest = __builtin_ctzll(capture->data_probes);
    const int lines = __builtin_popcountll(capture->data_probes);

    pins[0] = pins[1] = kind == LSB_FIRST || kind == REVERSED ? "" : capture->names[first];
    if (kind == SWAPPED && controls != AFE_PIN(first)) {
        const int second = draw_probe(controls & ~AFE_PIN(first), state);
        swap_probes(capture, first, second);
        pins[1] = capture->names[second];
        return true;
    }
    if (kind == INVERTED)
        invert_probes(capture, AFE_PIN(first));
    if (kind == GLITCH)
        add_glitch(capture, first, llround(1e12 / rate_hz), state);
    if (kind == LSB_FIRST)
        reverse_frames(capture);
    for (int i = 0; kind == REVERSED && i < lines / 2; i++)
        swap_probes(capture, lowest + i, lowest + lines - 1 - i);
    return kind != SWAPPED &&
           (kind != LSB_FIRST || capture->chip->part->frontend->register_count > 0);
}

static bool has_complaint(const afe_item *findings, const afe_item *healthy)
{
    for (const afe_finding *f = findings->findings;
         f < findings->findings + findings->finding_count; f++) {
        bool is_new = f->severity != AFE_SEVERITY_UNDECIDABLE;

        for (size_t i = 0; i < healthy->finding_count; i++)
            is_new &= strcmp(healthy->findings[i].rule, f->rule) != 0 ||
                      healthy->findings[i].severity != f->severity;
        if (is_new)
            return true;
    }
    return false;
}

static void print_findings(const char *what, const afe_item *findings)
{
    print_message("%s:", what);
    for (size_t i = 0; i < findings->finding_count; i++) {
        if (findings->findings[i].severity != AFE_SEVERITY_UNDECIDABLE)
            print_message(" [%s %s]", findings->findings[i].rule,
                          i ? "" : findings->findings[i].problem);
    }
    print_message("\n");
}

/* A capture shows a mistake if it gets any new error or warning. A reversed bus always counts. */
static void try_mistake(const board_capture *healthy, const analyser *by, const afe_job *expected,
                        mistake kind, const char *board, uint64_t *state, tally *t)
{
    board_capture capture = copy_capture(healthy);
    const char *pins[2];
    afe_job job;

    if (make_mistake(&capture, kind, by->rate_hz, state, pins)) {
        check_capture(&capture, by, &job);
        const afe_item *found = reported(&job, "findings");
        const bool is_shown =
            kind == REVERSED || has_complaint(found, reported(expected, "findings"));
        const bool is_named =
            found->finding_count > 0 && strcmp(found->findings->rule, rules[kind]) == 0 &&
            strstr(found->findings->problem, pins[0]) && strstr(found->findings->problem, pins[1]);
        char what[256];

        t->made[kind]++;
        t->shown[kind] += is_shown;
        t->named[kind] += is_named;
        snprintf(what, sizeof what, "%s at %g MHz, %s %s %s", board, by->rate_hz / 1e6, rules[kind],
                 pins[0], pins[1]);
        if (is_shown && !is_named)
            print_findings(what, found);
        afe_job_free(&job);
    }
    free_capture(&capture);
}

static bool blames_wiring(const afe_item *findings)
{
    for (size_t kind = 0; findings->finding_count > 0 && kind < MISTAKE_COUNT; kind++) {
        if (strcmp(findings->findings->rule, rules[kind]) == 0)
            return findings->findings->severity != AFE_SEVERITY_UNDECIDABLE;
    }
    return false;
}

static void count_healthy(const afe_job *job, const char *board, tally *t)
{
    t->healthy++;
    if (afe_report_has_errors(&job->report) || blames_wiring(reported(job, "findings"))) {
        t->false_alarms++;
        print_findings(board, reported(job, "findings"));
    }
}

/* A clock that is merely late is no wiring mistake, although one may happen to look the same. */
static void try_late_clock(const board_capture *capture, analyser by, const char *board,
                           uint64_t *state, tally *t)
{
    const char *pin = capture->names[draw_probe(control_probes(capture), state)];
    const bool moves_bus = probe_named(capture, pin) ==
                           probe_named(capture, capture->chip->family->wiring.conversion_clock);
    char delay[64];
    afe_job job;

    snprintf(delay, sizeof delay, "%.*s=%dns", (int)strcspn(pin, "/"), pin,
             (int)(capture->pixel_ps / 1000 * (1 + draw_below(state, 25)) / 100));
    /* The data would come later too, which a delay after the probe does not imitate. */
    if (moves_bus)
        return;
    by.delay = delay;
    check_capture(capture, &by, &job);
    t->late_errors += afe_report_has_errors(&job.report);
    if (blames_wiring(reported(&job, "findings"))) {
        t->late_blamed++;
        print_message("%s, ", board);
        print_findings(delay, reported(&job, "findings"));
    }
    afe_job_free(&job);
}

/* Whether each guessed pin is on its channel, and the writes and the codes are all there. */
static void try_guess(const board_capture *capture, analyser by, const afe_job *told,
                      const char *board, tally *t)
{
    afe_job job;
    bool is_right = true;

    by.is_told_pins = false;
    check_capture(capture, &by, &job);
    count_healthy(&job, board, t);
    for (const afe_item *row = reported(&job, "pins")->first_child; row; row = row->next) {
        const int probe = probe_named(capture, row->cells[0].string);
        const unsigned channel =
            (unsigned)strtoul(row->cells[1].string + strlen("Channel "), NULL, 10);

        is_right &= strcmp(row->cells[0].string, "LINE") == 0 ||
                    (probe >= 0 && by.channels[probe] == channel);
    }
    is_right &=
        reported(&job, "samples")->value.integer == reported(told, "samples")->value.integer &&
        reported(&job, "writes")->table.source.count ==
            reported(told, "writes")->table.source.count;

    const bool has_doubts = child_of(reported(&job, "pin_guess"), "doubts")->first_child != NULL;
    t->guesses++;
    t->right_guesses += is_right;
    t->silent_wrong_guesses += !is_right && !has_doubts;
    if (!is_right && !has_doubts)
        print_message("%s at %g MHz: a wrong guess\n", board, by.rate_hz / 1e6);
    afe_job_free(&job);
}

static void try_board(const char *board, uint64_t seed, tally *t)
{
    static const char *const pixel_rates[] = {"100kHz", "250kHz", "500kHz", "1MHz"};
    uint64_t state = seed;
    char recipe[128];
    board_capture capture;
    afe_job job;

    snprintf(
        recipe, sizeof recipe, "%s @pixel_rate=%s", board,
        pixel_rates[draw_below(&state, strncmp(board, "adc", 3) == 0 ? 2 : COUNT(pixel_rates))]);
    const unsigned slowness = 4 + draw_below(&state, 16);
    record_board(&capture, recipe, slowness, seed, draw_below(&state, 3) == 0);
    const double rate_hz = rates_hz[draw_below(&state, COUNT(rates_hz))];
    const analyser by = draw_analyser(&capture, rate_hz, draw_below(&state, 4) > 0, &state);

    snprintf(recipe + strlen(recipe), 32, " seed %d%s", (int)seed,
             capture.sensor_probes ? " with sensor" : "");
    check_capture(&capture, &by, &job);
    count_healthy(&job, recipe, t);
    try_guess(&capture, by, &job, recipe, t);
    for (mistake kind = 0; kind < MISTAKE_COUNT; kind++)
        try_mistake(&capture, &by, &job, kind, recipe, &state, t);
    try_late_clock(&capture, by, recipe, &state, t);
    afe_job_free(&job);
    free_capture(&capture);
}

TEST(the_cause_is_named_first_and_no_healthy_capture_gets_an_error)
{
    const char *asked = getenv("AFEKIT_SEEDS");
    const uint64_t seeds = asked ? strtoul(asked, NULL, 10) : SEEDS;
    unsigned shown = 0;
    unsigned named = 0;
    tally t = {.healthy = 0};

    for (uint64_t seed = 0; seed < seeds * COUNT(boards); seed++)
        try_board(boards[seed % COUNT(boards)], seed, &t);
    for (mistake kind = 0; kind < MISTAKE_COUNT; kind++) {
        print_message("%-12s made %u, shown %u, named first %u\n", rules[kind], t.made[kind],
                      t.shown[kind], t.named[kind]);
        shown += t.shown[kind];
        named += t.named[kind];
        assert_true(3 * t.shown[kind] >= t.made[kind]);
    }
    print_message("%u healthy, %u false alarms; %u guesses, %u right, %u wrong without a doubt\n",
                  t.healthy, t.false_alarms, t.guesses, t.right_guesses, t.silent_wrong_guesses);
    print_message("%u late clocks gave errors, %u were blamed on the wiring\n", t.late_errors,
                  t.late_blamed);
    assert_int_equal(t.false_alarms, 0);
    assert_true(100 * named >= 95 * shown);
    assert_true(3 * t.late_blamed <= t.late_errors);
    assert_true(3 * t.right_guesses >= 2 * t.guesses);
    assert_true(20 * t.silent_wrong_guesses <= t.guesses);
}

RUN_TESTS(cmocka_unit_test(the_cause_is_named_first_and_no_healthy_capture_gets_an_error))
