/* What a sampled capture can decide, and the slips that only a capture shows. */
#include "support/replay.h"

#define NONE (-1)
#define WARNING AFE_SEVERITY_WARNING
#define ERROR AFE_SEVERITY_ERROR
#define UNDECIDABLE AFE_SEVERITY_UNDECIDABLE

#define ADI_AT_REST "SLOAD+ SCLK- SDATA- ADCCLK- CDSCLK1- CDSCLK2-"

static int verdict_of(const afe_findings *findings, const char *rule)
{
    const afe_finding *finding = find_rule(findings, rule);
    return finding ? (int)finding->severity : NONE;
}

static int verdict(const afe_part *part, const char *rest, const char *script, double x_ns,
                   double sample_rate_hz, const char *rule)
{
    recording r;
    tester dut;

    recording_start(&r);
    r.sample_rate_hz = sample_rate_hz;
    if (part->sensor)
        tester_adopt(&dut, (afe_model *)afe_sensor_create(part, &IDEAL, 1), rest);
    else
        tester_open(&dut, part, IDEAL, rest);
    tester_play_with(&dut, script, x_ns);
    const int found = verdict_of(recording_check(&r, dut.model), rule);
    tester_close(&dut);
    return found;
}

/*
 * At 100 MHz a reading is off by less than 10 ns. The HT82V24's tADCLK is 33 ns, and tC2C1 30 ns.
 */
TEST(a_limit_within_a_sample_of_the_reading_is_undecidable)
{
    static const int by_samples[][2] = {
        {ERROR, ERROR}, {UNDECIDABLE, UNDECIDABLE}, {UNDECIDABLE, NONE}, {NONE, NONE}};

    for (size_t i = 0; i < COUNT(by_samples); i++) {
        const double x_ns = 20 + 10 * (double)i;
        assert_int_equal(
            verdict(&afe_ht82v24_part, ADI_AT_REST, "ADCCLK+ X ADCCLK-", x_ns, 100e6, "tADCLK"),
            by_samples[i][0]);
        assert_int_equal(verdict(&afe_ht82v24_part, ADI_AT_REST, "CDSCLK2+ 100 CDSCLK2- X CDSCLK1+",
                                 x_ns, 100e6, "tC2C1"),
                         by_samples[i][1]);
    }
}

TEST(a_longest_time_is_judged_likewise)
{
    static const int by_samples[] = {NONE, UNDECIDABLE, ERROR};

    for (size_t i = 0; i < COUNT(by_samples); i++)
        assert_int_equal(verdict(&afe_tcd1304_part, "ICG+ SH- PHIM+", "ICG- X SH+",
                                 900 + 100 * (double)i, 10e6, "t2"),
                         by_samples[i]);
}

TEST(edges_in_one_sample_are_never_a_pass)
{
    const char *overlap = "CDSCLK1+ 100 CDSCLK1- -X CDSCLK2+ 200 CDSCLK2-";

    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, overlap, 0, 0, "tC1C2"), NONE);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, overlap, 0, 25e6, "tC1C2"),
                     UNDECIDABLE);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, overlap, 40, 25e6, "tC1C2"), ERROR);

    /* The datasheet allows these two edges to coincide, but not to be a few nanoseconds apart. */
    const char *together = "CDSCLK2+ 200 ADCCLK+ CDSCLK2- 200 ADCCLK-";
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, together, 0, 0, "quiet-sampling"),
                     NONE);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, together, 0, 25e6, "quiet-sampling"),
                     UNDECIDABLE);
}

TEST(a_level_at_an_edge_of_the_same_sample_is_undecidable)
{
    const char *script = "ICG- 500 SH+ 2000 SH- 2000 PHIM- X ICG+";

    assert_int_equal(verdict(&afe_tcd1304_part, "ICG+ SH- PHIM+", script, 0, 10e6, "icg-phase"),
                     UNDECIDABLE);
    assert_int_equal(verdict(&afe_tcd1304_part, "ICG+ SH- PHIM+", script, 100, 10e6, "icg-phase"),
                     ERROR);
}

TEST(a_duty_cycle_is_as_uncertain_as_its_edges)
{
    static const int by_high_time[] = {ERROR, UNDECIDABLE, NONE};

    for (size_t i = 0; i < COUNT(by_high_time); i++)
        assert_int_equal(verdict(&afe_ilx511_part, "CLK+ ROG+", "CLK- 1000 -X CLK+ X CLK-",
                                 300 + 100 * (double)i, 10e6, "duty"),
                         by_high_time[i]);
}

TEST(a_pulse_that_could_hide_between_samples_is_not_called_missing)
{
    const char *script = "CDSCLK2+ 200 CDSCLK2- 800 CDSCLK2+ 200 CDSCLK2-";

    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, script, 0, 25e6, "cdsclk1-missing"),
                     UNDECIDABLE);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, script, 0, 500e6, "cdsclk1-missing"),
                     ERROR);
}

TEST(counts_are_in_doubt_once_a_clock_has_a_pulse_of_one_sample)
{
    const char *script = "SLOAD- 200 SCLK+ X SCLK- 200 SLOAD+";

    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, script, 100, 10e6, "frame-length"),
                     UNDECIDABLE);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, script, 100, 10e6, "sample-rate"),
                     UNDECIDABLE);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, script, 200, 10e6, "frame-length"),
                     ERROR);
}

