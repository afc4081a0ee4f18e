/* The TCD1304, TCD1254 and TCD1103 against their datasheets. */
#include "support/engines.h"
#include "support/sensor_chart.h"

static tester dut;
static afe_sensor *sensor;

static const afe_part *const family[] = {&afe_tcd1304_part, &afe_tcd1254_part, &afe_tcd1103_part};

#define AT_REST "PHIM+ SH- ICG+"
#define CYCLE " PHIM- 250 PHIM+ 250"
#define READ_OUT " ICG- 500 SH+ 2000 SH- 2000 ICG+ 100"

/* The chart's start of a line: PHIM runs on at 2 MHz, and falls 20 ns after ICG has risen. */
#define CHART_START "ICG- 20" CYCLE " SH+" CYCLE CYCLE " SH-" CYCLE CYCLE CYCLE " -20 ICG+ 20"

static void open_at_rest(tester *to, const afe_part *part, unsigned supply_mv)
{
    const afe_param_value supply = {supply_mv ? "supply" : NULL, supply_mv / 1000.0};

    sensor = chart_open(to, part, supply, AT_REST);
}

static void expect_chart(const afe_part *part, const char *pixel, double dc_v,
                         const pixel_run *runs, size_t count)
{
    open_at_rest(&dut, part, 0);
    tester_play(&dut, CHART_START);
    chart_expect_runs(&dut, (const char *[]){pixel, pixel}, dc_v, runs, count);
    tester_close(&dut);
}

TEST(tcd1304_has_3694_elements_of_four_clocks)
{
    static const pixel_run runs[] = {{16, DUMMY}, {13, 0},      {1, 0.5},  {2, 1},
                                     {1, 1},      {3647, GREY}, {3, GREY}, {1, GREY / 2},
                                     {8, DUMMY},  {2, GREY},    {2, DUMMY}};

    expect_chart(&afe_tcd1304_part, CYCLE CYCLE CYCLE CYCLE, 2.5, runs, COUNT(runs));
}

/* Its next pixel begins with the second rise, so each is sampled just before that. */
TEST(tcd1254_has_2547_elements_of_two_clocks)
{
    static const pixel_run runs[] = {{16, DUMMY},   {13, 0},    {1, 0},       {1, 0.5},
                                     {1, 1},        {1, 1},     {2499, GREY}, {4, GREY},
                                     {1, GREY / 2}, {8, DUMMY}, {2, GREY},    {2, DUMMY}};

    expect_chart(&afe_tcd1254_part, "PHIM+ 250" CYCLE " PHIM- 250", 2.3, runs, COUNT(runs));
}

TEST(tcd1103_has_1546_elements_of_two_clocks)
{
    static const pixel_run runs[] = {{16, DUMMY}, {13, 0},      {1, 0.5},  {2, 1},
                                     {1, 1},      {1499, GREY}, {3, GREY}, {1, GREY / 2},
                                     {8, DUMMY},  {2, GREY},    {2, DUMMY}};

    expect_chart(&afe_tcd1103_part, CYCLE CYCLE, 1.5, runs, COUNT(runs));
}

/* The edges of PHIM are counted from 1, which is its first fall after ICG. */
TEST(s2_follows_s1_at_the_charts_edge)
{
    static const struct {
        int edge;
        double dc_v;
    } charts[] = {{2 * 4 * 33 + 1, 2.5}, {2 * 2 * 33, 2.3}, {2 * 2 * 33 + 1, 1.5}};

    for (size_t i = 0; i < COUNT(family); i++) {
        open_at_rest(&dut, family[i], 0);
        tester_play(&dut, CHART_START);
        for (int edge = 1; edge <= charts[i].edge; edge++) {
            if (edge == charts[i].edge)
                chart_expect_pixel(&dut, charts[i].dc_v, 1);
            tester_play(&dut, edge % 2 ? "PHIM- 250" : "PHIM+ 250");
        }
        chart_expect_pixel(&dut, charts[i].dc_v, GREY);
        tester_close(&dut);
    }
}

/* clang-format off */
#define FAMILY_CASES \
    {"t1", 1000, ERROR, 0, "ICG- 500 SH+ 2000 SH- X ICG+"}, \
    {"t2", 100, ERROR, 0, "ICG- X SH+"}, \
    {"t2", -1000, ERROR, 0, "ICG- X SH+"}, \
    {"t3", 1000, ERROR, 0, "SH+ X SH-"}, \
    {"tINT", 10000, ERROR, 0, "SH+ 1000 SH- X -1000 SH+ 1000 SH-"}, \
    {"fM", 250, ERROR, 0, CLOCK_PERIOD}
