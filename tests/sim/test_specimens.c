/* Seeded parts against their datasheets' limits, measured as a test floor would. */
#include "sim/pairing.h"
#include "support/imagers.h"

typedef struct limits {
    const char *text; /* a mode without AC coupling, or with CDS */
    double range_v;
    double lowest_gain;
    double top_gain;
    double gain_error;
    double offset_error_v;
    double inl_lsb;
    double dnl_lsb[2];
    double noise_v[2]; /* at the output, at the lowest gain and at the highest */
    double crosstalk_db;
} limits;

#define AD9826_LSB_V (4.0 / 65536)
#define HT82V24_LSB_V (2.0 / 65536)

static const limits chips[] = {
    {"ad9826 sampling=sha",
     4,
     1,
     6,
     0.05,
     0.15,
     16,
     {-0.5, 0.5},
     {3 * AD9826_LSB_V, 9 * AD9826_LSB_V},
     -70},
    {"ht82v24 sampling=sha",
     2,
     1.0256,
     6,
     0.05,
     0.15,
     32,
     {-1, 1},
     {3 * HT82V24_LSB_V, 9 * HT82V24_LSB_V},
     -70},
    /* The datasheet gives no crosstalk. The offset's step nearest to zero is 1 mV. */
    {"wm8199 sampling=sha video=positive vrlc=external",
     3,
     0.735,
     7.4286,
     0.01,
     0.021,
     36,
     {-1, 1.25},
     {5 * 3.0 / 65536, 25 * 3.0 / 65536},
     0},
    {"xrd9824 offset=0", 3.3462, 1, 10, 0.05, 0.1, 6, {-1, 2.3}, {1.5e-3, 10 * 0.5e-3}, -60},
    {"xrd98l23 offset=0", 2.2085, 1, 10, 0.05, 0.06, 1, {-1, 2}, {1.5e-3, 10 * 0.5e-3}, -60},
    /* Offset: EZS, referred to the input, and the model's 5 mV. They have one input, so no
       crosstalk. */
    {"xrd9855 offset=0",
     3.3462,
     1.9953,
     78.298,
     0.05,
     0.03,
     2,
     {-1, 1.2},
     {1.9953 * 1.1e-3, 78.3 * 0.2e-3},
     0},
    {"xrd9856 offset=0",
     3.3462,
     1.9953,
     78.298,
     0.05,
     0.03,
     2,
     {-1, 2},
     {1.9953 * 1.1e-3, 78.3 * 0.2e-3},
     0},
    {"xrd98l55 offset=0",
     2.0077,
     1.9953,
     78.298,
     0.05,
     0.03,
     2,
     {-1, 1.2},
     {1.9953 * 0.7e-3, 78.3 * 0.2e-3},
     0},
    {"xrd98l56 offset=0",
     2.0077,
     1.9953,
     78.298,
     0.05,
     0.03,
     2,
     {-1, 2},
     {1.9953 * 0.7e-3, 78.3 * 0.2e-3},
     0},
};

enum { SEEDS = 30, SAMPLES = 1 << 16 };

static afe_board board;
static afe_format format;
static float red_v[SAMPLES];
static float others_v[SAMPLES];
static uint16_t codes[3][SAMPLES];

static void open_specimen(const limits *chip, uint64_t seed, bool quiet)
{
    /* The XRD98L23's gain error is relative to its VRT, which is held at AVDD / 1.3 here. */
    static const afe_param_value params[] = {
        {"vrt_internal", 3.3 / 1.3}, {"noise", 0}, {"noise_top", 0}};
    imager_recipe recipe;
    afe_error error;

    write_recipe(&recipe, chip->text, 0, 0);
    const size_t skipped = recipe.setup.chip->part == &afe_xrd98l23_part ? 0 : 1;
    const afe_board_setup setup = {recipe.setup.chip, .host = AFE_HOST_PLAIN,
                                   .specimen = {.seed = seed,
                                                .params = params + skipped,
                                                .param_count = (quiet ? 3 : 1) - skipped}};
    require(afe_board_open(&board, &setup, &error) && afe_board_start(&board, NULL, &error) &&
                afe_config_program(&recipe.config, recipe.setup.chip, &board.device, &error),
            "%s", error.text);
    assert_ok(afe_get_format(&board.device, &format));
}

/* Converts a ramp on red, with a steady level on the other inputs. */
static statistics convert(double from_v, double to_v, double other_v)
{
    /* The XRD9855 takes reference minus video, and the others here the video level. */
    const bool cds = board.chip_info->part->frontend->channel_count == 1;
    const afe_analog_line line = {.reference = {red_v, others_v, others_v},
                                  .video = {cds ? others_v : red_v, others_v, others_v},
                                  .count = SAMPLES};
    statistics result = {0};

    for (size_t i = 0; i < SAMPLES; i++) {
        red_v[i] = (float)(from_v + (to_v - from_v) * (double)i / SAMPLES);
        others_v[i] = (float)other_v;
    }
    board.chip_info->part->frontend->convert_line(board.chip, &line,
                                                  (uint16_t *[]){codes[0], codes[1], codes[2]});
    for (size_t i = 0; i < SAMPLES; i++)
        add_value(&result, codes[0][i]);
    return result;
}

static double mean_code(double other_v)
{
    const statistics result = convert(0.5, 1.5, other_v);
    return mean_of(&result);
}

