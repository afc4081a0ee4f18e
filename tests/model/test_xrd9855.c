/* The XRD9855 family's model against its datasheet, rev. 1.01. */
#include "model/xrd9855/xrd9855.h"
#include "support/timing_cases.h"

#define RANGE_V (5 / 1.3 - 0.5)
#define AT_REST                                                                                    \
    "SHP- SHD- RSTCCD- CLAMP- EnableCal- CLK_POL+ OE- STBY1+ STBY2+ RESET- LOAD+ SCLK- SDI- VDD+ " \
    "DVDD+"

enum { GAIN, OFFSET, MODE, DELAY };

static tester dut;

static void write_word(unsigned address, unsigned word)
{
    tester_shift(&dut, "LOAD", "SCLK", "SDI", address << 8 | word, 10);
}

static void open_in_mode(unsigned mode)
{
    tester_open(&dut, &afe_xrd9855_part, IDEAL, AT_REST);
    write_word(MODE, mode);
}

static int dac(void)
{
    return ((const xrd9855_chip *)dut.model)->loop.dac;
}

/* A pixel with this signal, and the code that its RSTCCD pulse brings out. */
static int pixel(float signal_v)
{
    dut.volts[0] = 8;
    tester_play(&dut, "RSTCCD+ 15 RSTCCD- 15 SHP+ 15 SHP- 25");
    const int code = tester_read(&dut, "DB0", 10);
    dut.volts[0] -= signal_v;
    tester_play(&dut, "SHD+ 15 SHD- 25");
    return code;
}

static int pixels(unsigned count, float signal_v)
{
    while (--count > 0)
        pixel(signal_v);
    return pixel(signal_v);
}

static int convert(float signal_v)
{
    return pixels(5, signal_v);
}

/* Clamp & Cal timing, with the datasheet's 20 black pixels. */
static void line(float dark_v)
{
    tester_play(&dut, "CLAMP+");
    pixels(4, dark_v);
    tester_play(&dut, "CLAMP- EnableCal+");
    pixels(20, dark_v);
    tester_play(&dut, "EnableCal-");
}

static int black_after(unsigned lines, float dark_v)
{
    while (lines-- > 0)
        line(dark_v);
    return convert(dark_v);
}

