/* The HT82V24's WM mode, against the figures of the Wolfson WM8199, rev. 4.5. */
#include "support/adi_tester.h"
#include "support/replay.h"

enum { CLOCK_NS = 100, APERTURE_NS = 5, POSNEG = 8, DEL = 0x100, MAX_CLOCKS = 40 };
enum { COLOUR = 0x21, MONO = 0x01, NIBBLES = 0x00, CDS = 0x18, GREEN = 0x0A0, RGB = 0x0C0 };

#define X TESTER_X

static tester dut;
static int after_rise[MAX_CLOCKS], after_fall[MAX_CLOCKS]; /* the bus, for each clock */
static int64_t start_ps;
static double sampled_ns[2]; /* the last two instants at which red was asked for */

/* The gain is 6, and the range 3 V. Red is 0x1234, green 0x5678 and blue 0x9ABC. */
static float inputs(void *context, unsigned input, int64_t time_ps)
{
    static const float codes[] = {0x1234, 0x5678, 0x9ABC, 0};

    (void)context;
    if (input == 0) {
        sampled_ns[0] = sampled_ns[1];
        sampled_ns[1] = (double)(time_ps - start_ps) / 1000 - APERTURE_NS;
    }
    return codes[input] / 65536 / 2;
}

static void open_wm(unsigned config, unsigned mux)
{
    adi_open(&dut, &afe_ht82v24_part, (afe_model_setup){.ideal = true, .analog = inputs},
             0x102 | config, mux);
    for (unsigned address = 2; address <= 4; address++)
        adi_write(&dut, address, 63);
    start_ps = dut.now_ps;
}

/* Clock k rises at k * 100 + 30 ns. VSMP is high across each pixel's first; 0 clocks omit it. */
static void run(unsigned clocks, unsigned per_pixel, unsigned bits)
{
    for (unsigned clock = 0; clock < clocks; clock++) {
        tester_play(&dut, per_pixel > 0 && clock % per_pixel == 0 ? "VSMP+" : "VSMP-");
        tester_play(&dut, "30 ADCCLK+ 50");
        after_rise[clock % MAX_CLOCKS] = tester_read(&dut, bits == 4 ? "D4" : "D0", bits);
        tester_play(&dut, "ADCCLK- 20");
        after_fall[clock % MAX_CLOCKS] = tester_read(&dut, bits == 4 ? "D4" : "D0", bits);
    }
}

