/* Calibration over many seeded parts and sensors, judged on fresh lines. */
#include "support/imagers.h"

enum { SEEDS = 1000, WIDTH = 256, LINES = 8, RUN = 16 };

typedef struct verdict {
    double black;
    double white;
    bool clipped;
} verdict;

static verdict judge(const afe_line_source *source, size_t position, size_t stride,
                     unsigned top_code)
{
    const size_t pixels = source->sample_count / stride;
    double white[WIDTH] = {0};
    verdict v = {0};

    for (int line = 0; line < 2 * LINES; line++) {
        const afe_light light = line < LINES ? AFE_DARK : AFE_WHITE;
        assert_ok(source->acquire(source->context, light, source->line));
        for (size_t i = 0; i < pixels; i++) {
            const uint16_t code = source->line[i * stride + position];
            v.clipped |= code == 0 || code == top_code;
            if (light == AFE_DARK)
                v.black += (double)code / LINES / (double)pixels;
            else
                white[i] += (double)code / LINES;
        }
    }
    for (size_t first = 0; first + RUN <= pixels; first++) {
        double sum = 0;
        for (size_t i = first; i < first + RUN; i++)
            sum += white[i];
        v.white = fmax(v.white, sum / RUN);
    }
    return v;
}

typedef struct tally {
    unsigned boards_by_count[AFE_MAX_ACQUISITIONS + 1];
    double worst_black_steps;
    double worst_white_steps;
} tally;

/* From the datasheets. The gain is 6 / (1 + k(63 - G) / 63), or for k = 0 it is 1 + 9G / 63. */
typedef struct steps {
    double k;
    double offset_mv;
} steps;

static void calibrate_one(const char *text, steps chip, uint64_t seed, tally *t)
{
    static uint16_t line[3 * WIDTH];
    imager_recipe recipe;
    afe_calibration result;

    write_recipe(&recipe, text, WIDTH, seed);
    afe_imager *imager = open_imager(&recipe);
    const afe_line_source source = afe_imager_level_source(imager, line);
    const afe_status status = afe_calibrate(&imager->board.device, &source, NULL, &result);
    require(status == AFE_OK, "%s, seed %d: %s", text, (int)seed, afe_status_text(status));
    t->boards_by_count[result.acquisitions]++;

    const size_t channels = (size_t)__builtin_popcount(source.channels);
    for (size_t channel = 0; channel < channels; channel++) {
        const double codes = 1U << imager->plan.format.bits;
        const verdict v = judge(&source, channel, channels, (unsigned)codes - 1);
        int32_t gain_milli = 0;
        assert_ok(afe_get_gain(&imager->board.device, (afe_channel)channel, &gain_milli));
        const double gain = gain_milli / 1e3;
        const double offset_step =
            chip.offset_mv * gain * codes / imager->plan.format.full_scale_mv;
        const double gain_step =
            codes * 7 / 8 * (chip.k > 0 ? gain * chip.k / 6 / 63 : 9.0 / 63 / gain);

        require(!v.clipped, "%s, seed %d: clipped", text, (int)seed);
        t->worst_black_steps = fmax(t->worst_black_steps, fabs(v.black - codes / 32) / offset_step);
        t->worst_white_steps =
            fmax(t->worst_white_steps, fabs(v.white - codes * 7 / 8) / gain_step);
    }
    afe_imager_close(imager);
}

static void calibrate_many(const char *text, steps chip)
{
    tally t = {.worst_black_steps = 0};
    const unsigned *boards = t.boards_by_count;

    for (uint64_t seed = 0; seed < SEEDS; seed++)
        calibrate_one(text, chip, seed, &t);
    print_message("%-22s acquisitions 4: %u, 5: %u, 6: %u; worst black %.2f, white %.2f steps\n",
                  text, boards[4], boards[5], boards[6], t.worst_black_steps, t.worst_white_steps);
    assert_true(boards[4] > SEEDS / 2);
    assert_int_equal(boards[4] + boards[5] + boards[6], SEEDS);
    assert_true(t.worst_black_steps <= 1);
    assert_true(t.worst_white_steps <= 1);
}

TEST(ht82v24)
{
    calibrate_many("ht82v24 ccd-rgb", (steps){4.85, 300.0 / 255});
    calibrate_many("ht82v24 ccd-odd-even", (steps){4.85, 300.0 / 255});
    calibrate_many("ht82v24 cis", (steps){4.85, 300.0 / 255});
}

TEST(ad9826)
{
    calibrate_many("ad9826 ccd-rgb", (steps){5, 300.0 / 255});
    calibrate_many("ad9826 ccd-odd-even", (steps){5, 300.0 / 255});
    calibrate_many("ad9826 cis", (steps){5, 300.0 / 255});
}

TEST(xrd9824)
{
    calibrate_many("xrd9824 ccd-rgb", (steps){0, 800.0 / 255});
    calibrate_many("xrd9824 cis", (steps){0, 800.0 / 255});
}

RUN_TESTS(cmocka_unit_test(ht82v24), cmocka_unit_test(ad9826), cmocka_unit_test(xrd9824))
