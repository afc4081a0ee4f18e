/* The TCD1708D against its datasheet. */
#include "support/sensor_chart.h"

static tester dut;
static afe_sensor *sensor;

#define PAIR "PHI1- PHI2+ PHI2B+ RS+ CP+ 100 RS- 100 CP- 300 PHI1+ PHI2- PHI2B- 500"

static void open_at_rest(tester *to, const afe_part *part, unsigned mode)
{
    (void)mode;
    sensor = chart_open(to, part, (afe_param_value){0}, "SH- PHI1+ PHI2- PHI2B- RS- CP-");
}

/* Clock 0 has a reset, but no pulse of PHI2B. */
TEST(s1_comes_with_the_64th_fall_of_phi2b)
{
    static const pixel_run runs[] = {{12, DUMMY}, {48, 0},    {3, 1},    {1, 1},    {3724, GREY},
                                     {3, GREY},   {4, DUMMY}, {1, GREY}, {2, DUMMY}};

    open_at_rest(&dut, &afe_tcd1708d_part, 0);
    tester_play(&dut, "SH+ 1500 SH- 500 RS+ CP+ 100 RS- 100 CP- 800");
    chart_expect_pixel(&dut, 2.5, DUMMY);
    chart_expect_runs(&dut, (const char *[]){PAIR, PAIR}, 2.5, runs, COUNT(runs));
    assert_int_equal(sensor->length, 3797);
    assert_int_equal(sensor->width, 7450);
    tester_close(&dut);
}

TEST(clocks_in_the_wrong_order)
{
    open_at_rest(&dut, &afe_tcd1708d_part, 0);
    tester_play(&dut, "PHI1- RS+ 100 RS-");
    assert_only_finding(&sensor->model.findings, "phases");
    tester_play(&dut, "PHI2B+ 100 PHI2B- PHI1+ RS+ 500 SH+ 1500 SH-");
    assert_non_null(find_rule(&sensor->model.findings, "cp-missing"));
    assert_non_null(find_rule(&sensor->model.findings, "reset-in-sh"));
    tester_close(&dut);
}

TEST(timing_rules)
{
    static const timing_case cases[] = {
        {"t1", 200, ERROR, 0, "PHI1- 500 PHI1+ X SH+"},
        {"t3", 1000, ERROR, 0, "SH+ X SH-"},
        {"t3", -5000, ERROR, 0, "SH+ X SH-"},
        {"t5", 200, ERROR, 0, "SH+ 1500 SH- X PHI1-"},
        {"t9", 10, ERROR, 0, "RS+ X RS-"},
        {"t13", 10, ERROR, 0, "CP+ X CP-"},
        {"t15", 0, ERROR, 0, "PHI2B+ CP+ 100 CP- X PHI2B-"},
        {"t16", 0, ERROR, 0, PAIR " RS+ X CP+"},
        {"t17", 10, ERROR, 0, "RS+ CP+ 100 RS- X CP-"},
        {"t18", 200, ERROR, 0, "CP+ 100 CP- X SH+"},
        {"t19", 200, ERROR, 0, "SH+ 1500 SH- X RS+"},
        {"fPHI", 66, ERROR, 0, "PHI1- 30 PHI1+ -30 X PHI1-"},
        {"fRS", 66, ERROR, 0, "RS+ 30 RS- -30 X RS+"},
    };
    check_timing_cases(&afe_tcd1708d_part, cases, COUNT(cases), open_at_rest);
}

TEST(pins_that_leave_their_pull_ups_make_no_pulse)
{
    sensor = chart_open(&dut, &afe_tcd1708d_part, (afe_param_value){0},
                        "SH+ PHI1+ PHI2+ PHI2B+ RS+ CP+");
    tester_play(&dut, "100 SH- 20 RS- CP- 20 PHI2- PHI2B- 20 " PAIR);
    assert_no_findings(&sensor->model.findings);
    tester_close(&dut);
}

RUN_TESTS(cmocka_unit_test(s1_comes_with_the_64th_fall_of_phi2b),
          cmocka_unit_test(clocks_in_the_wrong_order), cmocka_unit_test(timing_rules),
          cmocka_unit_test(pins_that_leave_their_pull_ups_make_no_pulse))