TEST(bytes_leave_on_falling_clocks_as_figures_23_to_28_show)
{
    static const struct {
        unsigned config, mux;
        size_t per_pixel;
        double latency_clocks;
        int bytes[9];
    } figures[] = {
        {COLOUR, RGB, 6, 16.5, {0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, 0x12, 0x34, 0x56}},
        {COLOUR, RGB | DEL, 6, 20.5, {0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, 0x12, 0x34, 0x56}},
        {MONO, GREEN, 6, 16.5, {0x56, 0x78, X, X, X, X, 0x56, 0x78, X}},
        {MONO, GREEN, 3, 23.5, {0x56, 0x56, 0x78, 0x56, 0x56, 0x78, 0x56, 0x56, 0x78}},
        {MONO, GREEN | DEL, 3, 29.5, {0x56, 0x56, 0x78, 0x56, 0x56, 0x78, 0x56, 0x56, 0x78}},
        {MONO, GREEN, 2, 16.5, {0x56, 0x78, 0x56, 0x78, 0x56, 0x78, 0x56, 0x78, 0x56}},
        {COLOUR, RGB, 8, 16.5, {0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, X, X, 0x12}},
        {MONO, GREEN, 8, 16.5, {0x56, 0x78, X, X, X, X, X, X, 0x56}},
        /* VDEL delays the internal VSMP pulse, and with it everything. */
        {COLOUR, RGB | 3, 6, 19.5, {0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, 0x12, 0x34, 0x56}},
    };

    for (size_t i = 0; i < COUNT(figures); i++) {
        const size_t first = (size_t)figures[i].latency_clocks;

        open_wm(figures[i].config, figures[i].mux | POSNEG);
        run(MAX_CLOCKS, (unsigned)figures[i].per_pixel, 8);
        assert_int_equal(after_rise[first], X);
        assert_memory_equal(after_fall + first, figures[i].bytes, sizeof figures[i].bytes);
        assert_memory_equal(after_rise + first + 1, figures[i].bytes, sizeof figures[i].bytes);
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

TEST(nibbles_follow_both_edges_as_figures_17_and_18_show)
{
    open_wm(NIBBLES, GREEN | POSNEG);
    run(20, 2, 4);
    assert_memory_equal(after_fall + 15, ((int[]){X, 5, 7, 5}), 4 * sizeof(int));
    assert_memory_equal(after_rise + 16, ((int[]){X, 6, 8, 6}), 4 * sizeof(int));
    assert_int_equal(tester_read(&dut, "D0", 4), X);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);

    open_wm(NIBBLES, GREEN | POSNEG);
    run(28, 3, 4);
    assert_memory_equal(after_fall + 22, ((int[]){X, 5, 5, 7, 5}), 5 * sizeof(int));
    assert_memory_equal(after_rise + 23, ((int[]){X, 6, 6, 8, 6}), 5 * sizeof(int));
    tester_close(&dut);
}

/* Figure 21. Clock 0 sees VSMP rise, and clock 1 sees it fall. */
TEST(video_is_sampled_1_plus_vdel_clocks_after_vsmp_is_seen)
{
    for (unsigned vdel = 0; vdel < 8; vdel++) {
        for (unsigned posneg = 0; posneg <= POSNEG; posneg += POSNEG) {
            open_wm(COLOUR, RGB | posneg | vdel);
            run(11, 100, 8);
            assert_near(sampled_ns[1], 30 + CLOCK_NS * ((posneg ? 0U : 1U) + 1 + vdel), 0);
            tester_close(&dut);
        }
    }
}

/* Figure 13. */
TEST(the_reference_is_sampled_2_to_5_clocks_after_the_video)
{
    static const double after_ns[] = {200, 300, 400, 500};

    for (unsigned cdsref = 0; cdsref < 4; cdsref++) {
        open_wm(COLOUR | CDS | cdsref << 6, RGB | POSNEG);
        run(8, 100, 8);
        assert_near(sampled_ns[1] - sampled_ns[0], after_ns[cdsref], 0);
        tester_close(&dut);
    }
}

/* Table 5. */
TEST(the_clock_ratios_are_those_of_the_table_of_modes)
{
    static const struct {
        unsigned config;
        const char *legal; /* for 2 to 10 clocks */
    } modes[] = {{COLOUR, "....6.8.A"},
                 {MONO, "23..6.8.A"},
                 {MONO | CDS, ".3..6.8.A"},
                 {MONO | CDS | 1 << 6, "....6.8.A"}};

    for (size_t i = 0; i < COUNT(modes); i++) {
        for (unsigned clocks = 2; clocks <= 10; clocks++) {
            open_wm(modes[i].config, GREEN | POSNEG);
            run(4 * clocks, clocks, 8);

            const afe_findings *findings = &dut.model->findings;
            if (modes[i].legal[clocks - 2] == '.')
                assert_near(assert_only_finding(findings, "clocks-per-pixel")->measured, clocks, 0);
            else
                assert_no_findings(findings);
            tester_close(&dut);
        }
    }
    /* A capture of WM mode has no CDSCLK2, and must be judged all the same. */
    assert_null(strstr(afe_find_rule_pins(&afe_ht82v24_part, "clocks-per-pixel")->pins, "CDSCLK2"));
}

TEST(undefined_formats_are_findings)
{
    open_wm(0x20, RGB | POSNEG); /* three channels, nibbles */
    run(24, 6, 8);
    assert_int_equal(after_fall[20], X);
    assert_only_finding(&dut.model->findings, "wm-format");
    tester_close(&dut);

    open_wm(MONO, 0x0E0 | POSNEG); /* two channels */
    run(2, 2, 8);
    assert_only_finding(&dut.model->findings, "wm-format");
    tester_close(&dut);
}

TEST(a_vsmp_that_never_comes_is_a_finding)
{
    recording r;

    open_wm(COLOUR, RGB | POSNEG);
    for (int clock = 0; clock < 100; clock++) /* no rising clock sees these pulses */
        tester_play(&dut, "ADCCLK+ 20 VSMP+ 30 ADCCLK- 30 VSMP- 20");
    assert_int_equal(tester_read(&dut, "D0", 8), X);
    assert_only_finding(&dut.model->findings, "vsmp-missing");
    tester_close(&dut);

    recording_start(&r);
    open_wm(COLOUR, RGB | POSNEG);
    run(20, 0, 8);
    assert_only_finding(recording_check(&r, dut.model), "vsmp-missing");
    tester_close(&dut);

    /* A capture may start long before a line, and end long after it. */
    recording_start(&r);
    open_wm(COLOUR, RGB | POSNEG);
    run(200, 0, 8);
    run(200, 1000, 8);
    assert_null(find_rule(recording_check(&r, dut.model), "vsmp-missing"));
    tester_close(&dut);
}

TEST(the_mode_may_change_while_the_clocks_run)
{
    open_wm(MONO, GREEN | POSNEG | DEL | 7);
    run(12, 6, 8);
    adi_write(&dut, 0, 0x008);
    adi_clock_pixel(&dut);
    assert_no_findings(&dut.model->findings);
    adi_write(&dut, 1, GREEN);
    adi_clock_pixel(&dut);
    adi_write(&dut, 1, GREEN | POSNEG); /* back again, the MUX register first */
    run(4, 0, 8);
    adi_write(&dut, 0, 0x100 | MONO);
    run(12, 6, 8);
    afe_ht82v24_part.frontend->audit(dut.model);
    assert_no_findings(&dut.model->findings);

    adi_write(&dut, 0, 0x008);
    afe_ht82v24_part.frontend->audit(dut.model);
    assert_only_finding(&dut.model->findings, "wm-bits-left");
    adi_write(&dut, 1, GREEN | POSNEG);
    adi_clock_pixel(&dut);
    assert_non_null(find_rule(&dut.model->findings, "must-be-0"));
    tester_close(&dut);
}

RUN_TESTS(cmocka_unit_test(bytes_leave_on_falling_clocks_as_figures_23_to_28_show),
          cmocka_unit_test(nibbles_follow_both_edges_as_figures_17_and_18_show),
          cmocka_unit_test(video_is_sampled_1_plus_vdel_clocks_after_vsmp_is_seen),
          cmocka_unit_test(the_reference_is_sampled_2_to_5_clocks_after_the_video),
          cmocka_unit_test(the_clock_ratios_are_those_of_the_table_of_modes),
          cmocka_unit_test(undefined_formats_are_findings),
          cmocka_unit_test(a_vsmp_that_never_comes_is_a_finding),
          cmocka_unit_test(the_mode_may_change_while_the_clocks_run))
