/* The ILX511 against its datasheet. */
#include "support/sensor_chart.h"

static tester dut;
static afe_sensor *sensor;

#define ROG_PULSE "3000 ROG- 5000 ROG+ 3000"
#define CLOCK "CLK- 500 CLK+ 500"

static void open_at_rest(tester *to, const afe_part *part, unsigned shsw)
{
    sensor =
        chart_open(to, part, (afe_param_value){0}, shsw ? "CLK+ ROG+ SHSW+" : "CLK+ ROG+ SHSW-");
}

/* S1 is there during the 33rd pulse of CLK. The sample-and-hold puts it out as that pulse falls. */
TEST(the_sample_and_hold_adds_one_dummy)
{
    for (unsigned shsw = 0; shsw <= 1; shsw++) {
        const pixel_run runs[] = {
            {13 - shsw, DUMMY}, {18, 0},       {1, 0},     {1, 0.5},  {1, 1},
            {2047, GREY},       {1, GREY / 2}, {3, DUMMY}, {1, GREY}, {2 + shsw, DUMMY}};

        open_at_rest(&dut, &afe_ilx511_part, shsw);
        tester_play(&dut, ROG_PULSE);
        chart_expect_runs(&dut, (const char *[]){CLOCK, CLOCK}, 2.8, runs, COUNT(runs));
        tester_play(&dut, ROG_PULSE " CLK- 500"); /* 2088 clocks were enough */
        assert_no_findings(&sensor->model.findings);
        assert_near(afe_sensor_voltage(sensor, 0, dut.now_ps), shsw ? 3.3 : 2.8, 1e-5);
        tester_close(&dut);
    }
}

TEST(timing_rules)
{
    static const timing_case cases[] = {
        {"t5", 0, ERROR, 0, "CLK- 500 CLK+ X ROG-"},
        {"t7", 3000, ERROR, 0, "ROG- X ROG+"},
        {"t9", 1000, ERROR, 0, "ROG- 5000 ROG+ X CLK-"},
        {"fCLK", 500, ERROR, 0, "CLK- 250 CLK+ -250 X CLK-"},
    };
    static const double high_ns[] = {399, 400, 600, 601};
    check_timing_cases(&afe_ilx511_part, cases, COUNT(cases), open_at_rest);

    for (size_t i = 0; i < COUNT(high_ns); i++) {
        open_at_rest(&dut, &afe_ilx511_part, 0);
        tester_play_with(&dut, "CLK- 1000 -X CLK+ X CLK-", high_ns[i]);
        assert_int_equal(find_rule(&sensor->model.findings, "duty") != NULL, i % 3 == 0);
        tester_close(&dut);
    }

    sensor = chart_open(&dut, &afe_ilx511_part, (afe_param_value){"warm_up", 2087}, "CLK+ ROG+");
    tester_play(&dut, ROG_PULSE);
    assert_only_finding(&sensor->model.findings, "warm-up");
    for (int clock = 0; clock < 2087; clock++)
        tester_play(&dut, CLOCK);
    tester_play(&dut, ROG_PULSE);
    assert_near(find_rule(&sensor->model.findings, "line-clocks")->measured, 2087, 0);
    assert_int_equal(find_rule(&sensor->model.findings, "warm-up")->count, 1);
    tester_close(&dut);
}

TEST(rog_taking_its_idle_level_is_no_pulse)
{
    sensor = chart_open(&dut, &afe_ilx511_part, (afe_param_value){0}, "CLK+ ROG-");
    tester_play(&dut, "100 ROG+ 100 " CLOCK);
    assert_no_findings(&sensor->model.findings);
    tester_close(&dut);
}

RUN_TESTS(cmocka_unit_test(the_sample_and_hold_adds_one_dummy), cmocka_unit_test(timing_rules),
          cmocka_unit_test(rog_taking_its_idle_level_is_no_pulse))
