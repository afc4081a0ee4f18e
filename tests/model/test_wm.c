/* The HT82V24's WM mode, as docs/chips/ht82v24.md lays it down. */
#include "support/adi_tester.h"

enum { CLOCK_NS = 100, APERTURE_NS = 5, POSNEG = 8, DEL = 0x100 };

static tester dut;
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

/*
 * Clock k rises at k * 100 + 50 ns. VSMP is high from 50 ns before a pixel's first to 50 ns after.
 */
static void run(unsigned clocks, unsigned per_pixel, unsigned bits, int *words)
{
    for (unsigned clock = 0; clock < clocks; clock++) {
        tester_play(&dut, clock % per_pixel == 0 ? "VSMP+ 50 ADCCLK+ 50" : "50 ADCCLK+ 50");
        if (words)
            *words++ = tester_read(&dut, bits == 4 ? "D4" : "D0", bits);
        tester_play(&dut, "ADCCLK- VSMP- 0");
        if (words && bits == 4) {
            tester_play(&dut, "20");
            *words++ = tester_read(&dut, "D4", 4);
        }
    }
}

TEST(three_channels_take_six_clocks_and_come_out_three_conversions_later)
{
    static const int expected[] = {TESTER_X, TESTER_X, TESTER_X, TESTER_X, TESTER_X, TESTER_X,
                                   0x12,     0x34,     0x56,     0x78,     0x9A,     0xBC};
    int words[16];

    open_wm(0x21, 0x0C0 | POSNEG);
    run(12, 6, 8, words);
    assert_memory_equal(words, expected, sizeof expected);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);

    open_wm(0x21, 0x0C0 | POSNEG | DEL);
    run(16, 6, 8, words);
    assert_memory_equal(words + 4, expected, sizeof expected);
    tester_close(&dut);
}

TEST(nibbles_follow_both_edges_on_d7_to_d4)
{
    static const int expected[] = {TESTER_X, 5, 6, 7, 8};
    int words[16];

    open_wm(0x00, 0x0A0 | POSNEG);
    run(8, 2, 4, words);
    assert_memory_equal(words + 11, expected, sizeof expected);
    assert_int_equal(tester_read(&dut, "D0", 4), TESTER_X);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(posneg_and_vdel_move_the_video_sample)
{
    for (unsigned vdel = 0; vdel < 8; vdel++) {
        for (unsigned posneg = 0; posneg <= POSNEG; posneg += POSNEG) {
            open_wm(0x21, 0x0C0 | posneg | vdel);
            run(10, 100, 8, NULL);
            assert_near(sampled_ns[1], 50 + CLOCK_NS * (vdel + (posneg ? 0 : 1)), 0);
            tester_close(&dut);
        }
    }
}

TEST(cdsref_moves_the_reference_sample)
{
    for (unsigned cdsref = 0; cdsref < 4; cdsref++) {
        open_wm(0x39 | cdsref << 6, 0x0C0 | POSNEG);
        run(8, 100, 8, NULL);
        assert_near(sampled_ns[1] - sampled_ns[0], CLOCK_NS * (2.5 + cdsref), 0);
        tester_close(&dut);
    }
}

TEST(undefined_formats_and_wrong_clocks_are_findings)
{
    int words[12];

    open_wm(0x20, 0x0C0 | POSNEG); /* three channels, nibbles */
    run(12, 2, 8, words);
    assert_int_equal(words[11], TESTER_X);
    assert_only_finding(&dut.model->findings, "wm-format");
    tester_close(&dut);

    open_wm(0x01, 0x0C0); /* no VSMP */
    for (int clock = 0; clock < 20; clock++)
        tester_play(&dut, "ADCCLK+ 50 ADCCLK- 50");
    assert_int_equal(tester_read(&dut, "D0", 8), TESTER_X);
    tester_close(&dut);

    open_wm(0x01, 0x0E0 | POSNEG); /* two channels */
    run(2, 2, 8, NULL);
    assert_only_finding(&dut.model->findings, "wm-format");
    tester_close(&dut);

    open_wm(0x21, 0x0C0 | POSNEG);
    run(12, 3, 8, NULL);
    assert_near(assert_only_finding(&dut.model->findings, "clocks-per-pixel")->limit, 6, 0);
    tester_close(&dut);
}

RUN_TESTS(cmocka_unit_test(three_channels_take_six_clocks_and_come_out_three_conversions_later),
          cmocka_unit_test(nibbles_follow_both_edges_on_d7_to_d4),
          cmocka_unit_test(posneg_and_vdel_move_the_video_sample),
          cmocka_unit_test(cdsref_moves_the_reference_sample),
          cmocka_unit_test(undefined_formats_and_wrong_clocks_are_findings))
