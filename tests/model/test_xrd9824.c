/* The XRD9824 and XRD98L23 models against their datasheets. */
#include "model/xrd9824/xrd9824.h"
#include "support/timing_cases.h"

#define RANGE_V (5 / 1.3 - 0.5)
#define VRT_V (5 / 1.3)
#define ZERO_OFFSET_V (0.8 * 64 / 255 - 0.2)
#define CODE(volts) lround(((volts)-ZERO_OFFSET_V) / RANGE_V * 16384)

static tester dut;

static void send(tester *to, uint32_t word, unsigned bits)
{
    tester_play(to, "100 SYNCH+ 100 LD+ SCLK- SDATA-");
    tester_shift(to, "LD", "SCLK", "SDATA", word, bits);
    tester_play(to, "LD? SCLK? SDATA? 100 SYNCH- 100");
}

static void write_word(unsigned address, unsigned word)
{
    send(&dut, address << 8 | word, 11);
}

static void open_in_mode(tester *to, const afe_part *part, afe_model_setup setup, unsigned mode)
{
    tester_open(to, part, setup, "ADCCLK+ CLAMP- SYNCH-");
    if (part == &afe_xrd98l23_part)
        send(to, 0x780, 11);
    send(to, 0x600 | mode, 11);
}

static void open_9824(unsigned mode)
{
    open_in_mode(&dut, &afe_xrd9824_part, IDEAL, mode);
}

/* One ADCCLK cycle, and the code that it puts out. */
static int tick(void)
{
    tester_play(&dut, "ADCCLK- 80");
    const int high = tester_read(&dut, "DB0", 8);
    tester_play(&dut, "ADCCLK+ 80");
    if (high < 0 || dut.model->part == &afe_xrd98l23_part)
        return high;
    return high << 6 | tester_read(&dut, "DB2", 6);
}

static int after(unsigned ticks)
{
    while (ticks-- > 0)
        tick();
    return tick();
}

static int convert(float volts)
{
    dut.volts[0] = volts;
    return after(8);
}

