/* One ISL34341, by its pins. */
#include "model/isl34341/isl34341.h"
#include "support/replay.h"
#include "support/timing_cases.h"

#define CLOCK "PCLK_IN/REF_CLK"
#define IDLE "SCL+ SDA+ " CLOCK "- RGBA0- "
#define START "5000 SDA- 5000 SCL- 5000 "

static void open_serializer(tester *dut, const afe_part *part, unsigned mode)
{
    (void)mode;
    tester_open(dut, part, IDEAL, IDLE "VIDEO_TX+");
}

TEST(timing_rules_hold_at_their_limits)
{
    static const timing_case cases[] = {
        {"fIN", 25, ERROR, 0, CLOCK "+ 12.5 " CLOCK "- -12.5 X " CLOCK "+"},
        {"fIN", -167, ERROR, 0, CLOCK "+ 80 " CLOCK "- -80 X " CLOCK "+"},
        {"tIS", 3.6, ERROR, 0, "RGBA0+ X " CLOCK "+"},
        {"tIS", 3.6, ERROR, 0, "DATAEN+ X " CLOCK "+"},
        {"tIH", 1.6, ERROR, 0, CLOCK "+ X RGBC7+"},
        {"fI2C", 2500, ERROR, 0, START "SCL+ 1100 SCL- -1100 X SCL+"},
        {"tLOW", 1300, ERROR, 0, START "SCL+ 5000 SCL- X SCL+"},
        {"tHIGH", 600, ERROR, 0, START "SCL+ X SCL-"},
        {"tHIGH", 1300, WARNING, 0, START "SCL+ X SCL-"},
        {"tSU;STA", 600, ERROR, 0, START "SDA+ 5000 SCL+ X SDA-"},
        {"tSU;STA", 600, ERROR, 0, START "SCL+ X SDA+"},
        {"tHD;STA", 600, ERROR, 0, "5000 SDA- X SCL-"},
        {"tSU;DAT", 100, ERROR, 0, START "SDA+ X SCL+"},
        {"tHD;DAT", 100, ERROR, 0, START "SCL+ 5000 SCL- X SDA+"},
    };

    check_timing_cases(&afe_isl34341_part, cases, COUNT(cases), open_serializer);
}

TEST(the_duty_cycle_is_40_to_60_percent)
{
    static const double high_ns[] = {39.9, 40, 60, 60.1};

    for (size_t i = 0; i < COUNT(high_ns); i++) {
        tester dut;
        open_serializer(&dut, &afe_isl34341_part, 0);
        tester_play_with(&dut, CLOCK "+ X " CLOCK "- -X 100 " CLOCK "+", high_ns[i]);
        assert_int_equal(find_rule(&dut.model->findings, "tIDC") != NULL, i == 0 || i == 3);
        tester_close(&dut);
    }
}

TEST(supplies_and_components_have_their_limits)
{
    const afe_part *part = &afe_isl34341_part;
    const param_limit limits[] = {
        {part, "vdd_io", "VDD_IO", 3.0, -1},
        {part, "vdd_io", "VDD_IO", 3.6, 1},
        {part, "vdd_cr", "VDD_CR", 1.7, -1},
        {part, "vdd_cr", "VDD_CR", 1.9, 1},
        {part, "ref_res", "REF_RES", 3128, -1},
        {part, "ref_res", "REF_RES", 3192, 1},
        {part, "serio_coupling", "serio-coupling", 24.3e-9, -1e-6},
        {part, "serio_coupling", "serio-coupling", 29.7e-9, 1e-6},
    };

    check_param_limits(limits, COUNT(limits));
}