/* The input at which the output first reaches this code. */
static double threshold_v(const limits *chip, unsigned code)
{
    double low_v = -0.5 * chip->range_v;
    double high_v = 1.5 * chip->range_v;

    for (int round = 0; round < 2; round++) {
        size_t i = 0;
        convert(low_v, high_v, 0);
        while (i < SAMPLES && codes[0][i] < code)
            i++;
        const double step_v = (high_v - low_v) / SAMPLES;
        high_v = low_v + step_v * (double)(i + 1);
        low_v = high_v - 2 * step_v;
    }
    return (low_v + high_v) / 2;
}

typedef struct worst {
    double gain_error, offset_error_v, inl_lsb, dnl_lsb;
} worst;

static void measure_dnl(const limits *chip, double from_v, double lsb_v, worst *w)
{
    enum { SPAN = 128, HITS = SAMPLES / SPAN };
    unsigned hits[SPAN + 8] = {0};

    convert(from_v, from_v + SPAN * lsb_v, 0);
    for (size_t i = 0; i < SAMPLES; i++) {
        assert_true(i == 0 || codes[0][i] >= codes[0][i - 1]);
        hits[codes[0][i] - codes[0][0]]++;
    }
    for (int code = 1; code < codes[0][SAMPLES - 1] - codes[0][0]; code++) {
        const double dnl = (double)hits[code] / HITS - 1;
        require(dnl > chip->dnl_lsb[0] && dnl < chip->dnl_lsb[1], "%s: DNL %g", chip->text, dnl);
        w->dnl_lsb = fmax(w->dnl_lsb, fabs(dnl));
    }
}

static void measure_transfer(const limits *chip, worst *w)
{
    const unsigned top = (1U << format.bits) - 1;
    const double first_v = threshold_v(chip, 1);
    const double lsb_v = (threshold_v(chip, top) - first_v) / (top - 1);
    const double ideal_lsb_v = chip->range_v / chip->lowest_gain / (top + 1);

    w->gain_error = fmax(w->gain_error, fabs(ideal_lsb_v / lsb_v - 1));
    w->offset_error_v = fmax(w->offset_error_v, fabs(first_v - ideal_lsb_v / 2));
    convert(first_v, first_v + (top - 1) * lsb_v, 0);
    for (size_t i = 0; i < SAMPLES; i++) {
        const double straight = 0.5 + (top - 1) * (double)i / SAMPLES;
        w->inl_lsb = fmax(w->inl_lsb, fabs(codes[0][i] - straight) - 1); /* less rounding and DNL */
    }
    measure_dnl(chip, first_v, lsb_v, w);
}

/* The lower bounds fail a model that has left the error out. */
TEST(errors_come_near_their_limits_and_stay_inside)
{
    for (const limits *chip = chips; chip < chips + COUNT(chips); chip++) {
        worst w = {0};
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            open_specimen(chip, seed, true);
            measure_transfer(chip, &w);
            afe_board_close(&board);
        }
        print_message("%s: gain %.3f, offset %.3f V, INL %.1f, DNL %.2f\n", chip->text,
                      w.gain_error, w.offset_error_v, w.inl_lsb, w.dnl_lsb);
        assert_near(w.gain_error, 0.75 * chip->gain_error, 0.25 * chip->gain_error);
        assert_near(w.offset_error_v, 0.7 * chip->offset_error_v, 0.3 * chip->offset_error_v);
        assert_true(w.inl_lsb > 0.7 * chip->inl_lsb - 1 && w.inl_lsb < chip->inl_lsb);
        assert_true(w.dnl_lsb > 0.4);
    }
}

/*
 * Two passes over one slow ramp differ by noise alone. Unlike a steady level's deviation, their
 * mean absolute difference, 2 sigma / sqrt(pi), holds for noise well under one code.
 */
static double noise_lsb(double from_v, double to_v)
{
    static uint16_t first[SAMPLES];
    double sum = 0;

    convert(from_v, to_v, 0);
    memcpy(first, codes[0], sizeof first);
    convert(from_v, to_v, 0);
    for (size_t i = 0; i < SAMPLES; i++) {
        assert_in_range(first[i], 1, (1U << format.bits) - 2);
        sum += abs(first[i] - codes[0][i]);
    }
    return sum / SAMPLES * sqrt(acos(-1)) / 2;
}

TEST(noise_is_the_typical_figure_at_both_ends_of_the_gain)
{
    for (const limits *chip = chips; chip < chips + COUNT(chips); chip++) {
        for (uint64_t seed = 0; seed < 8; seed++) {
            const int top = (int)seed % 2;
            const double gain = top ? chip->top_gain : chip->lowest_gain;

            open_specimen(chip, seed, false);
            assert_ok(afe_set_gain(&board.device, AFE_RED, (int32_t)lround(gain * 1000), NULL));
            const double middle_v = threshold_v(chip, 1U << (format.bits - 1));
            const double lsb =
                noise_lsb(middle_v - chip->range_v / gain / 4, middle_v + chip->range_v / gain / 4);
            assert_near(lsb * chip->range_v / (1 << format.bits), chip->noise_v[top],
                        chip->noise_v[top] / 10);
            afe_board_close(&board);
        }
    }
}

TEST(crosstalk_is_the_typical_figure)
{
    for (const limits *chip = chips; chip < chips + COUNT(chips); chip++) {
        if (chip->crosstalk_db == 0)
            continue;
        open_specimen(chip, 0, false);
        const double leaked = mean_code(chip->range_v / chip->lowest_gain) - mean_code(0);
        assert_near(20 * log10(leaked / (1 << format.bits)), chip->crosstalk_db, 1);
        afe_board_close(&board);
    }
}

RUN_TESTS(cmocka_unit_test(errors_come_near_their_limits_and_stay_inside),
          cmocka_unit_test(noise_is_the_typical_figure_at_both_ends_of_the_gain),
          cmocka_unit_test(crosstalk_is_the_typical_figure))
