/* The C12880MA, against the timing chart and the operation example of its datasheet. */
#include "support/engines.h"
#include "support/ramp_tester.h"
#include "support/timing_cases.h"

#define BLACK_V 0.5
#define CLOCK "100 CLK+ 100 CLK-"

static tester dut;

/* The operation example's exposure is 10.8 us. */
static void open_sensor(void)
{
    ramp_tester_open(&dut, &afe_c12880ma_part, 10.8e-6, "CLK- ST-");
}

/* At 5 MHz. As in the chart, ST changes when CLK falls. */
static void cycle(unsigned high_clocks, unsigned low_clocks)
{
    tester_play(&dut, "ST+");
    tester_repeat(&dut, CLOCK, high_clocks);
    tester_play(&dut, "ST-");
    tester_repeat(&dut, CLOCK, low_clocks);
}

TEST(pixel_1_is_there_at_the_89th_rise_of_trg)
{
    open_sensor();
    cycle(6, 0);
    for (int pulse = 1; pulse <= 381; pulse++) {
        assert_int_equal(tester_read(&dut, "TRG", 1), 0);
        tester_play(&dut, "100 CLK+");
        assert_int_equal(tester_read(&dut, "TRG", 1), 1);
        assert_near(ramp_tester_pixel(&dut, BLACK_V), pulse >= 89 && pulse <= 376 ? pulse - 88 : 0,
                    0.01);
        assert_int_equal(tester_read(&dut, "EOS", 1), pulse == 377 || pulse == 378);
        tester_play(&dut, pulse == 375 ? "100 CLK- ST+" : "100 CLK-");
    }
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

static double read_pixel_100(void)
{
    tester_play(&dut, "ST-");
    tester_repeat(&dut, CLOCK, 187);
    tester_play(&dut, "100");
    return ramp_tester_pixel(&dut, BLACK_V);
}

TEST(the_exposure_is_the_high_period_and_48_clocks)
{
    open_sensor();
    cycle(6, 375);
    cycle(114, 0);
    assert_near(read_pixel_100(), 100 * (114 + 48) / 54.0, 0.01);
    tester_close(&dut);
}

TEST(a_pause_is_exposed_only_after_the_fourth_clock)
{
    for (unsigned before = 3; before <= 4; before++) {
        open_sensor();
        tester_play(&dut, "ST+");
        tester_repeat(&dut, CLOCK, before);
        tester_play(&dut, "10800");
        tester_repeat(&dut, CLOCK, 6 - before);
        assert_near(read_pixel_100(), before == 4 ? 200 : 100, 0.01);
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

static void expect_finding(const char *rule, afe_severity severity, double limit)
{
    const afe_finding *finding = find_rule(&dut.model->findings, rule);

    require(finding, "no finding %s", rule);
    assert_int_equal(finding->severity, severity);
    assert_near(finding->limit, limit, 0);
}

TEST(st_is_timed_in_clocks)
{
    static const struct {
        unsigned high, low;
        const char *rule;
        afe_severity severity;
        double limit;
        size_t findings;
    } cases[] = {
        {6, 375, NULL, 0, 0, 0},
        {5, 376, "thp(ST)", ERROR, 6, 1},
        {7, 374, "tlp(ST)", WARNING, 375, 1},
        {20, 372, "tlp(ST)", WARNING, 375, 1},
        {20, 371, "tlp(ST)", ERROR, 375, 1},
        {6, 374, "tpi(ST)", ERROR, 381, 2},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        open_sensor();
        cycle(cases[i].high, cases[i].low);
        tester_play(&dut, "ST+");
        assert_int_equal(dut.model->findings.count, cases[i].findings);
        if (cases[i].rule)
            expect_finding(cases[i].rule, cases[i].severity, cases[i].limit);
        tester_close(&dut);
    }
}

TEST(the_duty_cycle_is_45_to_55_percent)
{
    static const struct {
        const char *clock;
        afe_severity severity;
        double limit;
    } cases[] = {
        {"CLK+ 90 CLK- 110", 0, 0},          {"CLK+ 110 CLK- 90", 0, 0},
        {"CLK+ 89.9 CLK- 110.1", ERROR, 45}, {"CLK+ 110.1 CLK- 89.9", ERROR, 55},
        {"CLK+ 449 CLK- 551", WARNING, 45},  {"CLK+ 551 CLK- 449", WARNING, 55},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        open_sensor();
        cycle(6, 0);
        tester_play(&dut, "100");
        tester_repeat(&dut, cases[i].clock, 3);
        assert_int_equal(dut.model->findings.count, cases[i].limit > 0);
        if (cases[i].limit > 0)
            expect_finding("duty", cases[i].severity, cases[i].limit);
        tester_close(&dut);
    }
}

static void open_in_line(tester *to, const afe_part *part, unsigned is_in_line)
{
    ramp_tester_open(to, part, 1, is_in_line ? "CLK- ST+ 100 ST-" : "CLK- ST-");
}

TEST(each_timing_rule_holds_at_its_limit)
{
    static const timing_case cases[] = {
        {"f(CLK)", 200, ERROR, false, "CLK+ 100 CLK- -100 X CLK+"},
        {"f(CLK)", -5000, WARNING, true, "CLK+ 2500 CLK- -2500 X CLK+"},
    };

    check_timing_cases(&afe_c12880ma_part, cases, COUNT(cases), open_in_line);
}

TEST(both_engines_give_the_same_exposure)
{
    compare_engines("ad9826 c12880ma @pixel_rate=200kHz @exposure=10ms @line_time=10ms");
}

RUN_TESTS(cmocka_unit_test(pixel_1_is_there_at_the_89th_rise_of_trg),
          cmocka_unit_test(the_exposure_is_the_high_period_and_48_clocks),
          cmocka_unit_test(a_pause_is_exposed_only_after_the_fourth_clock),
          cmocka_unit_test(st_is_timed_in_clocks),
          cmocka_unit_test(the_duty_cycle_is_45_to_55_percent),
          cmocka_unit_test(each_timing_rule_holds_at_its_limit),
          cmocka_unit_test(both_engines_give_the_same_exposure))
