/* The TCD1304, ILX511 and TCD1708D: their pixel layouts and timing rules. */
#include "model/sensor/sensor.h"
#include "support/timing_cases.h"

enum { WIDEST = 7450 };

static tester dut;
static afe_sensor *sensor;
static float light[WIDEST];

static void open_with(tester *to, const afe_part *part, afe_param_value extra, const char *rest)
{
    const afe_param_value params[] = {{"falloff", 0}, {"white", 0.5}, extra};

    sensor = afe_sensor_create(
        part,
        &(afe_model_setup){.ideal = true, .params = params, .param_count = extra.name ? 3 : 2}, 1);
    tester_adopt(to, &sensor->model, rest);
    for (size_t i = 0; i < WIDEST; i++)
        light[i] = 1;
    sensor->scene[0] = light;
}

static void open_at_rest(tester *to, const afe_part *part, unsigned shsw)
{
    const char *rest =
        part == &afe_tcd1304_part ? "PHIM+ SH- ICG+" : "SH- PHI1+ PHI2- PHI2B- RS- CP-";

    if (part == &afe_ilx511_part)
        rest = shsw ? "CLK+ ROG+ SHSW+" : "CLK+ ROG+ SHSW-";
    open_with(to, part, (afe_param_value){0}, rest);
}

typedef struct run {
    size_t pixels;
    double volts;
} run;

static void expect_runs(const char *pixel, const run *runs, size_t count)
{
    for (const run *r = runs; r < runs + count; r++) {
        for (size_t i = 0; i < r->pixels; i++) {
            tester_play(&dut, pixel);
            for (unsigned output = 0; output < sensor->kind->outputs; output++)
                assert_near(afe_sensor_voltage(sensor, output, dut.now_ps), r->volts, 1e-5);
        }
    }
    assert_no_findings(&sensor->model.findings);
}

#define MASTER " PHIM- 250 PHIM+ 250"
#define READ_OUT "ICG- 500 SH+ 2000 SH- 2000 ICG+ 100"

TEST(tcd1304_has_3694_elements_of_four_clocks)
{
    static const run runs[] = {{16, 2.5}, {13, 2.498}, {3, 2.248}, {3648, 1.998}, {14, 2.5}};

    open_at_rest(&dut, &afe_tcd1304_part, 0);
    tester_play(&dut, READ_OUT);
    expect_runs(MASTER MASTER MASTER MASTER, runs, COUNT(runs));
    assert_int_equal(sensor->length, 3694);
    tester_close(&dut);
}

TEST(tcd1304_sh_alone_is_the_shutter)
{
    static const run runs[] = {
        {16, 2.5}, {13, 2.5 - 5e-6}, {3, 2.5 - 0.25 / 4 - 5e-6}, {1, 2.5 - 0.5 / 4 - 5e-6}};

    open_with(&dut, &afe_tcd1304_part, (afe_param_value){"exposure", 100e-6}, "PHIM+ SH- ICG+");
    tester_play(&dut, "1000000 SH+ 2000 SH- 22500 " READ_OUT);
    expect_runs(MASTER MASTER MASTER MASTER, runs, COUNT(runs));
    tester_close(&dut);
}

TEST(tcd1304_rules)
{
    static const timing_case cases[] = {
        {"t1", 1000, ERROR, 0, "ICG- 500 SH+ 2000 SH- X ICG+"},
        {"t2", 100, ERROR, 0, "ICG- X SH+"},
        {"t2", -1000, ERROR, 0, "ICG- X SH+"},
        {"t3", 1000, ERROR, 0, "SH+ X SH-"},
        {"tINT", 10000, ERROR, 0, "SH+ 1000 SH- X -1000 SH+ 1000 SH-"},
        {"fM", 250, ERROR, 0, "PHIM- 100 PHIM+ -100 X PHIM-"},
        {"fM", -1250, ERROR, 0, READ_OUT " PHIM- 100 PHIM+ -100 X PHIM-"},
    };
    check_timing_cases(&afe_tcd1304_part, cases, COUNT(cases), open_at_rest);

    open_at_rest(&dut, &afe_tcd1304_part, 0);
    tester_play(&dut, "PHIM- " READ_OUT);
    assert_only_finding(&sensor->model.findings, "icg-phase");
    tester_play(&dut, "PHIM+ ICG- 5000 ICG+");
    assert_non_null(find_rule(&sensor->model.findings, "sh-missing"));
    tester_close(&dut);
}