/* clang-format on */
#define CLOCK_PERIOD " PHIM- 100 PHIM+ -100 X PHIM-"

TEST(timing_rules)
{
    static const timing_case tcd1304[] = {
        FAMILY_CASES,
        {"fM", 416.666, ERROR, 3300, CLOCK_PERIOD},
        {"fM", -1250, ERROR, 0, READ_OUT CLOCK_PERIOD},
    };
    static const timing_case others[] = {
        FAMILY_CASES,
        {"fM", 250, ERROR, 3000, CLOCK_PERIOD},
        {"fM", -2500, ERROR, 0, READ_OUT CLOCK_PERIOD},
    };

    check_timing_cases(&afe_tcd1304_part, tcd1304, COUNT(tcd1304), open_at_rest);
    check_timing_cases(&afe_tcd1254_part, others, COUNT(others), open_at_rest);
    check_timing_cases(&afe_tcd1103_part, others, COUNT(others), open_at_rest);
}

/* `rule` is the only finding that the script may give, or NULL for none. */
static void expect_finding(const afe_part *part, const char *rest, const char *script, double x_ns,
                           const char *rule)
{
    sensor = chart_open(&dut, part, (afe_param_value){0}, rest);
    tester_play_with(&dut, script, x_ns);
    if (rule)
        assert_only_finding(&sensor->model.findings, rule);
    else
        assert_no_findings(&sensor->model.findings);
    tester_close(&dut);
}

TEST(icg_may_rise_with_either_edge_of_the_master_clock)
{
    for (size_t i = 0; i < COUNT(family); i++) {
        const char *t4 = "ICG- 500 SH+ 2000 SH- 2000 ICG+ X PHIM-";
        const char *rise = "PHIM- ICG- 500 SH+ 2000 SH- 2000 PHIM+ X ICG+";

        expect_finding(family[i], AT_REST, t4, 0, NULL);
        expect_finding(family[i], AT_REST, t4, -1, "icg-phase");
        expect_finding(family[i], AT_REST, rise, 0, NULL);
        expect_finding(family[i], AT_REST, rise, -1, "icg-phase");
        expect_finding(family[i], AT_REST, "ICG- 5000 ICG+", 0, "sh-missing");
    }
}

TEST(a_pin_that_takes_its_idle_level_has_no_edge)
{
    for (size_t i = 0; i < COUNT(family); i++) {
        expect_finding(family[i], "PHIM- SH- ICG-", "125 ICG+ 5000 PHIM+" READ_OUT, 0, NULL);
        expect_finding(family[i], "PHIM+ SH+ ICG+", "125 SH- 100" READ_OUT, 0, NULL);
        expect_finding(family[i], "PHIM- SH- ICG-", "125 ICG+ 5000" READ_OUT, 0, "icg-phase");
    }
}

TEST(shutter_pulses_keep_one_width_and_one_cycle)
{
    const char *widths = "SH+ 2000 SH- 100000 -X SH+ X SH- 98000 SH+ 2000 SH- 50000" READ_OUT;
    const char *cycles = "SH+ 2000 SH- 98000 SH+ 2000 SH- X SH+ 2000 SH- 50000" READ_OUT;

    for (size_t i = 0; i < COUNT(family); i++) {
        expect_finding(family[i], AT_REST, widths, 2125, NULL);
        expect_finding(family[i], AT_REST, widths, 30000, "sh-width");
        expect_finding(family[i], AT_REST, widths, 1000, "sh-width");
        expect_finding(family[i], AT_REST, "SH+ 9000 SH- 50000" READ_OUT, 0, "sh-width");
        expect_finding(family[i], AT_REST, cycles, 98000, NULL);
        expect_finding(family[i], AT_REST, cycles, 48000, i == 0 ? NULL : "sh-cycle");
    }
}

TEST(supplies)
{
    static const param_limit limits[] = {
        {&afe_tcd1304_part, "supply", "supply", 3.0, -1},
        {&afe_tcd1304_part, "supply", "supply", 5.5, 1},
        {&afe_tcd1254_part, "supply", "supply", 3.0, -1},
        {&afe_tcd1254_part, "supply", "supply", 5.0, 1},
        {&afe_tcd1103_part, "supply", "supply", 3.0, -1},
        {&afe_tcd1103_part, "supply", "supply", 4.0, 1},
    };

    check_param_limits(limits, COUNT(limits));
    compare_engines("ad9826 tcd1304 @supply=3.3"); /* the plan slows down to 2.4 MHz */
}