TEST(eight_bits_follow_the_fall_and_six_the_rise_eight_clocks_later)
{
    open_9824(0);
    dut.volts[0] = (float)(ZERO_OFFSET_V + RANGE_V * 0x2A5B / 16384);
    assert_int_equal(tick(), TESTER_X);
    assert_int_equal(dut.last_sample_ps, dut.now_ps - 150000);
    dut.volts[0] = 0;
    assert_int_equal(after(6), TESTER_X);

    tester_play(&dut, "ADCCLK- 39.999");
    assert_int_equal(tester_read(&dut, "DB0", 8), TESTER_X);
    tester_play(&dut, "0.001");
    assert_int_equal(tester_read(&dut, "DB0", 8), 0xA9);
    tester_play(&dut, "40 ADCCLK+ 80");
    assert_int_equal(tester_read(&dut, "DB2", 6), 0x1B);
    assert_int_equal(tester_read(&dut, "DB0", 2), TESTER_X);
    assert_int_equal(tick(), 0);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(the_xrd98l23_needs_its_bit_and_is_valid_after_the_fall_only)
{
    open_in_mode(&dut, &afe_xrd98l23_part, IDEAL, 0);
    assert_int_equal(convert(1.1F), 127); /* of 2.208 V, less 0.5 mV */
    assert_int_equal(tester_read(&dut, "DB0", 8), TESTER_X);
    assert_no_findings(&dut.model->findings);
    write_word(6, 0x40);
    assert_int_equal(convert(1.1F), TESTER_X);
    assert_int_equal(assert_only_finding(&dut.model->findings, "must-be-1")->severity, ERROR);
    tester_close(&dut);

    open_9824(0);
    write_word(7, 0x80);
    assert_only_finding(&dut.model->findings, "must-be-0");
    tester_close(&dut);
}

static void open_with_three_gains(unsigned mode)
{
    open_9824(0);
    write_word(2, 7 << 2);  /* 2 V/V */
    write_word(4, 14 << 2); /* 3 V/V */
    write_word(6, mode);
    memcpy(dut.volts, (float[]){0.2F, 0.3F, 0.4F}, 3 * sizeof(float));
}

#define AMPLIFIED(volts, gain) lround(((volts)-ZERO_OFFSET_V) * (gain) / RANGE_V * 16384)

TEST(configuration_10_samples_three_inputs_together)
{
    open_with_three_gains(2);
    tick();
    dut.volts[1] = dut.volts[2] = 0;
    assert_int_equal(after(16), TESTER_X);
    assert_int_equal(tick(), AMPLIFIED(0.2, 1));
    assert_int_equal(tick(), AMPLIFIED(0.3, 2));
    assert_int_equal(tick(), AMPLIFIED(0.4, 3));

    tick(); /* red; SYNCH then makes the next one red again */
    tester_play(&dut, "SYNCH+ 50");
    assert_int_equal(tester_read(&dut, "DB0", 8), TESTER_Z);
    tester_play(&dut, "SYNCH- 50");
    assert_int_equal(after(18), AMPLIFIED(0.2, 1));
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(configuration_01_cycles_the_gains_on_red_or_takes_two_inputs)
{
    open_with_three_gains(1);
    assert_int_equal(after(18), AMPLIFIED(0.2, 1));
    assert_int_equal(tick(), AMPLIFIED(0.2, 2));
    assert_int_equal(tick(), AMPLIFIED(0.2, 3));
    tester_close(&dut);

    open_in_mode(&dut, &afe_xrd98l23_part, IDEAL_WITH({"dual_channel", 1}), 1);
    dut.volts[1] = 1.1F;
    assert_int_equal(after(11), TESTER_X);
    assert_int_equal(tick(), 0);
    assert_int_equal(tick(), 127);
    assert_int_equal(tick(), 0);
    tester_close(&dut);
}

TEST(configuration_11_moves_on_with_every_synch_pulse)
{
    open_with_three_gains(3);
    assert_int_equal(after(8), AMPLIFIED(0.2, 1));
    tester_play(&dut, "SYNCH+ 50 SYNCH- 50");
    assert_int_equal(after(8), AMPLIFIED(0.3, 2));
    write_word(0, 0);
    assert_int_equal(after(8), AMPLIFIED(0.4, 3));
    tester_play(&dut, "SYNCH+ 50 SYNCH- 50 SYNCH+ 50 SYNCH- 50");
    write_word(6, 3);
    assert_int_equal(after(8), AMPLIFIED(0.2, 1));
    tester_close(&dut);
}

TEST(references_and_offset_ranges)
{
    open_9824(0x10);
    dut.volts[AFE_DC_INPUT] = 1.5F;
    assert_int_equal(convert(2.5F), CODE(1));
    assert_true(isnan(afe_model_voltage(dut.model, AFE_DC_INPUT)));
    write_word(7, 0x10);
    assert_near(afe_model_voltage(dut.model, AFE_DC_INPUT), 1.24, 1e-6);
    assert_int_equal(convert(2.24F), CODE(1));
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);

    open_in_mode(&dut, &afe_xrd9824_part, IDEAL_WITH({"vrt", 2.5}), 0x20);
    write_word(1, 0xFF);
    assert_int_equal(convert(1.6F), 8192); /* less 600 mV, of 2 V */
    write_word(7, 0x20);
    assert_int_equal(convert(1.4F), 8192); /* less 400 mV */
    write_word(1, 0);
    assert_int_equal(convert(0.6F), 8192);
    tester_close(&dut);
}

TEST(the_clamp_sets_black_with_its_rc_time)
{
    open_9824(0x0C); /* CCD */
    dut.volts[0] = 7;
    tester_play(&dut, "CLAMP+ 200 CLAMP-");
    assert_int_equal(convert(6), CODE(1));
    dut.volts[0] = 7.5F; /* three time constants leave 5 % of the step */
    tester_play(&dut, "CLAMP+ 30 CLAMP-");
    assert_near(convert(6.5F), CODE(1 - 0.5 * exp(-3)), 1);
    tester_play(&dut, "CLAMP+");
    assert_int_equal(convert(5), 0);
    tester_close(&dut);

    open_in_mode(&dut, &afe_xrd9824_part, IDEAL_WITH({"leakage", 100e-9}), 0x08); /* CIS */
    dut.volts[0] = 2;
    tester_play(&dut, "CLAMP+ 200 CLAMP- 100000"); /* 100 nA for 0.1 ms takes 0.1 V off 100 pF */
    assert_int_equal(convert(3), CODE(0.9));
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);

    open_9824(0x04); /* inverted without a capacitor: black is at VRT */
    assert_int_equal(convert((float)VRT_V - 1), CODE(1));
    tester_close(&dut);
}

