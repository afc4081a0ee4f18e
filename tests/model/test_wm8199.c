/* The WM8199's model, driven as the figures of its datasheet draw it. */
#include "support/timing_cases.h"

#define AT_REST "MCLK- VSMP- RLC- OEB- SEN- SCK- SDI-"
#define X TESTER_X

/* Equations 4, 5 and 7 for 0.6, 1 and 2 V, at a gain of 1 and the power-on offset. */
static const float signals_v[] = {0.6F, 1, 2};
enum { RED = 0x3349, GREEN = 0x556B, BLUE = 0xAAC0, BLACK = 0x0016 };

static void shift(tester *dut, unsigned bits, unsigned count)
{
    while (count-- > 0)
        tester_play(dut, (bits >> count & 1) ? "SDI+ 50 SCK+ 50 SCK-" : "SDI- 50 SCK+ 50 SCK-");
}

/* Figure 19. */
static void put(tester *dut, unsigned address, unsigned word)
{
    shift(dut, address << 8 | word, 14);
    tester_play(dut, "50 SEN+ 50 SEN- 30");
}

/* Figure 20. */
static int get(tester *dut, unsigned address)
{
    int word = 0;

    put(dut, address | 0x10, 0xA5);
    for (int bit = 0; bit < 8; bit++) {
        const int level = tester_read(dut, "SDO", 1);
        word = level < 0 || word < 0 ? X : word << 1 | level;
        tester_play(dut, "SCK+ 50 SCK- 30");
    }
    return word;
}

/* At a gain of 1, with 0.26 V on VRLC unless `setup3` says otherwise. */
static void open_chip(tester *dut, unsigned setup1, unsigned setup2, unsigned setup3)
{
    tester_open(dut, &afe_wm8199_part, IDEAL, AT_REST);
    put(dut, 0x01, setup1);
    put(dut, 0x02, setup2);
    put(dut, 0x03, setup3);
    put(dut, 0x2B, 0x4B);
}

/*
 * One period of MCLK, from its rising edge. VSMP takes its next level a quarter of a period later,
 * as the figures have it. `words` gets the bus at the end of the high half and of the low half.
 */
static void tick(tester *dut, bool vsmp, unsigned bus_bits, int words[2])
{
    const char *lowest = bus_bits == 4 ? "OP4" : "OP0";

    tester_play(dut, vsmp ? "MCLK+ 25 VSMP+ 25" : "MCLK+ 25 VSMP- 25");
    words[0] = tester_read(dut, lowest, bus_bits);
    tester_play(dut, "MCLK- 50");
    words[1] = tester_read(dut, lowest, bus_bits);
}

enum { CLOCKS = 48 };

/*
 * Clock 0 is the one from which the figures count their 16.5 periods. The inputs carry a signal at
 * clock 1 alone. bus[n] is what the edge at n / 2 periods put out.
 */
static void run_figure(tester *dut, int ratio, unsigned bus_bits, int *bus)
{
    for (int clock = -2 * ratio - 1; clock < CLOCKS; clock++) {
        int ignored[2];

        for (int input = 0; input < 3; input++)
            dut->volts[input] = 0.26F + (clock == 1 ? signals_v[input] : 0);
        tick(dut, (clock + 1) % ratio == 0, bus_bits,
             clock < 0 ? ignored : &bus[(size_t)clock * 2]);
    }
}