TEST(codes_come_four_cycles_later)
{
    open_in_mode(0x00);
    write_word(GAIN, 112); /* 20 dB */
    assert_int_equal(pixel(0.1F), TESTER_X);
    assert_int_equal(pixels(3, 0.2F), TESTER_X);
    tester_play(&dut, "RSTCCD+ 19.999");
    assert_int_equal(tester_read(&dut, "DB0", 10), TESTER_X);
    tester_play(&dut, "0.001 RSTCCD-");
    assert_int_equal(tester_read(&dut, "DB0", 10), 306); /* 1 V of 3.346 */
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(the_gain_may_span_3_5_to_38_5_db)
{
    tester_open(&dut, &afe_xrd9855_part, IDEAL_WITH({"gain_min", 3.5}, {"gain_max", 38.5}),
                AT_REST);
    write_word(MODE, 0x00);
    assert_int_equal(convert(0.5F), 229); /* 0.748 V of 3.346 */
    write_word(GAIN, 255);
    assert_int_equal(convert(0.02F), 515); /* 1.683 V */
    tester_close(&dut);
}

TEST(the_global_offset_is_taken_off_ahead_of_the_gain)
{
    for (unsigned v = 0; v < 4; v++) {
        open_in_mode(v << 6);
        write_word(GAIN, 112);
        assert_int_equal(convert(0.1F + 0.025F * (float)v), 306);
        tester_close(&dut);
    }
}

TEST(what_both_inputs_have_in_common_is_rejected)
{
    open_in_mode(0x10);
    for (int i = 0; i < 5; i++) {
        dut.volts[0] = dut.volts[1] = 5;
        tester_play(&dut, "SHP+ 15 SHP- 25");
        dut.volts[1] = 5.3F;
        dut.volts[0] = 5.3F - 0.5F;
        tester_play(&dut, "SHD+ 15 SHD- 19.999");
        assert_int_equal(tester_read(&dut, "DB0", 10),
                         TESTER_X); /* with M2, SHD brings the codes out */
    }
    tester_play(&dut, "0.001");
    assert_int_equal(tester_read(&dut, "DB0", 10), 305);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(clk_pol_turns_the_edges_and_the_delay_register_moves_them)
{
    for (unsigned code = 0; code < 8; code++) {
        tester_open(&dut, &afe_xrd9855_part, IDEAL, "SHP+ SHD+ CLK_POL- LOAD+ SCLK- SDI-");
        write_word(DELAY, code << 5 | (7 - code) << 2);
        tester_play(&dut, "SHP- 20 SHP+ 100");
        assert_int_equal(dut.last_sample_ps - dut.now_ps, AFE_NS(-100 + 6 + 2 * (int)code));
        tester_play(&dut, "SHD- 20 SHD+ 100");
        assert_int_equal(dut.last_sample_ps - dut.now_ps, AFE_NS(-100 + 19 - 2 * (int)code));
        tester_close(&dut);
    }
    for (unsigned i = 0; i < 8; i++) { /* RSTCCD ends 3, 7, 11 or 15 ns after its pin falls */
        open_in_mode(0x40);
        write_word(DELAY, i / 2);
        tester_play_with(&dut, "SHP+ RSTCCD+ 30 RSTCCD- X SHP- 50",
                         3 + 4 * (int)(i / 2) - 6 - 0.001 * (i % 2));
        assert_int_equal(find_rule(&dut.model->findings, "rstccd-overlap") != NULL, i % 2);
        tester_close(&dut);
    }
}

TEST(the_loop_takes_8_pixels_and_then_6_a_step)
{
    open_in_mode(0x62);
    const int start = dac();

    tester_play(&dut, "EnableCal+");
    for (int count = 1; count <= 20; count++) {
        pixel(0.3F);
        assert_int_equal(start - dac(), (count >= 8) + (count >= 14) + (count >= 20));
    }
    tester_play(&dut, "EnableCal-");
    line(0.3F);
    assert_int_equal(start - dac(), 6);
    tester_close(&dut);
}

TEST(it_converges_in_264_steps_and_88_lines_from_the_worst_start)
{
    /* At the lowest gain a step is 0.8 codes. This black level needs the DAC's last one. */
    const float dark_v = 0.025F + 132 * 1.3e-3F + (float)(32 * RANGE_V / 1024 / 1.9953);

    open_in_mode(0x62);
    write_word(OFFSET, 32);
    assert_int_equal(black_after(50, -0.5F), 0);
    assert_int_equal(dac(), 264);
    assert_int_equal(black_after(87, dark_v), 34);
    assert_int_equal(black_after(1, dark_v), 32);
    assert_int_equal(dac(), 0);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(it_reaches_every_legal_target_and_holds_with_enablecal_low)
{
    open_in_mode(0x62);
    for (unsigned target = 2; target <= 63; target++) {
        write_word(OFFSET, target);
        assert_int_equal(black_after(2, 0.025F), target);
    }
    const int held = dac();
    assert_int_equal(pixels(500, 0.1F), 63 + 46);
    assert_int_equal(dac(), held);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(the_application_note)
{
    static const struct {
        unsigned gain, global_offset;
        bool holds;
    } cases[] = {{63, 1, true},  {127, 1, true}, {128, 1, false}, {255, 1, false},
                 {128, 2, true}, {255, 2, true}, {128, 3, true}};

    for (size_t i = 0; i < COUNT(cases); i++) {
        open_in_mode(0x22 | cases[i].global_offset << 6);
        write_word(GAIN, cases[i].gain);
        write_word(OFFSET, 32);
        const int black = black_after(88, 0.068F);
        require(cases[i].holds ? abs(black - 32) <= 5 : black > 50, "case %zu: black is %d", i,
                black);
        tester_close(&dut);
    }
}

/* CLAMP for 22 pixels, with EnableCal as given, then 8 pixels with EnableCal alone. */
static int steps_for(unsigned mode, const char *enable_cal)
{
    open_in_mode(mode);
    const int start = dac();

    tester_play(&dut, enable_cal);
    tester_play(&dut, "CLAMP+");
    pixels(22, 0.3F);
    tester_play(&dut, "CLAMP- EnableCal+");
    pixels(8, 0.3F);
    return start - dac();
}

TEST(clamp_only_and_clamp_and_cal_are_detected_or_forced)
{
    static const struct {
        unsigned mode;
        const char *enable_cal;
        int steps;
        bool overlap;
    } cases[] = {
        {0x40, "EnableCal+", 3, false}, {0x60, "EnableCal+", 3, false},
        {0x40, "EnableCal-", 1, false}, {0x42, "EnableCal+", 3, false},
        {0x42, "EnableCal-", 0, false}, {0x62, "EnableCal-", 1, false},
        {0x62, "EnableCal+", 1, true},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_int_equal(steps_for(cases[i].mode, cases[i].enable_cal), cases[i].steps);
        assert_int_equal(find_rule(&dut.model->findings, "clamp-overlap") != NULL,
                         cases[i].overlap);
        tester_close(&dut);
    }
}

TEST(an_overlap_is_legal_only_while_enablecal_is_tied_high)
{
    open_in_mode(0x40);
    tester_play(&dut, "EnableCal+ 100");
    const int64_t first_ps = dut.now_ps;
    for (int i = 0; i < 3; i++) {
        tester_play(&dut, "CLAMP+");
        pixels(4, 0);
        tester_play(&dut, "CLAMP-");
        pixels(4, 0);
    }
    tester_play(&dut, "EnableCal- 100"); /* as it would at power-off */
    assert_no_findings(&dut.model->findings);

    pixel(0);
    const afe_finding *overlap = assert_only_finding(&dut.model->findings, "clamp-overlap");
    assert_int_equal(overlap->count, 3);
    assert_int_equal(overlap->first_time_ps, first_ps);
    tester_close(&dut);

    open_in_mode(0x40);
    (void)black_after(3, 0);
    assert_no_findings(&dut.model->findings);
    tester_play(&dut, "CLAMP+ 10 EnableCal+");
    assert_only_finding(&dut.model->findings, "clamp-overlap");
    tester_close(&dut);
}

/* SHP falls in the middle of each 100 ns pixel, and the edge that brings the codes out ends it. */
TEST(testvin_comes_out_two_and_a_half_cycles_later)
{
    for (unsigned m2 = 0; m2 <= 1; m2++) {
        open_in_mode(m2 ? 0x18 : 0x08);
        tester_play(&dut, "STBY2- 100");
        for (int half_cycles = 1; half_cycles <= 5; half_cycles += 2) {
            dut.volts[XRD9855_TESTVIN] = (float)(0.5 + (half_cycles == 1 ? RANGE_V / 4 : 0));
            tester_play(&dut, m2 ? "SHP+ 20 SHP- 30 SHD+ 20 SHD- 30"
                                 : "SHP+ 20 SHP- 50 RSTCCD+ 15 RSTCCD- 15");
            assert_int_equal(tester_read(&dut, "DB0", 10), half_cycles == 5 ? 256 : TESTER_X);
        }
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

TEST(over_and_under)
{
    open_in_mode(0x00);
    write_word(GAIN, 112);
    assert_int_equal(convert(0.34F), 1023);
    assert_int_equal(tester_read(&dut, "OVER", 2), 1);
    assert_int_equal(convert(0.3345F), 1023);
    assert_int_equal(tester_read(&dut, "OVER", 2), 0);
    assert_int_equal(convert(-0.01F), 0);
    assert_int_equal(tester_read(&dut, "OVER", 2), 2);
    tester_play(&dut, "OE+");
    assert_int_equal(tester_read(&dut, "DB0", 12), TESTER_Z);
    tester_close(&dut);
}

TEST(the_stand_by_table_and_testvin)
{
    open_in_mode(0x08);
    dut.volts[XRD9855_TESTVIN] = (float)(0.5 + RANGE_V / 4);
    assert_int_equal(convert(0.5F), 305);
    assert_near(afe_model_voltage(dut.model, XRD9855_TESTVIN), 0.5 + 0.5 * 1.9953, 1e-3);
    tester_play(&dut, "STBY1-");
    assert_int_equal(convert(0.25F), TESTER_Z);
    assert_near(afe_model_voltage(dut.model, XRD9855_TESTVIN), 0.5 + 0.25 * 1.9953, 1e-3);
    tester_play(&dut, "STBY2-");
    assert_int_equal(convert(0.5F), TESTER_Z);
    tester_play(&dut, "STBY1+");
    assert_int_equal(pixel(0.5F), TESTER_X);
    for (int i = 0; i < 4; i++)
        tester_play(&dut, "RSTCCD+ 15 RSTCCD- 15 SHP+ 15 SHP- 65"); /* no SHD is needed */
    assert_int_equal(pixel(0.5F), 256);
    write_word(MODE, 0x00);
    assert_int_equal(convert(0.5F), TESTER_X);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(three_ways_to_reset)
{
    for (int way = 0; way < 3; way++) {
        open_in_mode(0xF2);
        write_word(GAIN, 1);
        write_word(OFFSET, 2);
        write_word(DELAY, 3);
        if (way == 0)
            write_word(MODE, 0x01);
        else
            tester_play(&dut, way == 1 ? "RESET+ 100 RESET-" : "DVDD- VDD- 100 VDD+ DVDD+");
        assert_memory_equal(((afe_frontend *)dut.model)->registers, ((uint16_t[]){0, 8, 0x40, 0}),
                            8);
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

TEST(the_last_ten_bits_count)
{
    open_in_mode(0x40);
    tester_play(&dut, "SDI+ 50 SCLK+ 50 SCLK-"); /* LOAD is high */
    tester_shift(&dut, "LOAD", "SCLK", "SDI", 0xFC5A, 16);
    assert_int_equal(afe_frontend_register(dut.model, GAIN), 0x5A);
    assert_no_findings(&dut.model->findings);
    tester_shift(&dut, "LOAD", "SCLK", "SDI", 0x120, 9);
    assert_int_equal(afe_frontend_register(dut.model, OFFSET), 0x20);
    assert_only_finding(&dut.model->findings, "frame-length");
    tester_close(&dut);
}

TEST(only_those_ten_bits_need_a_level)
{
    for (int floating = 6; floating <= 7; floating++) {
        open_in_mode(0x40);
        tester_play(&dut, "LOAD-");
        for (int bit = 0; bit < 16; bit++)
            tester_play(&dut, bit < floating ? "SDI? 50 SCLK+ 50 SCLK-" : "SDI- 50 SCLK+ 50 SCLK-");
        tester_play(&dut, "LOAD+");
        assert_int_equal(find_rule(&dut.model->findings, "sdata-undefined") != NULL, floating == 7);
        tester_close(&dut);
    }
}

TEST(each_misuse_has_its_rule)
{
    static const struct {
        unsigned address, word;
        float signal_v;
        const char *script, *rule;
    } cases[] = {
        {OFFSET, 1, 0, "", "offset-code"},
        {OFFSET, 64, 0, "", "offset-code"},
        {MODE, 0x44, 0, "", "factory-test"},
        {MODE, 0x50, 0, "", "rstccd-with-m2"},
        {GAIN, 0, 0.801F, "", "CDSVIN"},
        {GAIN, 0, 0.799F, "SHP+ 30 SHP- 30 SHD+ 30 SHD-", "rstccd-missing"},
        {GAIN, 0, 0, "RSTCCD+ 15 RSTCCD- 30 SHD+ 30 SHD-", "shp-missing"},
        {GAIN, 0, 0, "VDD-", "supply-order"},
        {GAIN, 0, 0, "DVDD- VDD- 100 DVDD+ 1 VDD+", "supply-order"},
        {GAIN, 0, 0, "SHP+ 30 SHP- 30 SHP+ 30 SHP-", "shd-missing"},
        {MODE, 0x62, 0, "CLAMP+ 10 EnableCal+", "clamp-overlap"},
        {MODE, 0x42, 0, "CLAMP+ RSTCCD+ 15 RSTCCD- 15 SHP+ 15 SHP- 25 SHD+ 15 SHD-",
         "enablecal-low"},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        open_in_mode(0x40);
        write_word(cases[i].address, cases[i].word);
        convert(cases[i].signal_v);
        tester_play(&dut, cases[i].script);
        assert_only_finding(&dut.model->findings, cases[i].rule);
        tester_close(&dut);
    }

    tester_open(&dut, &afe_xrd9855_part, IDEAL_WITH({"clamp_hold", 10}), AT_REST);
    assert_int_equal(pixels(10, 0), 0);
    assert_no_findings(&dut.model->findings);
    assert_int_equal(convert(0), TESTER_X);
    assert_only_finding(&dut.model->findings, "clamp-missing");
    tester_close(&dut);
}

TEST(supply_and_reference_limits)
{
    static const param_limit limits[] = {
        {&afe_xrd9855_part, "vdd", "VDD", 4.5, -1},   {&afe_xrd9856_part, "vdd", "VDD", 5.5, 1},
        {&afe_xrd98l55_part, "vdd", "VDD", 2.7, -1},  {&afe_xrd98l56_part, "vdd", "VDD", 3.6, 1},
        {&afe_xrd9855_part, "dvdd", "DVDD", 2.7, -1}, {&afe_xrd98l55_part, "dvdd", "DVDD", 3, 1},
        {&afe_xrd9855_part, "vrt", "VRT", 1.5, -1},   {&afe_xrd98l55_part, "vrt", "VRT", 1.2, -1},
        {&afe_xrd9855_part, "vrt", "VRT", 5, 1},      {&afe_xrd9855_part, "vrt", "DVREF", 1.5, -1},
        {&afe_xrd9855_part, "vrb", "VRB", 0.3, -1},   {&afe_xrd98l55_part, "vrb", "VRB", 0.2, -1},
        {&afe_xrd9855_part, "vrb", "VRB", 4, 1},
    };
    check_param_limits(limits, COUNT(limits));
}

static void open_for_timing(tester *to, const afe_part *part, unsigned active_low)
{
    tester_open(to, part, IDEAL, active_low ? "SHP+ SHD+ CLK_POL-" : AT_REST);
}

TEST(timing)
{
    const afe_part *const parts[] = {&afe_xrd9855_part, &afe_xrd98l55_part, &afe_xrd9856_part,
                                     &afe_xrd98l56_part};

    for (size_t i = 0; i < COUNT(parts); i++) {
        const timing_case cases[] = {
            {"TPIX", i < 2 ? 55 : 37, ERROR, 0, "SHD+ 10 SHD- X -10 SHD+ 10 SHD-"},
            {"TPW1", 10, ERROR, 0, "SHP+ X SHP-"},
            {"TPW1", 10, ERROR, 1, "SHP- X SHP+"},
            {"TPW2", 10, ERROR, 0, "SHD+ X SHD-"},
            {"TSC", 50, ERROR, 0, "LOAD- 50 SCLK+ 20 SCLK- -20 X SCLK+"},
            {"TSET", 10, ERROR, 0, "LOAD- SDI+ X SCLK+"},
        };
        check_timing_cases(parts[i], cases, COUNT(cases), open_for_timing);
    }
}

RUN_TESTS(cmocka_unit_test(codes_come_four_cycles_later),
          cmocka_unit_test(the_gain_may_span_3_5_to_38_5_db),
          cmocka_unit_test(the_global_offset_is_taken_off_ahead_of_the_gain),
          cmocka_unit_test(what_both_inputs_have_in_common_is_rejected),
          cmocka_unit_test(clk_pol_turns_the_edges_and_the_delay_register_moves_them),
          cmocka_unit_test(the_loop_takes_8_pixels_and_then_6_a_step),
          cmocka_unit_test(it_converges_in_264_steps_and_88_lines_from_the_worst_start),
          cmocka_unit_test(it_reaches_every_legal_target_and_holds_with_enablecal_low),
          cmocka_unit_test(the_application_note),
          cmocka_unit_test(clamp_only_and_clamp_and_cal_are_detected_or_forced),
          cmocka_unit_test(an_overlap_is_legal_only_while_enablecal_is_tied_high),
          cmocka_unit_test(testvin_comes_out_two_and_a_half_cycles_later),
          cmocka_unit_test(over_and_under), cmocka_unit_test(the_stand_by_table_and_testvin),
          cmocka_unit_test(three_ways_to_reset), cmocka_unit_test(the_last_ten_bits_count),
          cmocka_unit_test(only_those_ten_bits_need_a_level),
          cmocka_unit_test(each_misuse_has_its_rule), cmocka_unit_test(supply_and_reference_limits),
          cmocka_unit_test(timing))
