/* The timing diagrams of the AD9826 datasheet, rev. B, edge by edge. */
#include "support/adi_tester.h"

#include <stdio.h>

/*
 * Each byte names its sample, so that a sequence reads like the figure's bottom row: the first
 * digit is the pixel, with n as 5; the second is the channel: 1 red, 2 green, 3 blue for a high
 * byte, and A, B, C for a low one. So 0x32 0x3B is G(n-2).
 */
enum { PIXEL_N = 5 };

typedef struct figure {
    unsigned config;
    unsigned mux;
    /* A pixel period in halves of ADCCLK, up to the rise at which CDSCLK2 has sampled. */
    const char *halves[6];
    unsigned first_half; /* of pixel n's period, where the figure's bottom row starts */
    int bytes[16];
} figure;

static void set_inputs(tester *dut, bool cds, unsigned pixel, bool video)
{
    for (unsigned input = 0; input < 3; input++) {
        const unsigned code = (pixel << 4 | (1 + input)) << 8 | pixel << 4 | (0xA + input);
        const float signal_v = video ? (float)code * 4 / 65536 : 0;
        dut->volts[input] = cds ? 4 - signal_v : signal_v;
    }
}

static void check_figure(const figure *f)
{
    const bool cds = (f->config & 0x10) != 0;
    size_t halves = 0;
    size_t checked = 0;
    tester dut;

    while (halves < COUNT(f->halves) && f->halves[halves])
        halves++;
    adi_open(&dut, &afe_ad9826_part, (afe_model_setup){.ideal = true}, f->config, f->mux);
    for (size_t half = 0; f->bytes[checked] != 0; half++) {
        const char *script = f->halves[half % halves];
        const char *video = strchr(script, '|');
        char before[80];

        /* The sensor steps to its video level at the bar, and back at the period's start. */
        snprintf(before, sizeof before, "%.*s", (int)strcspn(script, "|"), script);
        if (strstr(script, "CDSCLK1+") || (!cds && half % halves == halves - 1))
            set_inputs(&dut, cds, 0, false);
        tester_play(&dut, before);
        if (video) {
            set_inputs(&dut, cds, (unsigned)(half / halves), true);
            tester_play(&dut, video + 1);
        }
        if (half >= PIXEL_N * halves + f->first_half - halves)
            assert_int_equal(tester_read(&dut, "D0", 8), f->bytes[checked++]);
    }
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

#define HIGH "ADCCLK+ 50"
#define LOW "ADCCLK- 50"
#define ROW_OF_FIGURES_1_AND_5                                                                     \
    {                                                                                              \
        0x3A, 0x32, 0x3B, 0x33, 0x3C, 0x41, 0x4A, 0x42, 0x4B, 0x43, 0x4C, 0x51, 0x5A, 0x52, 0x5B   \
    }
#define ROW_OF_FIGURES_3_AND_4                                                                     \
    {                                                                                              \
        0x31, 0x3A, 0x32, 0x3B, 0x41, 0x4A, 0x42, 0x4B, 0x51, 0x5A                                 \
    }
#define ROW_OF_FIGURES_2_AND_6                                                                     \
    {                                                                                              \
        0x11, 0x1A, 0x21, 0x2A, 0x31, 0x3A                                                         \
    }

TEST(figure_1_three_channel_cds)
{
    check_figure(&(figure){0x0F8,
                           0x0C0,
                           {"CDSCLK2- ADCCLK+ 50", LOW, "ADCCLK+ 25 CDSCLK1+ 25",
                            "CDSCLK1- ADCCLK- 50", HIGH, "ADCCLK- | 25 CDSCLK2+ 25"},
                           7,
                           ROW_OF_FIGURES_1_AND_5});
}

TEST(figure_2_one_channel_cds)
{
    check_figure(
        &(figure){0x0D8,
                  0x0C0,
                  {"ADCCLK+ 12 CDSCLK2- 38", "ADCCLK- CDSCLK1+ 12 CDSCLK1- 8 | 18 CDSCLK2+ 12"},
                  2,
                  ROW_OF_FIGURES_2_AND_6});
}

TEST(figure_3_two_channel_cds)
{
    check_figure(&(figure){0x0D8,
                           0x0E0,
                           {"ADCCLK+ 18 CDSCLK2- 32", LOW, "ADCCLK+ 15 CDSCLK1+ 20 CDSCLK1- 15",
                            "ADCCLK- | 32 CDSCLK2+ 18"},
                           6,
                           ROW_OF_FIGURES_3_AND_4});
}

TEST(figure_4_two_channel_sha)
{
    check_figure(&(figure){0x0C8,
                           0x0E0,
                           {"ADCCLK+ 18 CDSCLK2- 32", LOW, HIGH, "ADCCLK- | 32 CDSCLK2+ 18"},
                           6,
                           ROW_OF_FIGURES_3_AND_4});
}

TEST(figure_5_three_channel_sha)
{
    check_figure(
        &(figure){0x0E8,
                  0x0C0,
                  {"CDSCLK2- ADCCLK+ 50", LOW, HIGH, LOW, HIGH, "ADCCLK- | 25 CDSCLK2+ 25"},
                  7,
                  ROW_OF_FIGURES_1_AND_5});
}

TEST(figure_6_one_channel_sha)
{
    check_figure(&(figure){0x0C8,
                           0x0C0,
                           {"ADCCLK+ 12 CDSCLK2- 38", "ADCCLK- | 38 CDSCLK2+ 12"},
                           2,
                           ROW_OF_FIGURES_2_AND_6});
}

TEST(table_3_blue_first)
{
    check_figure(
        &(figure){0x0E8,
                  0x040,
                  {"CDSCLK2- ADCCLK+ 50", LOW, HIGH, LOW, HIGH, "ADCCLK- | 25 CDSCLK2+ 25"},
                  12,
                  {0x43, 0x4C, 0x42, 0x4B, 0x41, 0x4A, 0x53, 0x5C}});
    check_figure(&(figure){0x0C8,
                           0x050,
                           {"ADCCLK+ 18 CDSCLK2- 32", LOW, HIGH, "ADCCLK- | 32 CDSCLK2+ 18"},
                           6,
                           {0x33, 0x3C, 0x31, 0x3A, 0x43, 0x4C}});
}

TEST(figure_8_one_byte)
{
    check_figure(&(figure){0x0C9,
                           0x0A0,
                           {"ADCCLK+ 12 CDSCLK2- 38", "ADCCLK- | 38 CDSCLK2+ 12"},
                           2,
                           {0x12, 0x12, 0x22, 0x22, 0x32, 0x32}});
}

TEST(figure_7_output_delays)
{
    tester dut;
    adi_open(&dut, &afe_ad9826_part, (afe_model_setup){.ideal = true}, 0x0C8, 0x0C0);
    tester_play(&dut, "OEB-");
    adi_convert(&dut, (float)0x1234 * 4 / 65536);

    tester_play(&dut, "50 ADCCLK+ 5.999");
    assert_int_equal(tester_read(&dut, "D0", 8), 0x34);
    assert_int_equal(afe_model_next_event_ps(dut.model), dut.now_ps + 1);
    tester_play(&dut, "0.001");
    assert_int_equal(tester_read(&dut, "D0", 8), 0x12);
    tester_play(&dut, "OEB+ 9.999");
    assert_int_equal(tester_read(&dut, "D0", 8), 0x12);
    tester_play(&dut, "0.001");
    assert_int_equal(tester_read(&dut, "D0", 8), TESTER_Z);
    tester_play(&dut, "50 ADCCLK- 20 OEB- 9.999");
    assert_int_equal(tester_read(&dut, "D0", 8), TESTER_Z);
    tester_play(&dut, "0.001");
    assert_int_equal(tester_read(&dut, "D0", 8), 0x34);
    assert_int_equal(afe_model_next_event_ps(dut.model), INT64_MAX);
    tester_close(&dut);
}

TEST(figures_9_and_10_write_and_read)
{
    static const int bits[] = {1, 0, 1, 1, 0, 0, 1, 0, 1};
    const char *const tick = "50 SCLK+ 50 SCLK-";
    tester dut;

    tester_open(&dut, &afe_ad9826_part, (afe_model_setup){.ideal = true}, ADI_AT_REST);
    tester_shift(&dut, "SLOAD", "SCLK", "SDATA", 0x6F65, 16); /* the ignored bits are high */
    tester_play(&dut, "SLOAD- SDATA+ 50 SCLK+ 50 SCLK- 50 SCLK+ 50 SCLK- 50 SCLK+ 50 SCLK- SDATA-");
    tester_play(&dut, tick);
    tester_play(&dut, "SDATA?");
    for (int i = 0; i < 3; i++)
        tester_play(&dut, tick);

    tester_play(&dut, "9.999");
    assert_int_equal(tester_read(&dut, "SDATA", 1), TESTER_Z);
    for (size_t i = 0; i < COUNT(bits); i++) {
        tester_play(&dut, i == 0 ? "0.001" : "10");
        assert_int_equal(tester_read(&dut, "SDATA", 1), bits[i]);
        tester_play(&dut, tick);
    }
    tester_play(&dut, "SLOAD+");
    assert_int_equal(tester_read(&dut, "SDATA", 1), TESTER_Z);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

RUN_TESTS(cmocka_unit_test(figure_1_three_channel_cds), cmocka_unit_test(figure_2_one_channel_cds),
          cmocka_unit_test(figure_3_two_channel_cds), cmocka_unit_test(figure_4_two_channel_sha),
          cmocka_unit_test(figure_5_three_channel_sha), cmocka_unit_test(figure_6_one_channel_sha),
          cmocka_unit_test(table_3_blue_first), cmocka_unit_test(figure_8_one_byte),
          cmocka_unit_test(figure_7_output_delays),
          cmocka_unit_test(figures_9_and_10_write_and_read))
