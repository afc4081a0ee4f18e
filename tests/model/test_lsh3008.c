/* The LSH3008, against the timing charts of its datasheet. */
#include "support/engines.h"
#include "support/ramp_tester.h"
#include "support/timing_cases.h"

#define VREF_V 0.8
#define CLOCK "CLK+ 62.5 CLK- 62.5 SP-"

static tester dut;

static void open_at_rest(tester *to, const afe_part *part, unsigned mode)
{
    ramp_tester_open(to, part, 1e-3, mode ? "CLK- SP- MODE+" : "CLK- SP- MODE- RGND+ GGND+ BGND+");
}

/* At 8 MHz. As in chart (b), SP is high for the whole of clock 1. */
static void read_until(unsigned clock)
{
    tester_play(&dut, "SP+");
    tester_repeat(&dut, CLOCK, clock);
}

TEST(pixel_29_is_the_first_lit_and_comes_with_clock_111)
{
    open_at_rest(&dut, &afe_lsh3008_part, 0);
    tester_play(&dut, "GGND- 1000000 GGND+ SP+");
    for (int clock = 1; clock <= 82 + 2592; clock++) {
        const int pixel = clock - 82;

        tester_play(&dut, CLOCK);
        assert_near(ramp_tester_pixel(&dut, VREF_V), pixel >= 29 && pixel <= 2572 ? pixel - 28 : 0,
                    0.01);
    }
    read_until(1);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(the_signal_follows_the_time_that_each_led_is_lit)
{
    static const struct {
        const char *leds;
        double share;
    } cases[] = {
        {"1000000", 0},
        {"RGND- 250000 RGND+ 750000", 0.25},
        {"BGND- 250000 BGND? 750000", 0.25},
        {"RGND- GGND- 500000 RGND+ 250000 GGND+", 1.25},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        open_at_rest(&dut, &afe_lsh3008_part, 0);
        tester_play(&dut, cases[i].leds);
        read_until(110 + 100);
        assert_near(ramp_tester_pixel(&dut, VREF_V), 100 * cases[i].share, 0.01);
        tester_close(&dut);
    }
}

TEST(misuse_is_named)
{
    open_at_rest(&dut, &afe_lsh3008_part, 0);
    tester_play(&dut, "SP+ 50 CLK+ 50 SP- 50 CLK-");
    assert_only_finding(&dut.model->findings, "sp-missed");
    tester_close(&dut);

    open_at_rest(&dut, &afe_lsh3008_part, 0);
    read_until(2673);
    read_until(1);
    assert_near(assert_only_finding(&dut.model->findings, "line-clocks")->limit, 2674, 0);
    tester_close(&dut);

    open_at_rest(&dut, &afe_lsh3008_part, 1);
    read_until(1);
    assert_only_finding(&dut.model->findings, "mode");
    tester_close(&dut);
}

TEST(each_timing_rule_holds_at_its_limit)
{
    static const timing_case cases[] = {
        {"fCLK", 125, WARNING, 0, "CLK+ 60 CLK- -60 X CLK+"},
        {"tSETUP", 1, WARNING, 0, "CLK+ 60 SP+ X CLK- 60 SP-"},
        {"tHOLD", 1, WARNING, 0, "CLK+ SP+ 60 CLK- X SP-"},
    };

    check_timing_cases(&afe_lsh3008_part, cases, COUNT(cases), open_at_rest);
}

TEST(both_engines_give_the_same_exposure)
{
    compare_engines("xrd9824 lsh3008 coupled=ac @exposure=0.6ms");
}

RUN_TESTS(cmocka_unit_test(pixel_29_is_the_first_lit_and_comes_with_clock_111),
          cmocka_unit_test(the_signal_follows_the_time_that_each_led_is_lit),
          cmocka_unit_test(misuse_is_named), cmocka_unit_test(each_timing_rule_holds_at_its_limit),
          cmocka_unit_test(both_engines_give_the_same_exposure))