TEST(data_that_follows_the_rising_edge_is_the_wrong_spi_mode)
{
    const char *script =
        "SLOAD- 500 SCLK+ X SDATA+ -X 500 SCLK- 500 SCLK+ X SDATA- -X 500 SCLK- 500 SLOAD+";

    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, script, 5, 0, "spi-mode"), ERROR);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, script, 200, 0, "spi-mode"), WARNING);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, script, 500, 0, "spi-mode"), NONE);
}

/* The AD9826 holds its data for 10 ns. The XRD9855 has no hold time, and sets up for 10 ns. */
TEST(the_spi_mode_is_only_a_warning_while_set_up_and_hold_are_met)
{
    const char *adi = "SLOAD- 500 SCLK+ X SDATA+ -X 500 SCLK- 500 SCLK+ 500 SCLK- 500 SLOAD+";
    const char *exar = "LOAD- 500 SCLK+ X SDI+ -X 500 SCLK- 500 SCLK+ 500 SCLK- 500 LOAD+";

    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, adi, 9, 0, "spi-mode"), ERROR);
    assert_int_equal(verdict(&afe_ad9826_part, ADI_AT_REST, adi, 10, 0, "spi-mode"), WARNING);
    assert_int_equal(verdict(&afe_xrd9855_part, "LOAD+ SCLK- SDI-", exar, 0, 0, "spi-mode"), ERROR);
    assert_int_equal(verdict(&afe_xrd9855_part, "LOAD+ SCLK- SDI-", exar, 1, 0, "spi-mode"),
                     WARNING);
}

TEST(a_bus_that_floats_up_breaks_no_serial_rule)
{
    static const char *const rules[] = {"spi-mode", "frame-length", "frame-cut", "tdl"};
    const char *script = "100 SYNCH+ 70 SCLK+ 12 SDATA+ 12 LD+ 26 SYNCH- 20 SCLK- SDATA- LD- 100";

    for (size_t i = 0; i < COUNT(rules); i++)
        assert_int_equal(
            verdict(&afe_xrd9824_part, "ADCCLK+ SYNCH- LD- SCLK- SDATA-", script, 0, 0, rules[i]),
            NONE);
}

static int verdict_on_frames(const afe_part *part, const uint32_t *frames, size_t count,
                             const char *rule)
{
    recording r;
    tester dut;

    recording_start(&r);
    tester_open(&dut, part, IDEAL, ADI_AT_REST);
    for (size_t i = 0; i < count; i++)
        tester_shift(&dut, "SLOAD", "SCLK", "SDATA", frames[i], 16);
    const int found = verdict_of(recording_check(&r, dut.model), rule);
    tester_close(&dut);
    return found;
}

TEST(suspect_words_are_named)
{
    assert_int_equal(
        verdict_on_frames(&afe_ad9826_part, (uint32_t[]){0x51F6}, 1, "twos-complement"), WARNING);
    assert_int_equal(
        verdict_on_frames(&afe_ad9826_part, (uint32_t[]){0x51F6, 0x510A}, 2, "twos-complement"),
        NONE);
    assert_int_equal(verdict_on_frames(&afe_ht82v24_part, (uint32_t[]){0x00D8}, 1, "ad9826-word"),
                     WARNING);
    assert_int_equal(verdict_on_frames(&afe_ht82v24_part, (uint32_t[]){0x0179}, 1, "ad9826-word"),
                     NONE);
    assert_int_equal(verdict_on_frames(&afe_ad9826_part, (uint32_t[]){0x00D8}, 1, "ad9826-word"),
                     NONE);
    assert_int_equal(
        verdict_on_frames(&afe_ad9826_part, (uint32_t[]){0x2015, 0xA014}, 2, "read-back"), WARNING);
    assert_int_equal(
        verdict_on_frames(&afe_ad9826_part, (uint32_t[]){0x2015, 0xA015}, 2, "read-back"), NONE);
    assert_int_equal(verdict_on_frames(&afe_ad9826_part, (uint32_t[]){0xA014}, 1, "read-back"),
                     NONE);
}

RUN_TESTS(cmocka_unit_test(a_limit_within_a_sample_of_the_reading_is_undecidable),
          cmocka_unit_test(a_longest_time_is_judged_likewise),
          cmocka_unit_test(edges_in_one_sample_are_never_a_pass),
          cmocka_unit_test(a_level_at_an_edge_of_the_same_sample_is_undecidable),
          cmocka_unit_test(a_duty_cycle_is_as_uncertain_as_its_edges),
          cmocka_unit_test(a_pulse_that_could_hide_between_samples_is_not_called_missing),
          cmocka_unit_test(counts_are_in_doubt_once_a_clock_has_a_pulse_of_one_sample),
          cmocka_unit_test(data_that_follows_the_rising_edge_is_the_wrong_spi_mode),
          cmocka_unit_test(the_spi_mode_is_only_a_warning_while_set_up_and_hold_are_met),
          cmocka_unit_test(a_bus_that_floats_up_breaks_no_serial_rule),
          cmocka_unit_test(suspect_words_are_named))