TEST(frames_short_long_and_cut)
{
    open_9824(0);
    send(&dut, 0x2AB << 5 | 0x1F, 16);
    assert_int_equal(afe_frontend_register(dut.model, 2), 0xAB);
    assert_no_findings(&dut.model->findings);
    send(&dut, 0x255 >> 1, 10);
    assert_int_equal(afe_frontend_register(dut.model, 2), 0xAB);
    assert_only_finding(&dut.model->findings, "frame-length");
    tester_close(&dut);

    open_9824(0);
    tester_play(&dut, "SYNCH+ 100 LD- SDATA- SCLK- 100 SCLK+ 100 LD? SDATA? SCLK? SYNCH-");
    assert_only_finding(&dut.model->findings, "frame-cut");
    tester_close(&dut);

    open_9824(0);
    tester_play(&dut, "LD+ SCLK- SDATA-"); /* without SYNCH */
    tester_shift(&dut, "LD", "SCLK", "SDATA", 0x2AB, 11);
    assert_int_equal(afe_frontend_register(dut.model, 2), 0);
    assert_int_equal(assert_only_finding(&dut.model->findings, "bus-contention")->count, 1);
    tester_close(&dut);
}

/* The chip leaves the bus low, and pull-ups raise its lines in any order. */
TEST(a_floating_bus_is_no_frame)
{
    static const char *const drifts[] = {"SCLK+ 12 SDATA+ 12 LD+", "LD+ 12 SDATA+ 12 SCLK+",
                                         "SDATA+ 1 SCLK+ 1 LD+", "SCLK+ SDATA+ LD+", "SCLK+"};

    for (size_t i = 0; i < COUNT(drifts); i++) {
        tester_open(&dut, &afe_xrd9824_part, IDEAL, "ADCCLK+ SYNCH+ LD- SCLK- SDATA-");
        tester_play(&dut, "100");
        tester_play(&dut, drifts[i]);
        tester_play(&dut, "50 LD? SCLK? SDATA? SYNCH- 50");
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }

    /* A host that finds LD low already still sends a frame, whole or short. */
    for (unsigned clocks = 2; clocks <= 11; clocks += 9) {
        tester_open(&dut, &afe_xrd9824_part, IDEAL, "ADCCLK+ SYNCH-");
        tester_play(&dut, "100 SYNCH+ LD- SCLK- SDATA-");
        tester_shift(&dut, "LD", "SCLK", "SDATA", 0x4A8, clocks);
        assert_int_equal(afe_frontend_register(dut.model, 4), clocks == 11 ? 0xA8 : 0);
        assert_int_equal(find_rule(&dut.model->findings, "frame-length") != NULL, clocks == 2);
        tester_close(&dut);
    }
}

static afe_channel_state red_with(unsigned test, unsigned offset)
{
    afe_xrd9824_store(dut.model, 7, test);
    afe_xrd9824_store(dut.model, 1, offset);
    return afe_xrd9824_channel(dut.model, 0, 0);
}