#define ROG_PULSE "3000 ROG- 5000 ROG+ 3000"
#define CLOCK "CLK- 500 CLK+ 500"

TEST(ilx511_has_one_more_dummy_with_its_sample_and_hold)
{
    for (unsigned shsw = 0; shsw <= 1; shsw++) {
        const run runs[] = {
            {13 - shsw, 2.8}, {18, 2.797}, {2, 2.547}, {2048, 2.297}, {7 + shsw, 2.8}};
        open_at_rest(&dut, &afe_ilx511_part, shsw);
        tester_play(&dut, ROG_PULSE);
        expect_runs(CLOCK, runs, COUNT(runs));
        tester_play(&dut, ROG_PULSE " CLK- 500"); /* 2088 clocks were enough */
        assert_no_findings(&sensor->model.findings);
        assert_near(afe_sensor_voltage(sensor, 0, dut.now_ps), shsw ? 3.3 : 2.8, 1e-5);
        tester_close(&dut);
    }
}

TEST(ilx511_rules)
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

    open_with(&dut, &afe_ilx511_part, (afe_param_value){"warm_up", 2087}, "CLK+ ROG+");
    tester_play(&dut, ROG_PULSE);
    assert_only_finding(&sensor->model.findings, "warm-up");
    for (int clock = 0; clock < 2087; clock++)
        tester_play(&dut, CLOCK);
    tester_play(&dut, ROG_PULSE);
    assert_near(find_rule(&sensor->model.findings, "line-clocks")->measured, 2087, 0);
    assert_int_equal(find_rule(&sensor->model.findings, "warm-up")->count, 1);
    tester_close(&dut);
}

#define PAIR "PHI1- PHI2+ PHI2B+ RS+ CP+ 100 RS- 100 CP- 300 PHI1+ PHI2- PHI2B- 500"

TEST(tcd1708d_has_3797_elements_at_each_output)
{
    static const run runs[] = {{13, 2.48}, {48, 2.4795}, {3, 2.2295}, {3725, 1.9795}, {8, 2.48}};

    open_at_rest(&dut, &afe_tcd1708d_part, 0);
    tester_play(&dut, "SH+ 1500 SH- 500");
    expect_runs(PAIR, runs, COUNT(runs));
    assert_int_equal(sensor->length, 3797);
    assert_int_equal(sensor->width, 7450);
    tester_play(&dut, "PHI1- RS+ 100 RS-");
    assert_only_finding(&sensor->model.findings, "phases");
    tester_play(&dut, "PHI2B+ 100 PHI2B- PHI1+ RS+ 500 SH+ 1500 SH-");
    assert_non_null(find_rule(&sensor->model.findings, "cp-missing"));
    assert_non_null(find_rule(&sensor->model.findings, "reset-in-sh"));
    tester_close(&dut);
}

TEST(tcd1708d_rules)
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

RUN_TESTS(cmocka_unit_test(tcd1304_has_3694_elements_of_four_clocks),
          cmocka_unit_test(tcd1304_sh_alone_is_the_shutter), cmocka_unit_test(tcd1304_rules),
          cmocka_unit_test(ilx511_has_one_more_dummy_with_its_sample_and_hold),
          cmocka_unit_test(ilx511_rules),
          cmocka_unit_test(tcd1708d_has_3797_elements_at_each_output),
          cmocka_unit_test(tcd1708d_rules))