TEST(misuse_of_the_pins_is_named)
{
    static const struct {
        const char *rule;
        afe_severity severity;
        const char *script;
    } cases[] = {
        {NULL, ERROR, "VDD_IO+ 1 VDD_CR+ 10000000 " CLOCK "+ 1 VDD_CR- 1 VDD_IO-"},
        {"refclk-early", WARNING, "VDD_IO+ 1 VDD_CR+ 9999999 " CLOCK "+"},
        {"refclk-early", ERROR, "VDD_IO+ 1 " CLOCK "+"},
        {"supply-order", ERROR, "VDD_CR+ 1 VDD_IO+"},
        {"supply-order", ERROR, "VDD_IO+ 1 VDD_CR+ 1 VDD_IO-"},
        {"TEST_EN", ERROR, "TEST_EN+"},
        {"bus-contention", ERROR, "VDD_IO+ 1 VDD_CR+ 1 HSYNC-"},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        tester dut;
        tester_open(&dut, &afe_isl34341_part, IDEAL, "VDD_IO- VDD_CR- " CLOCK "-");
        tester_play(&dut, cases[i].script);
        if (cases[i].rule)
            assert_int_equal(assert_only_finding(&dut.model->findings, cases[i].rule)->severity,
                             cases[i].severity);
        else
            assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

/* Whether the chip acknowledges this first byte, within the datasheet's 0.1 to 1 us. */
static bool answers(const char *straps, unsigned byte)
{
    tester dut;

    tester_open(&dut, &afe_isl34341_part, IDEAL, "SCL+ SDA+");
    tester_play(&dut, straps);
    tester_play(&dut, START);
    for (unsigned mask = 0x80; mask; mask >>= 1)
        tester_play(&dut, (byte & mask) ? "SDA+ 5000 SCL+ 5000 SCL- 100"
                                        : "SDA- 5000 SCL+ 5000 SCL- 100");
    assert_int_equal(tester_read(&dut, "SDA", 1), TESTER_Z);
    tester_play(&dut, "900");
    const bool pulls = tester_read(&dut, "SDA", 1) == 0;
    tester_close(&dut);
    return pulls;
}

TEST(the_address_is_011_and_the_straps)
{
    for (unsigned byte = 0; byte < 256; byte++) {
        assert_int_equal(answers("", byte), byte == 0x60 || byte == 0x61);
        assert_int_equal(answers("I2CA3+ I2CA0+", byte), byte == 0x72 || byte == 0x73);
    }
    assert_false(answers("RSTB/PDB-", 0x60));
}

/* One clock of a raster: lines of 112 clocks with 88 pixels, and frames with 2 active lines. */
static void clock_raster(tester *dut, unsigned clock, unsigned blank_lines)
{
    const unsigned x = clock % 112;
    const unsigned y = clock / 112 % (2 + blank_lines);
    char script[96];
    /* The capture starts just 1 ns before a latching edge. */
    snprintf(script, sizeof script, "HSYNC%c VSYNC%c DATAEN%c " CLOCK "- %d " CLOCK "+ 80",
             x < 4 ? '+' : '-', y == 1 + blank_lines ? '+' : '-',
             y < 2 && x >= 8 && x < 96 ? '+' : '-', afe_is_wired(dut->model, ISL_DATAEN) ? 80 : 1);
    tester_play(dut, script);
}

static const afe_findings *check_raster(recording *r, unsigned first_clock, unsigned blank_lines)
{
    tester dut;

    recording_start(r);
    tester_open(&dut, &afe_isl34341_part, IDEAL, "VIDEO_TX+");
    for (unsigned clock = first_clock; clock < 1300; clock++)
        clock_raster(&dut, clock, blank_lines);

    const afe_findings *findings = recording_check(r, dut.model);
    tester_close(&dut);
    return findings;
}

TEST(a_capture_may_start_anywhere_in_a_frame)
{
    static const unsigned columns[] = {0, 2, 6, 8, 50, 95, 100};
    recording r;

    for (unsigned line = 0; line < 5; line++) {
        for (size_t i = 0; i < COUNT(columns); i++)
            assert_no_findings(check_raster(&r, line * 112 + columns[i], 3));
    }
    /* A real fault is still found: the side channel needs two blank lines. */
    assert_only_finding(check_raster(&r, 50, 1), "side-blanking");
}

TEST(the_amplitude_is_600_to_990_mv_and_typically_825)
{
    double least_v = 1;
    double most_v = 0;

    for (uint64_t seed = 0; seed <= 2000; seed++) {
        afe_model *chip = afe_model_create(&afe_isl34341_part,
                                           &(afe_model_setup){.seed = seed, .ideal = seed == 0});
        const double amplitude_v = ((const isl_chip *)chip)->amplitude_v;

        assert_true(seed > 0 || amplitude_v == 0.825);
        least_v = fmin(least_v, amplitude_v);
        most_v = fmax(most_v, amplitude_v);
        afe_model_destroy(chip);
    }
    assert_in_range(lround(least_v * 1e3), 600, 620);
    assert_in_range(lround(most_v * 1e3), 970, 990);
}

RUN_TESTS(cmocka_unit_test(a_capture_may_start_anywhere_in_a_frame),
          cmocka_unit_test(the_amplitude_is_600_to_990_mv_and_typically_825),
          cmocka_unit_test(timing_rules_hold_at_their_limits),
          cmocka_unit_test(the_duty_cycle_is_40_to_60_percent),
          cmocka_unit_test(supplies_and_components_have_their_limits),
          cmocka_unit_test(misuse_of_the_pins_is_named),
          cmocka_unit_test(the_address_is_011_and_the_straps))