TEST(each_mode_puts_its_bytes_where_figures_23_to_28_do)
{
    static const struct {
        unsigned setup1, setup3;
        int ratio, first_clock, clocks_per_del;
        int bytes[9]; /* one for each clock: the shaded pixel, and the start of the next */
    } figures[] = {
        {0x33, 0x10, 6, 16, 2, {0x33, 0x49, 0x55, 0x6B, 0xAA, 0xC0, 0x00, 0x16, 0x00}},
        {0x31, 0x10, 6, 16, 2, {0x33, 0x49, 0x55, 0x6B, 0xAA, 0xC0, 0x00, 0x16, 0x00}},
        {0x37, 0x50, 6, 16, 2, {0x55, 0x6B, X, X, X, X, 0x00, 0x16, X}},
        {0x37, 0x80, 3, 23, 3, {0xAA, 0xAA, 0xC0, 0x00, 0x00, 0x16, 0x00, 0x00, 0x16}},
        {0x35, 0x10, 3, 23, 3, {0x33, 0x33, 0x49, 0x00, 0x00, 0x16, 0x00, 0x00, 0x16}},
        {0x75, 0x10, 2, 16, 2, {0x33, 0x49, 0x00, 0x16, 0x00, 0x16, 0x00, 0x16, 0x00}},
        {0x33, 0x10, 8, 16, 2, {0x33, 0x49, 0x55, 0x6B, 0xAA, 0xC0, X, X, 0x00}},
        {0x37, 0x10, 8, 16, 2, {0x33, 0x49, X, X, X, X, X, X, 0x00}},
    };

    for (size_t i = 0; i < 4 * COUNT(figures); i++) {
        const unsigned del = i % 4;
        const size_t row = i / 4;
        const int first = figures[row].first_clock + (int)del * figures[row].clocks_per_del;
        int bus[2 * CLOCKS];
        tester dut;

        open_chip(&dut, figures[row].setup1, 0x20 | del << 6, figures[row].setup3);
        run_figure(&dut, figures[row].ratio, 8, bus);
        for (int half = 0; half < 18; half++)
            require(bus[2 * first + 1 + half] == figures[row].bytes[half / 2],
                    "row %zu, DEL %u, half period %d", row, del, half);
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

TEST(nibbles_follow_figures_17_and_18)
{
    int bus[2 * CLOCKS];
    tester dut;

    open_chip(&dut, 0x33, 0x23, 0x10);
    run_figure(&dut, 6, 4, bus);
    assert_memory_equal(&bus[33], ((int[]){3, 3, 4, 9, 5, 5, 6, 11, 10, 10, 12, 0}),
                        12 * sizeof(int));
    tester_close(&dut);

    open_chip(&dut, 0x37, 0x23, 0x40);
    run_figure(&dut, 3, 4, bus);
    assert_memory_equal(&bus[47], ((int[]){5, 5, 5, 5, 6, 11, 0, 0, 0, 0, 1, 6}), 12 * sizeof(int));
    tester_close(&dut);
}

/* A bit for each of 16 clocks at which the chip samples. VSMP is high at those in `vsmp`. */
static unsigned sampling_clocks(unsigned setup1, unsigned setup3, unsigned setup5, unsigned vsmp)
{
    unsigned sampled = 0;
    int words[2];
    tester dut;

    open_chip(&dut, setup1, 0x20, setup3);
    put(&dut, 0x08, setup5);
    for (unsigned clock = 0; clock < 16; clock++) {
        const int64_t rise_ps = dut.now_ps;
        tick(&dut, vsmp >> (clock + 1) & 1, 8, words);
        sampled |= (unsigned)(dut.last_sample_ps == rise_ps) << clock;
    }
    tester_close(&dut);
    return sampled;
}

TEST(samples_are_taken_where_figures_13_and_21_mark_them)
{
    for (unsigned cdsref = 0; cdsref < 4; cdsref++)
        assert_int_equal(sampling_clocks(0x03, cdsref << 4, 0, 0x0002), 0x0004 | 0x0010U << cdsref);
    for (unsigned vdel = 0; vdel < 8; vdel++) {
        assert_int_equal(sampling_clocks(0x01, 0, 0x11 | vdel << 1, 0x003E), 0x0004U << vdel);
        assert_int_equal(sampling_clocks(0x01, 0, 0x01 | vdel << 1, 0x003E), 0x0080U << vdel);
    }
    /* Without VSMPDET, the delay and the edge have no effect. */
    assert_int_equal(sampling_clocks(0x01, 0, 0x1E, 0x0002), 0x0004);
}

/* The first code of a pixel of six clocks, with the inputs as they are. */
static int convert(tester *dut)
{
    int words[2];
    int high = 0;

    for (int clock = -1; clock <= 17; clock++) {
        tick(dut, (clock + 1) % 6 == 0 && clock < 17, 8, words);
        high = clock == 16 ? words[1] : high;
    }
    const int code = high < 0 ? high : high << 8 | words[1];
    for (int clock = 18; clock < 35; clock++)
        tick(dut, false, 8, words);
    put(dut, 0x08, 0); /* a write ends the line */
    return code;
}

TEST(codes_follow_equations_2_to_10)
{
    static const struct {
        unsigned setup1, setup2, setup3, offset, gain;
        float input_v;
        int code;
    } cases[] = {
        {0x05, 0x20, 0x0F, 0x80, 0x4B, 3.31F, 43711}, {0x15, 0x20, 0x0F, 0x80, 0x4B, 2.31F, 21867},
        {0x25, 0x20, 0x0F, 0x00, 0x00, 1.81F, 45305}, {0x25, 0x24, 0x0F, 0x00, 0x00, 1.81F, 20230},
        {0x35, 0x00, 0x00, 0xFF, 0xFF, 0.49F, 58419}, {0x35, 0x00, 0x0F, 0x80, 0x4B, 4.74F, 13129},
        {0x35, 0x28, 0x00, 0x80, 0x4B, 2.1F, 13129},  {0x35, 0x20, 0x00, 0x80, 0xFF, 4, 65535},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        tester dut;

        open_chip(&dut, cases[i].setup1, cases[i].setup2, cases[i].setup3);
        put(&dut, 0x20, cases[i].offset);
        put(&dut, 0x28, cases[i].gain);
        dut.volts[0] = cases[i].input_v;
        dut.volts[3] = 1.5F;
        assert_near(convert(&dut), cases[i].code, 1);
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

static void open_lit(tester *dut, unsigned setup1)
{
    open_chip(dut, setup1, 0x20, 0x10);
    for (int input = 0; input < 3; input++)
        dut->volts[input] = 0.26F + signals_v[input];
}

/* VRTB is 1.4 V at least, and the ADC's range is twice that. */
TEST(the_references_set_the_range)
{
    tester dut;

    tester_open(&dut, &afe_wm8199_part, IDEAL_WITH({"vrtb", 1.4}), AT_REST);
    put(&dut, 0x01, 0x35);
    put(&dut, 0x02, 0x20);
    put(&dut, 0x03, 0x00);
    put(&dut, 0x28, 0x4B);
    dut.volts[0] = 0.26F + 1;
    assert_near(convert(&dut), 23429, 1); /* 1.001 V of 2.8 */
    tester_close(&dut);
}

TEST(line_by_line_follows_table_4)
{
    static const char acyc[] = "ACYC+ 50 MCLK+ 50 MCLK- 50 MCLK+ 50 MCLK- ACYC- 50";
    tester dut;

    open_lit(&dut, 0x31);
    put(&dut, 0x06, 0x21);
    assert_int_equal(convert(&dut), BLUE);
    put(&dut, 0x06, 0x03);
    for (int line = 0; line < 4; line++) {
        assert_int_equal(convert(&dut), ((int[]){RED, GREEN, BLUE, RED})[line]);
        tester_play(&dut, acyc);
    }
    assert_int_equal(convert(&dut), GREEN);
    put(&dut, 0x05, 0xFF);
    assert_int_equal(convert(&dut), RED);

    /* The green input, with blue's gain of 2. */
    put(&dut, 0x2A, 179);
    put(&dut, 0x06, 0x65);
    assert_near(convert(&dut), 43734, 1);
    put(&dut, 0x06, 0x47);
    assert_int_equal(convert(&dut), GREEN);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(rlc_is_taken_with_vsmp_and_clamps_the_next_reset_level)
{
    for (int rlc_clock = 0; rlc_clock < 3; rlc_clock++) {
        int words[2];
        tester dut;

        open_chip(&dut, 0x35, 0x20, 0x10);
        dut.volts[0] = 1.26F;
        for (int clock = -1; clock < 29; clock++) {
            tester_play(&dut, clock == rlc_clock ? "RLC+ 10" : "RLC- 10");
            tick(&dut, clock == -1, 8, words);
        }
        assert_int_equal(convert(&dut), rlc_clock == 0 ? BLACK : GREEN);
        tester_close(&dut);
    }
}

TEST(power_follows_table_3)
{
    static const int cases[][3] = {
        {0x34, 0x00, X}, {0x35, 0x0F, RED}, {0x3C, 0x06, RED}, {0x3D, 0x01, X}, {0x3D, 0x08, X}};

    for (size_t i = 0; i < COUNT(cases); i++) {
        tester dut;

        open_lit(&dut, (unsigned)cases[i][0]);
        put(&dut, 0x09, (unsigned)cases[i][1]);
        assert_int_equal(convert(&dut), cases[i][2]);
        assert_int_equal(get(&dut, 0x28), 0x4B);
        tester_close(&dut);
    }
}

TEST(registers_read_back_as_table_6_has_them)
{
    static const unsigned defaults[][2] = {{0x01, 0x03}, {0x02, 0x20}, {0x03, 0x1F}, {0x06, 0},
                                           {0x07, 0x41}, {0x08, 0},    {0x09, 0},    {0x0A, 0},
                                           {0x0B, 0},    {0x0C, 0},    {0x20, 0x80}, {0x21, 0x80},
                                           {0x22, 0x80}, {0x28, 0},    {0x29, 0},    {0x2A, 0}};
    tester dut;

    open_chip(&dut, 0x45, 0xC7, 0x9A);
    put(&dut, 0x23, 0x6D);
    assert_int_equal(get(&dut, 0x02), 0xC7);
    for (unsigned colour = 0; colour < 3; colour++) {
        assert_int_equal(get(&dut, 0x20 + colour), 0x6D);
        assert_int_equal(get(&dut, 0x28 + colour), 0x4B);
    }
    assert_int_equal(tester_read(&dut, "SDO", 1), X); /* it is OP7 again */
    put(&dut, 0x04, 0x5A);
    for (size_t i = 0; i < COUNT(defaults); i++)
        assert_int_equal(get(&dut, defaults[i][0]), defaults[i][1]);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(outputs_keep_the_delays_of_figures_4_and_5)
{
    int words[2];
    tester dut;

    open_lit(&dut, 0x35);
    for (int clock = -1; clock < 16; clock++)
        tick(&dut, clock == -1, 8, words);
    tester_play(&dut, "MCLK+ 50 MCLK- 17.9");
    assert_int_equal(tester_read(&dut, "OP0", 8), X);
    tester_play(&dut, "0.1 OEB+ 14.9");
    assert_int_equal(tester_read(&dut, "OP0", 8), 0x33);
    tester_play(&dut, "0.1 OEB- 19.9");
    assert_int_equal(tester_read(&dut, "OP0", 8), TESTER_Z);
    tester_play(&dut, "0.1");
    assert_int_equal(tester_read(&dut, "OP0", 8), 0x33);
    tester_close(&dut);
}

TEST(a_wrong_mode_is_named)
{
    static const struct {
        unsigned setup1, setup3;
        int ratio;
        const char *rule;
    } cases[] = {{0x03, 0x10, 3, "clocks-per-pixel"},
                 {0x03, 0x10, 7, "clocks-per-pixel"},
                 {0x05, 0x10, 2, "clocks-per-pixel"},
                 {0x05, 0x10, 4, "clocks-per-pixel"},
                 {0x45, 0x10, 6, "clocks-per-pixel"},
                 {0x07, 0x10, 3, "cdsref"},
                 {0x47, 0x10, 2, "mode4"},
                 {0x05, 0xD0, 6, "channel-select"},
                 {0x83, 0x10, 6, "must-be-0"}};

    for (size_t i = 0; i < COUNT(cases); i++) {
        int bus[2 * CLOCKS];
        tester dut;

        open_chip(&dut, cases[i].setup1, 0x20, cases[i].setup3);
        run_figure(&dut, cases[i].ratio, 8, bus);
        assert_only_finding(&dut.model->findings, cases[i].rule);
        tester_close(&dut);
    }
}

static void assert_newest(const tester *dut, size_t count, const char *rule)
{
    assert_int_equal(dut->model->findings.count, count);
    assert_string_equal(dut->model->findings.items[count - 1].rule, rule);
}

TEST(a_wrong_use_of_the_pins_is_named)
{
    int words[2];
    tester dut;

    open_lit(&dut, 0x35);
    shift(&dut, 0x2800 >> 1, 13);
    tester_play(&dut, "50 SEN+ 50 SEN- 50");
    assert_newest(&dut, 1, "frame-length");
    put(&dut, 0x07, 0);
    assert_newest(&dut, 2, "address");
    assert_int_equal(get(&dut, 0x07), 0x41);
    assert_int_equal(get(&dut, 0x2B), X);
    assert_newest(&dut, 3, "address");
    shift(&dut, 0x2100 >> 1, 13);
    tester_play(&dut, "SDI? 50 SCK+ 50 SCK- 50 SEN+ 50 SEN- 50");
    assert_newest(&dut, 4, "sdi-undefined");
    for (int clock = 0; clock < 18; clock++)
        tick(&dut, clock % 6 < 3, 8, words);
    assert_newest(&dut, 5, "vsmp-width");
    dut.volts[0] = 5.1F;
    for (int clock = 0; clock < 6; clock++)
        tick(&dut, clock == 2, 8, words);
    assert_newest(&dut, 6, "VIN");
    tester_play(&dut, "OEB+ 50");
    assert_int_equal(get(&dut, 0x01), X);
    assert_newest(&dut, 7, "oeb-in-read");
    tester_close(&dut);
}

static void open_with_setup4(tester *dut, const afe_part *part, unsigned setup4)
{
    tester_open(dut, part, IDEAL, AT_REST);
    put(dut, 0x06, setup4);
    shift(dut, 0x2800, 14);
    tester_play(dut, "100");
}

TEST(each_timing_rule_holds_at_its_limit)
{
    static const timing_case cases[] = {
        {"tPER", 25, ERROR, 0, "MCLK+ 12 MCLK- -12 X MCLK+"},
        {"tMCLKH", 11.3, ERROR, 0, "MCLK+ X MCLK-"},
        {"tMCLKL", 11.3, ERROR, 0, "MCLK+ 50 MCLK- X MCLK+"},
        {"tVSMPSU", 5, ERROR, 0, "VSMP+ X MCLK+"},
        {"tVSMPH", 3, ERROR, 0, "VSMP+ 50 MCLK+ X VSMP-"},
        {"tACYCSU", 5, ERROR, 3, "ACYC+ X MCLK+"},
        {"tACYCH", 3, ERROR, 3, "ACYC+ 50 MCLK+ X ACYC-"},
        {"tSPER", 41.6, ERROR, 0, "SCK+ 20 SCK- -20 X SCK+"},
        {"tSCKH", 18.8, ERROR, 0, "SCK+ X SCK-"},
        {"tSCKL", 18.8, ERROR, 0, "SCK+ 50 SCK- X SCK+"},
        {"tSSU", 6, ERROR, 0, "SDI+ X SCK+"},
        {"tSH", 6, ERROR, 0, "SCK+ X SDI+"},
        {"tSCE", 12, ERROR, 0, "SCK+ X SEN+"},
        {"tSEC", 12, ERROR, 0, "SEN+ 50 SEN- X SCK+"},
        {"tSEW", 25, ERROR, 0, "SEN+ X SEN-"},
    };
    static const param_limit supplies[] = {{&afe_wm8199_part, "avdd", "AVDD", 4.75, -1},
                                           {&afe_wm8199_part, "avdd", "AVDD", 5.25, 1},
                                           {&afe_wm8199_part, "dvdd2", "DVDD2", 2.97, -1},
                                           {&afe_wm8199_part, "dvdd2", "DVDD2", 3.63, 1},
                                           {&afe_wm8199_part, "dvdd2", "DVDD2", 4.75, -1},
                                           {&afe_wm8199_part, "dvdd2", "DVDD2", 5.25, 1}};

    check_timing_cases(&afe_wm8199_part, cases, COUNT(cases), open_with_setup4);
    check_param_limits(supplies, COUNT(supplies));
}

RUN_TESTS(cmocka_unit_test(each_mode_puts_its_bytes_where_figures_23_to_28_do),
          cmocka_unit_test(nibbles_follow_figures_17_and_18),
          cmocka_unit_test(samples_are_taken_where_figures_13_and_21_mark_them),
          cmocka_unit_test(codes_follow_equations_2_to_10),
          cmocka_unit_test(the_references_set_the_range),
          cmocka_unit_test(line_by_line_follows_table_4),
          cmocka_unit_test(rlc_is_taken_with_vsmp_and_clamps_the_next_reset_level),
          cmocka_unit_test(power_follows_table_3),
          cmocka_unit_test(registers_read_back_as_table_6_has_them),
          cmocka_unit_test(outputs_keep_the_delays_of_figures_4_and_5),
          cmocka_unit_test(a_wrong_mode_is_named),
          cmocka_unit_test(a_wrong_use_of_the_pins_is_named),
          cmocka_unit_test(each_timing_rule_holds_at_its_limit))