TEST(tcd1254_needs_ten_lines_after_power_on)
{
    sensor = chart_open(&dut, &afe_tcd1254_part, (afe_param_value){"warm_up", 10}, AT_REST);
    for (int line = 0; line < 12; line++)
        tester_play(&dut, READ_OUT " 10000");
    assert_int_equal(assert_only_finding(&sensor->model.findings, "warm-up")->count, 10);
    tester_close(&dut);
}

/* A pixel's signal in the line that has just started. */
static double signal_v(size_t pixel)
{
    const afe_sensor_output *output = &sensor->outputs[0];

    return (double)(output->dc_v - output->pedestal_v - output->video_v[pixel]);
}

TEST(the_exposure_runs_from_the_last_shutter_pulse)
{
    sensor = chart_open(&dut, &afe_tcd1304_part, (afe_param_value){"exposure", 100e-6}, AT_REST);
    tester_play(&dut, "1000000 SH+ 2000 SH- 22500" READ_OUT);
    assert_near(signal_v(32), 0.5 / 4 + 0.01 * 25e-6 / 10e-3, 1e-6);
    tester_close(&dut);
}

TEST(saturation_is_a_swing_below_the_dark_level)
{
    sensor = chart_open(&dut, &afe_tcd1304_part, (afe_param_value){"saturation", 0.45}, AT_REST);
    tester_play(&dut, READ_OUT);
    assert_near(sensor->outputs[0].video_v[32], 2.5 - 0.45, 1e-6);
    assert_only_finding(&sensor->model.findings, "sensor-saturated");
    tester_close(&dut);
}

/* A specimen with its tolerances, under an even light and with no noise. */
static void open_specimen(uint64_t seed)
{
    static const afe_param_value params[] = {
        {"falloff", 0}, {"dust", 0},       {"prnu", 0},        {"dark", 0},
        {"dsnu", 0},    {"read_noise", 0}, {"full_well", 1e9}, {"exposure", 100e-6}};
    static float light[3648];

    sensor = afe_sensor_create(
        &afe_tcd1304_part,
        &(afe_model_setup){.seed = seed, .params = params, .param_count = COUNT(params)}, 1);
    tester_adopt(&dut, &sensor->model, AT_REST);
    for (size_t i = 0; i < COUNT(light); i++)
        light[i] = 0.1F;
    sensor->scene[0] = light;
}

TEST(lag_is_up_to_10_mv_and_imbalance_up_to_3_percent)
{
    double most_lag_v = 0;
    double most_imbalance = 0;

    for (uint64_t seed = 1; seed <= 40; seed++) {
        open_specimen(seed);
        tester_play(&dut, READ_OUT " 95400" READ_OUT);
        const double odd_v = signal_v(100);
        const double even_v = signal_v(101);
        most_imbalance = fmax(most_imbalance, 2 * fabs(odd_v - even_v) / (odd_v + even_v));

        /* The same 100 us, after a shutter pulse that empties saturated pixels. */
        tester_play(&dut, "5000000 SH+ 2000 SH- 97500" READ_OUT);
        assert_true(signal_v(100) - odd_v > -1e-4);
        most_lag_v = fmax(most_lag_v, signal_v(100) - odd_v);
        tester_close(&dut);
    }
    assert_near(most_imbalance, 0.028, 0.0025);
    assert_near(most_lag_v, 9.3e-3, 0.8e-3);
}

RUN_TESTS(cmocka_unit_test(tcd1304_has_3694_elements_of_four_clocks),
          cmocka_unit_test(tcd1254_has_2547_elements_of_two_clocks),
          cmocka_unit_test(tcd1103_has_1546_elements_of_two_clocks),
          cmocka_unit_test(s2_follows_s1_at_the_charts_edge), cmocka_unit_test(timing_rules),
          cmocka_unit_test(icg_may_rise_with_either_edge_of_the_master_clock),
          cmocka_unit_test(a_pin_that_takes_its_idle_level_has_no_edge),
          cmocka_unit_test(shutter_pulses_keep_one_width_and_one_cycle), cmocka_unit_test(supplies),
          cmocka_unit_test(tcd1254_needs_ten_lines_after_power_on),
          cmocka_unit_test(the_exposure_runs_from_the_last_shutter_pulse),
          cmocka_unit_test(saturation_is_a_swing_below_the_dark_level),
          cmocka_unit_test(lag_is_up_to_10_mv_and_imbalance_up_to_3_percent))