TEST(the_offset_ends_and_vrt_are_drawn_across_their_limits)
{
    static const struct {
        const afe_part *part;
        unsigned test, offset;
        double min_v, max_v;
    } rows[] = {
        {&afe_xrd9824_part, 0x00, 0, -0.25, -0.15},  {&afe_xrd9824_part, 0x00, 255, 0.5, 0.7},
        {&afe_xrd9824_part, 0x20, 0, -0.45, -0.35},  {&afe_xrd9824_part, 0x20, 255, 0.35, 0.45},
        {&afe_xrd98l23_part, 0x80, 0, -0.18, -0.08}, {&afe_xrd98l23_part, 0x80, 255, 0.2, 0.4},
        {&afe_xrd98l23_part, 0xA0, 0, -0.35, -0.1},  {&afe_xrd98l23_part, 0xA0, 255, 0.1, 0.35},
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        const bool draws_vrt = rows[i].part == &afe_xrd98l23_part;
        double offset_v[2] = {HUGE_VAL, -HUGE_VAL};
        double range_v[2] = {HUGE_VAL, -HUGE_VAL};

        for (uint64_t seed = 0; seed < 4000; seed++) {
            dut.model = afe_model_create(rows[i].part, &(afe_model_setup){.seed = seed});
            const afe_channel_state red = red_with(rows[i].test, rows[i].offset);
            offset_v[0] = fmin(offset_v[0], red.offset_v);
            offset_v[1] = fmax(offset_v[1], red.offset_v);
            range_v[0] = fmin(range_v[0], red.range_v);
            range_v[1] = fmax(range_v[1], red.range_v);
            afe_model_destroy(dut.model);
        }
        /* Within 10 mV of each limit, and never beyond it. */
        assert_near(offset_v[0], rows[i].min_v + 0.005, 0.005001);
        assert_near(offset_v[1], rows[i].max_v - 0.005, 0.005001);
        assert_near(range_v[0], draws_vrt ? 2.1 - 0.33 : RANGE_V, 1e-3);
        assert_near(range_v[1], draws_vrt ? 2.6 - 0.33 : RANGE_V, 1e-3);
    }
}

TEST(parameters_pin_a_part_at_a_corner)
{
    open_in_mode(&dut, &afe_xrd98l23_part,
                 IDEAL_WITH({"offset_min", -0.08}, {"offset_max", 0.2}, {"vrt_internal", 2.1},
                            {"gain_min", 1.35}),
                 0);
    write_word(1, 0);
    assert_int_equal(convert(0.5F), 113); /* 1.35 * 580 mV, of 1.77 V */
    write_word(1, 255);
    assert_int_equal(convert(0.5F), 59); /* 1.35 * 300 mV */
    tester_close(&dut);

    open_in_mode(&dut, &afe_xrd9824_part, IDEAL_WITH({"offset_min", -0.15}, {"gain_max", 10.5}), 0);
    write_word(0, 63 << 2);
    write_word(1, 0);
    assert_int_equal(convert(0.05F), 10282); /* 10.5 * 200 mV, of 3.346 V */
    tester_close(&dut);
}

TEST(reset_power_down_and_output_disable)
{
    open_with_three_gains(0x0E);
    write_word(6, 0x8E);
    assert_int_equal(after(20), TESTER_X);
    write_word(6, 0x0E);
    assert_int_equal(afe_frontend_register(dut.model, 6), 0x0C);
    assert_int_equal(afe_frontend_register(dut.model, 4), 14 << 2);
    write_word(6, 0x0E);
    after(1);
    assert_int_equal(afe_frontend_register(dut.model, 6), 0x0E);
    assert_no_findings(&dut.model->findings);

    write_word(7, 0x40);
    assert_int_equal(tick(), TESTER_Z);
    write_word(6, 0x40);
    for (unsigned address = 0; address < 8; address++)
        assert_int_equal(afe_frontend_register(dut.model, address),
                         address % 2 == 1 && address < 7 ? 0x40 : 0);

    write_word(6, 0x80);
    write_word(6, 0x02);
    tick();
    assert_only_finding(&dut.model->findings, "config-lost");
    tester_close(&dut);
}

