/* The TCD2905D against its datasheet. */
#include "support/sensor_chart.h"

static tester dut;
static afe_sensor *sensor;

#define RESET " RS- 100 RS+ 100 "
#define CLAMP " CP- 100 CP+ 40 "
#define FALL " PHI1A- PHI2A+ 160 "
#define RISE " PHI1A+ PHI2A- 160 "
#define SHIFT " 1000 SH+ 5000 SH- 1000 "

static void open_at_rest(tester *to, const afe_part *part, unsigned mode)
{
    (void)mode;
    sensor = chart_open(to, part, (afe_param_value){0}, "SH- PHI1A+ PHI2A- RS+ CP+ SW+");
}

/* D1 comes with the first fall of PHI1A. */
TEST(s1_comes_with_the_64th_edge_in_either_clamp_mode)
{
    static const pixel_run runs[] = {{12, DUMMY}, {47, 0},       {2, 0.5},  {2, 1},
                                     {1, 1},      {10799, GREY}, {2, GREY}, {2, GREY / 2},
                                     {7, DUMMY},  {2, GREY},     {2, DUMMY}};

    open_at_rest(&dut, &afe_tcd2905d_part, 0);
    tester_play(&dut, SHIFT);
    chart_expect_runs(&dut, (const char *[]){RESET CLAMP FALL, RESET CLAMP RISE}, 6.0, runs,
                      COUNT(runs));
    assert_int_equal(sensor->length, 10878);
    tester_close(&dut);

    open_at_rest(&dut, &afe_tcd2905d_part, 0);
    tester_play(&dut, "SH+ CP- 5000 SH- CP+ 1000");
    chart_expect_runs(&dut, (const char *[]){RESET FALL, RESET RISE}, 6.0, runs, COUNT(runs));
    tester_play(&dut, "CP- 10 SH+ 5000 CP+ 10 SH-"); /* an inverter's delay */
    assert_no_findings(&sensor->model.findings);
    tester_close(&dut);
}

TEST(with_sw_low_a_line_has_the_5439_even_elements)
{
    static const pixel_run runs[] = {{6, DUMMY}, {24, 0},       {1, 0.5},   {1, 1},    {5400, GREY},
                                     {1, GREY},  {1, GREY / 2}, {3, DUMMY}, {1, GREY}, {1, DUMMY}};
    const char *pixel = RISE RESET CLAMP FALL;

    open_at_rest(&dut, &afe_tcd2905d_part, 0);
    tester_play(&dut, "SW-" SHIFT);
    chart_expect_runs(&dut, (const char *[]){pixel, pixel}, 6.0, runs, COUNT(runs));
    tester_close(&dut);
}

TEST(the_colours_follow_their_sensitivities)
{
    const afe_param *rows = afe_tcd2905d_part.params.rows;

    assert_near(rows[AFE_SENSOR_RED_SHARE].value, 4.7 / 6.4, 1e-3);
    assert_near(rows[AFE_SENSOR_BLUE_SHARE].value, 3.7 / 6.4, 1e-3);
}

TEST(timing_rules)
{
    static const timing_case cases[] = {
        {"t1", 110, ERROR, 0, "PHI1A- 500 PHI1A+ X SH+"},
        {"t3", 3000, ERROR, 0, "SH+ X SH-"},
        {"t5", 800, ERROR, 0, "SH+ 5000 SH- X PHI1A-"},
        {"t9", 15, ERROR, 0, "RS- X RS+"},
        {"t12", 25, ERROR, 0, "CP- X CP+"},
        {"t14", 10, ERROR, 0, "CP- 100 CP+ X PHI1A-"},
        {"t14", 10, ERROR, 0, FALL "CP- 100 CP+ X PHI1A+"},
        {"t15", 0, ERROR, 0, "RS- 100 RS+ X CP-"},
        {"t20", 0, ERROR, 0, CLAMP "CP- 100 CP+ X SH+"},
        {"fPHI", 200, ERROR, 0, "PHI1A- 100 PHI1A+ -100 X PHI1A-"},
        {"fPHI", -6667, WARNING, 0, SHIFT "PHI1A- 100 PHI1A+ -100 X PHI1A-"},
        {"fRS", 100, ERROR, 0, "RS- 30 RS+ -30 X RS-"},
        {"fCP", 100, ERROR, 0, "CP- 30 CP+ -30 X CP-"},
    };
    check_timing_cases(&afe_tcd2905d_part, cases, COUNT(cases), open_at_rest);
}

TEST(missing_clocks)
{
    open_at_rest(&dut, &afe_tcd2905d_part, 0);
    tester_play(&dut, SHIFT RESET FALL RESET RISE SHIFT);
    assert_only_finding(&sensor->model.findings, "cp-missing");
    tester_play(&dut, "PHI1A- 100" RESET);
    assert_non_null(find_rule(&sensor->model.findings, "phases"));
    tester_close(&dut);
}

TEST(pins_that_take_their_idle_levels_make_no_pulse)
{
    sensor =
        chart_open(&dut, &afe_tcd2905d_part, (afe_param_value){0}, "SH- PHI1A- PHI2A- RS- CP-");
    tester_play(&dut, "100 RS+ CP+ PHI1A+" SHIFT);
    assert_no_findings(&sensor->model.findings);
    tester_close(&dut);
}

RUN_TESTS(cmocka_unit_test(s1_comes_with_the_64th_edge_in_either_clamp_mode),
          cmocka_unit_test(with_sw_low_a_line_has_the_5439_even_elements),
          cmocka_unit_test(the_colours_follow_their_sensitivities), cmocka_unit_test(timing_rules),
          cmocka_unit_test(missing_clocks),
          cmocka_unit_test(pins_that_take_their_idle_levels_make_no_pulse))
