/* The TSL1401, against figures 1 and 2 and the timing tables of its datasheet. */
#include "support/engines.h"
#include "support/ramp_tester.h"
#include "support/timing_cases.h"

#define BLACK_V 0.1
#define CLOCK "CLK+ 500 CLK- 500"
#define FIRST_CLOCK "SI+ 250 CLK+ 250 SI- 250 CLK- 500"

static tester dut;

static void open_sensor(void)
{
    ramp_tester_open(&dut, &afe_tsl1401_part, 1e-3, "CLK- SI-");
}

/* Gives a line of 1 MHz clocks, and waits until `exposure_ns` after the rise of clock 19. */
static void expose(unsigned clocks, double exposure_ns)
{
    tester_play(&dut, FIRST_CLOCK);
    tester_repeat(&dut, CLOCK, clocks - 1);
    tester_play_with(&dut, "X", exposure_ns - 1000.0 * (clocks - 18.0));
}

TEST(pixel_1_comes_with_the_clock_that_takes_si)
{
    open_sensor();
    expose(129, 1e6);
    tester_play(&dut, "SI+ 250");
    for (unsigned clock = 1; clock <= 130; clock++) {
        tester_play(&dut, "CLK+ 120");
        assert_near(ramp_tester_pixel(&dut, BLACK_V), clock <= 128 ? clock : 0, 0.01);
        assert_int_equal(tester_read(&dut, "SO", 1), clock == 129);
        tester_play(&dut, "SI- 380 CLK- 500");
        assert_near(ramp_tester_pixel(&dut, BLACK_V), clock <= 128 ? clock : 0, 0.01);
        assert_int_equal(tester_read(&dut, "SO", 1), clock == 128);
    }
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(the_exposure_runs_from_clock_19_to_the_rise_of_si)
{
    open_sensor();
    tester_play(&dut, FIRST_CLOCK);
    tester_repeat(&dut, "CLK+ 75000 CLK- 75000", 17);
    tester_repeat(&dut, CLOCK, 111);
    tester_play(&dut, "389000 SI+ 100000 CLK+ 500 SI- CLK- 500");
    tester_repeat(&dut, CLOCK, 99);
    assert_near(ramp_tester_pixel(&dut, BLACK_V), 100 * 0.5, 0.01);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(an_si_pulse_between_clocks_can_time_the_exposure)
{
    open_sensor();
    expose(129, 200e3);
    tester_play(&dut, "SI+ 1700000 SI- 100000 " FIRST_CLOCK);
    assert_near(ramp_tester_pixel(&dut, BLACK_V), 2, 0.01);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(without_clock_129_the_last_pixel_keeps_its_old_level)
{
    open_sensor();
    expose(129, 1e6);
    expose(128, 2e6);
    tester_play(&dut, FIRST_CLOCK);
    tester_repeat(&dut, CLOCK, 126);
    assert_near(ramp_tester_pixel(&dut, BLACK_V), 2 * 127, 0.01);
    tester_play(&dut, CLOCK);
    assert_near(ramp_tester_pixel(&dut, BLACK_V), 128, 0.01);
    assert_near(assert_only_finding(&dut.model->findings, "line-clocks")->limit, 129, 0);
    tester_close(&dut);
}

TEST(si_must_fall_before_the_second_clock)
{
    open_sensor();
    tester_play(&dut, "SI+ 250 " CLOCK " " CLOCK " SI-");
    assert_only_finding(&dut.model->findings, "si-width");
    tester_close(&dut);
}

/* Begins a line with this many clocks of 200 ns. */
static void open_after_clocks(tester *to, const afe_part *part, unsigned clocks)
{
    ramp_tester_open(to, part, 1, "CLK- SI-");
    if (clocks > 0)
        tester_play(to, "SI+ 100");
    tester_repeat(to, "CLK+ 100 SI- CLK- 100", clocks);
}

/* Clock 19 lies 22 us before clock 129. */
TEST(each_timing_rule_holds_at_its_limit)
{
    static const timing_case cases[] = {
        {"tsu(SI)", 20, ERROR, 0, "SI+ X CLK+ 100 SI- CLK-"},
        {"th(SI)", 0, ERROR, 0, "SI+ 100 CLK+ X SI- 100 CLK-"},
        {"tw", 50, ERROR, 0, "CLK+ X CLK-"},
        {"tw", 50, ERROR, 0, "CLK+ 200 CLK- X CLK+"},
        {"fclock", 125, ERROR, 0, "CLK+ 60 CLK- -60 X CLK+"},
        {"fclock", -200000, WARNING, 5, "-200 X CLK+ 100 CLK- -100 X CLK+"},
        {"tqt", 20000, ERROR, 129, "-200 X SI+ 100 CLK+"},
        {"tint", 33750, ERROR, 129, "-22200 X SI+ 100 CLK+"},
        {"tint", -100e6, WARNING, 129, "-22200 X SI+ 100 CLK+"},
    };

    check_timing_cases(&afe_tsl1401_part, cases, COUNT(cases), open_after_clocks);
}

TEST(both_engines_give_the_same_exposure)
{
    compare_engines("ad9826 tsl1401 @pixel_rate=1MHz @exposure=1ms @line_time=1ms");
}

TEST(ac_coupling_is_refused)
{
    imager_recipe recipe;
    afe_error error;

    write_recipe(&recipe, "xrd9824 tsl1401 coupled=ac", 8, 0);
    assert_null(afe_imager_open(&recipe.setup, &error));
    assert_non_null(strstr(error.text, "no dummy pixels"));
}

RUN_TESTS(cmocka_unit_test(pixel_1_comes_with_the_clock_that_takes_si),
          cmocka_unit_test(the_exposure_runs_from_clock_19_to_the_rise_of_si),
          cmocka_unit_test(an_si_pulse_between_clocks_can_time_the_exposure),
          cmocka_unit_test(without_clock_129_the_last_pixel_keeps_its_old_level),
          cmocka_unit_test(si_must_fall_before_the_second_clock),
          cmocka_unit_test(each_timing_rule_holds_at_its_limit),
          cmocka_unit_test(both_engines_give_the_same_exposure),
          cmocka_unit_test(ac_coupling_is_refused))