TEST(test_routings)
{
    open_9824(0);
    write_word(0, 7 << 2);
    write_word(7, 0x0C);
    convert(1);
    assert_near(afe_model_voltage(dut.model, 2), 1, 1e-6);
    assert_near(afe_model_voltage(dut.model, AFE_DC_INPUT), 0.5 + 2 * (1 - ZERO_OFFSET_V), 1e-5);
    write_word(7, 0x02);
    dut.volts[1] = (float)(0.5 + RANGE_V / 4);
    assert_int_equal(convert(1), 4096);
    assert_only_finding(&dut.model->findings, "test-routing");
    write_word(7, 0x15);
    assert_int_equal(convert(1), TESTER_X);
    assert_non_null(find_rule(&dut.model->findings, "factory-test"));
    assert_non_null(find_rule(&dut.model->findings, "vdcext-conflict"));
    tester_close(&dut);
}

TEST(supply_limits)
{
    static const param_limit limits[] = {
        {&afe_xrd9824_part, "avdd", "AVDD", 3, -1},   {&afe_xrd9824_part, "avdd", "AVDD", 3.6, 1},
        {&afe_xrd9824_part, "avdd", "AVDD", 4.4, -1}, {&afe_xrd9824_part, "avdd", "AVDD", 5.5, 1},
        {&afe_xrd9824_part, "dvdd", "DVDD", 3, -1},   {&afe_xrd9824_part, "dvdd", "DVDD", 5, 1},
        {&afe_xrd98l23_part, "avdd", "AVDD", 3.6, 1}, {&afe_xrd98l23_part, "dvdd", "DVDD", 3.3, 1},
    };
    check_param_limits(limits, COUNT(limits));
}

TEST(input_limits)
{
    static const struct {
        unsigned mode;
        const char *rule;
        float input_v, dc_v, vrt_v; /* 1 mV inside the limit */
        float input_step_v, dc_step_v, vrt_step_v;
    } cases[] = {
        {0x00, "VIN", -0.099F, 0, 3, -0.002F, 0, 0},  {0x00, "VIN", 3.599F, 0, 3, 0.002F, 0, 0},
        {0x10, "VIN", 4.345F, 1, 3, 0.002F, 0, 0},    {0x10, "VDCEXT", 1, 0.301F, 3, 0, -0.002F, 0},
        {0x30, "VDCEXT", 3, 2.499F, 2, 0, 0.002F, 0}, {0x10, "VDCEXT", 2, 1.653F, 3, 0, 0.002F, 0},
        {0x20, "DVREF", 0, 0, 0.801F, 0, 0, -0.002F},
    };

    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        const float beyond = (float)(i % 2);
        open_in_mode(
            &dut, &afe_xrd9824_part,
            IDEAL_WITH({"vrt", (double)(cases[i / 2].vrt_v + beyond * cases[i / 2].vrt_step_v)}),
            cases[i / 2].mode);
        dut.volts[AFE_DC_INPUT] = cases[i / 2].dc_v + beyond * cases[i / 2].dc_step_v;
        convert(cases[i / 2].input_v + beyond * cases[i / 2].input_step_v);
        if (i % 2)
            assert_only_finding(&dut.model->findings, cases[i / 2].rule);
        else
            assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

enum { DUAL = 0x101 };

static void open_for_timing(tester *to, const afe_part *part, unsigned mode)
{
    open_in_mode(to, part, mode == DUAL ? IDEAL_WITH({"dual_channel", 1}) : IDEAL, mode & 0xFF);
}

#define PORT "SYNCH+ 100 LD+ SCLK- SDATA- 100 "
#define TICK " 50 SCLK+ 50 SCLK-"
#define SYNCH_SETUP "SYNCH+ 100 SYNCH- X ADCCLK-"
#define COMMON_CASES                                                                               \
    {"tsypw", 30, ERROR, 0, "SYNCH+ X SYNCH-"},                                                    \
        {"trars", 0, ERROR, 2, "ADCCLK- 100 ADCCLK+ X SYNCH+ 50 SYNCH-"},                          \
        {"tclpw", 30, ERROR, 0, "CLAMP+ X CLAMP-"},                                                \
        {"tsclkw", 40, ERROR, 0, PORT "LD- 50 SCLK+ X SCLK-"},                                     \
        {"tsclkw", 40, ERROR, 0, PORT "LD-" TICK " X SCLK+"},                                      \
        {"tdz", 20, ERROR, 0, PORT "LD- X SCLK+"},                                                 \
        {"tds", 20, ERROR, 0, PORT "LD- 50 SDATA+ X SCLK+"},                                       \
    {                                                                                              \
        "tdl", 50, ERROR, 0,                                                                       \
            PORT "LD-" TICK TICK TICK TICK TICK TICK TICK TICK TICK TICK " 50 SCLK+ X LD+"         \
    }

TEST(timing)
{
    static const timing_case xrd9824[] = {
        {"tcklw", 50, ERROR, 0, "ADCCLK- X ADCCLK+"},
        {"tckhw", 70, ERROR, 0, "ADCCLK- 100 ADCCLK+ X ADCCLK-"},
        {"tckpd", 120, ERROR, 0, "ADCCLK- 40 ADCCLK+ -40 X ADCCLK-"},
        {"tasa", 15, ERROR, 2, SYNCH_SETUP},
        COMMON_CASES,
    };
    static const timing_case xrd98l23[] = {
        {"tckpd", 100, ERROR, 0, "ADCCLK- 50 ADCCLK+ -50 X ADCCLK-"},
        {"tsa", 20, ERROR, 2, SYNCH_SETUP},
        {"tsa2", 20, ERROR, DUAL, SYNCH_SETUP},
        COMMON_CASES,
    };
    check_timing_cases(&afe_xrd9824_part, xrd9824, COUNT(xrd9824), open_for_timing);
    check_timing_cases(&afe_xrd98l23_part, xrd98l23, COUNT(xrd98l23), open_for_timing);
}

TEST(a_register_write_need_not_keep_to_adcclk)
{
    open_9824(2);
    tester_play(&dut, "ADCCLK- 30 SYNCH+ 30 ADCCLK+ LD+ SCLK- SDATA-");
    tester_shift(&dut, "LD", "SCLK", "SDATA", 0, 11);
    tester_play(&dut, "LD? SCLK? SDATA? SYNCH- 1 ADCCLK-");
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

RUN_TESTS(cmocka_unit_test(eight_bits_follow_the_fall_and_six_the_rise_eight_clocks_later),
          cmocka_unit_test(the_xrd98l23_needs_its_bit_and_is_valid_after_the_fall_only),
          cmocka_unit_test(configuration_10_samples_three_inputs_together),
          cmocka_unit_test(configuration_01_cycles_the_gains_on_red_or_takes_two_inputs),
          cmocka_unit_test(configuration_11_moves_on_with_every_synch_pulse),
          cmocka_unit_test(references_and_offset_ranges),
          cmocka_unit_test(the_clamp_sets_black_with_its_rc_time),
          cmocka_unit_test(frames_short_long_and_cut), cmocka_unit_test(a_floating_bus_is_no_frame),
          cmocka_unit_test(the_offset_ends_and_vrt_are_drawn_across_their_limits),
          cmocka_unit_test(parameters_pin_a_part_at_a_corner),
          cmocka_unit_test(reset_power_down_and_output_disable), cmocka_unit_test(test_routings),
          cmocka_unit_test(supply_limits), cmocka_unit_test(input_limits), cmocka_unit_test(timing),
          cmocka_unit_test(a_register_write_need_not_keep_to_adcclk))
