/*
 * Calibration over many seeded parts and sensors, judged on fresh lines. Each kind of board gets
 * 1,000 seeds, and each set of corners shares 64. AFEKIT_SEEDS sets both numbers.
 */
#include "driver/driver.h"
#include "support/imagers.h"

#include <stdio.h>

enum { SEEDS = 1000, CORNER_SEEDS = 64, WIDTH = 256, LINES = 8, RUN = 16 };

typedef struct verdict {
    double black;
    double white;
    bool clipped;
} verdict;

static verdict judge(const afe_line_source *source, size_t position, size_t stride,
                     unsigned top_code)
{
    const size_t pixels = source->sample_count / stride;
    double white[3 * WIDTH] = {0};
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
    unsigned boards;
    unsigned boards_by_count[AFE_MAX_ACQUISITIONS + 1]; /* of those that were calibrated */
    unsigned out_of_reach;
    unsigned wrong; /* channels that are off target, or are falsely said to be out of reach */
    double worst_black_steps;
    double worst_white_steps;
} tally;

/* A channel's distance over its targets in steps, and where its registers stand. */
typedef struct outcome {
    double black_steps, white_steps;
    bool clipped;
    bool can_raise_black, can_lower_black, can_raise_gain, can_lower_gain;
} outcome;

static afe_channel_state real_channel(const afe_imager *imager, unsigned channel)
{
    return imager->board.chip->part->frontend->channel(imager->board.chip, channel, 0);
}

static uint16_t step_in(const afe_device *device, const afe_step_table *table, unsigned channel)
{
    return table->step_of(afe_shadow_word(device, table->red_slot + channel * table->slot_stride));
}

/* Reads the offset DAC's two ends from the model. */
static double real_offset_step_v(afe_imager *imager)
{
    afe_device *device = &imager->board.device;
    const afe_step_table *offset = device->driver->offset;

    assert_ok(afe_steps_write(device, offset, AFE_RED, 0));
    const double lowest_v = real_channel(imager, AFE_RED).offset_v;
    assert_ok(afe_steps_write(device, offset, AFE_RED, offset->top_step));
    return (real_channel(imager, AFE_RED).offset_v - lowest_v) / offset->top_step;
}

static outcome judge_channel(const afe_imager *imager, const afe_line_source *source,
                             unsigned channel, const afe_levels *target, double offset_step_v)
{
    const afe_device *device = &imager->board.device;
    const afe_step_table *gain = device->driver->gain;
    const afe_step_table *offset = device->driver->offset;
    const afe_channel_state real = real_channel(imager, channel);
    const unsigned codes = 1U << imager->plan.format.bits;
    const verdict v =
        judge(source, channel, (size_t)__builtin_popcount(source->channels), codes - 1);

    const uint16_t gain_step = step_in(device, gain, channel);
    const uint16_t upper = gain_step > 0 ? gain_step : 1;
    const double gain_step_share =
        (double)(gain->value(device, upper) - gain->value(device, (uint16_t)(upper - 1))) /
        gain->value(device, gain_step);
    const bool offset_can_rise = step_in(device, offset, channel) < offset->top_step;
    const bool offset_can_fall = step_in(device, offset, channel) > 0;
    /* The global offset's steps are far coarser than the loop, which is held to 1/128 of full
     * scale. */
    const double black_step = device->driver->has_black_loop
                                  ? codes / 128.0
                                  : offset_step_v * real.gain * codes / real.range_v;
    afe_format format;

    assert_ok(afe_get_format(device, &format));
    return (outcome){
        .black_steps = (v.black - target->black) / black_step,
        .white_steps = (v.white / target->white - 1) / gain_step_share,
        .clipped = v.clipped,
        .can_raise_black = format.offset_lowers_code ? offset_can_fall : offset_can_rise,
        .can_lower_black = format.offset_lowers_code ? offset_can_rise : offset_can_fall,
        .can_raise_gain = gain_step != gain->top_step,
        .can_lower_gain = gain_step != 0};
}

static bool is_on_target(const outcome *o)
{
    /* The Exar chips' first gain step is 14 %, as much as there is room over white. */
    const bool may_clip = !o->can_lower_gain && o->white_steps > 0.5;

    return fabs(o->black_steps) <= 1 && fabs(o->white_steps) <= 1 && (!o->clipped || may_clip);
}

/* Whether a level is still off target with its register at the end that would have helped. */
static bool is_out_of_reach(const outcome *o, afe_status status)
{
    /* On the very edge of reach, the noise of one line decides. */
    const double off = 0.8;

    if (status == AFE_ERROR_BLACK_LEVEL)
        return (o->black_steps < -off && !o->can_raise_black) ||
               (o->black_steps > off && !o->can_lower_black);
    if (status == AFE_ERROR_TOO_DIM)
        return o->white_steps < -off && !o->can_raise_gain;
    return status == AFE_ERROR_SATURATED && (o->clipped || o->white_steps > off) &&
           !o->can_lower_gain;
}

static void calibrate_one(const char *text, uint64_t seed, tally *t)
{
    static uint16_t line[3 * WIDTH];
    imager_recipe recipe;
    afe_calibration result;

    write_recipe(&recipe, text, WIDTH, seed);
    afe_imager *imager = open_imager(&recipe);
    const afe_line_source source = afe_imager_level_source(imager, line);
    const double offset_step_v = real_offset_step_v(imager);

    /* The driver knows only the datasheet's typical full scale. */
    assert_ok(afe_set_full_scale(&imager->board.device, 0));
    const afe_status status = afe_calibrate(&imager->board.device, &source, NULL, &result);
    t->boards++;
    t->boards_by_count[result.acquisitions] += status == AFE_OK;
    t->out_of_reach += status != AFE_OK;

    for (unsigned channel = 0; source.channels >> channel; channel++) {
        if (status != AFE_OK && channel != result.failed_channel)
            continue;
        const outcome o = judge_channel(imager, &source, channel, &result.target, offset_step_v);
        const bool is_right = status == AFE_OK ? is_on_target(&o) : is_out_of_reach(&o, status);
        t->wrong += !is_right;
        if (!is_right)
            print_message("%s, seed %d: %s; black is %.2f steps off, and white %.2f\n", text,
                          (int)seed, afe_status_text(status), o.black_steps, o.white_steps);
        if (status != AFE_OK)
            continue;
        t->worst_black_steps = fmax(t->worst_black_steps, fabs(o.black_steps));
        t->worst_white_steps = fmax(t->worst_white_steps, fabs(o.white_steps));
    }
    afe_imager_close(imager);
}

static unsigned seed_count(unsigned usual)
{
    const char *asked = getenv("AFEKIT_SEEDS");
    return asked ? (unsigned)strtoul(asked, NULL, 10) : usual;
}

static void conclude(const char *name, const tally *t)
{
    const unsigned *boards = t->boards_by_count;
    const unsigned calibrated = t->boards - t->out_of_reach;

    print_message("%-22s acquisitions 4: %u, 5: %u, 6: %u, more: %u; out of reach %u; "
                  "worst black %.2f, white %.2f steps\n",
                  name, boards[4], boards[5], boards[6],
                  calibrated - boards[4] - boards[5] - boards[6], t->out_of_reach,
                  t->worst_black_steps, t->worst_white_steps);
    assert_int_equal(t->wrong, 0);
    assert_true(calibrated > t->boards / 2);
}

static void calibrate_many(const char *text)
{
    tally t = {.boards = 0};

    for (unsigned seed = 0; seed < seed_count(SEEDS); seed++)
        calibrate_one(text, seed, &t);
    conclude(text, &t);
    assert_true(t.boards_by_count[4] + t.boards_by_count[5] > t.boards / 2);
}

/* A row of a datasheet: two settings, for its minimum and its maximum. */
typedef const char *const limits[2];

/* Calibrates every combination of the rows' limits, each with seeds of its own. */
static void calibrate_corners(const char *board, const limits *rows, size_t row_count)
{
    tally t = {.boards = 0};
    char text[200];

    for (unsigned corner = 0; corner < 1U << row_count; corner++) {
        snprintf(text, sizeof text, "%s", board);
        for (size_t row = 0; row < row_count; row++) {
            const size_t used = strlen(text);
            snprintf(text + used, sizeof text - used, " %s", rows[row][corner >> row & 1U]);
        }
        for (unsigned i = 0; i < seed_count(CORNER_SEEDS) >> row_count; i++)
            calibrate_one(text, t.boards, &t);
    }
    snprintf(text, sizeof text, "%s, %u corners", board, 1U << row_count);
    conclude(text, &t);
}

TEST(ht82v24)
{
    calibrate_many("ht82v24 ccd-rgb");
    calibrate_many("ht82v24 ccd-odd-even");
    calibrate_many("ht82v24 cis");
}

TEST(ad9826)
{
    calibrate_many("ad9826 ccd-rgb");
    calibrate_many("ad9826 ccd-odd-even");
    calibrate_many("ad9826 cis");
}

TEST(xrd9824)
{
    calibrate_many("xrd9824 ccd-rgb");
    calibrate_many("xrd9824 cis");
}

TEST(wm8199)
{
    calibrate_many("wm8199 ccd-rgb");
    calibrate_many("wm8199 cis");
}

TEST(xrd98l23)
{
    calibrate_many("xrd98l23 ccd-rgb");
    calibrate_many("xrd98l23 ccd-odd-even");
    calibrate_many("xrd98l23 cis");
}

TEST(xrd9855_family)
{
    calibrate_many("xrd9855");
    calibrate_many("xrd9856");
    calibrate_many("xrd98l55");
    calibrate_many("xrd98l56");
}

/* OFFMIN and OFFMAX in each range, and VRT. */
TEST(xrd9824_corners)
{
    static const limits positive[] = {{"@offset_min=-250mV", "@offset_min=-150mV"},
                                      {"@offset_max=500mV", "@offset_max=700mV"},
                                      {"@vrt_internal=3.5", "@vrt_internal=3.9"}};
    static const limits centred[] = {{"@offset_min=-450mV", "@offset_min=-350mV"},
                                     {"@offset_max=350mV", "@offset_max=450mV"},
                                     {"@vrt_internal=3.5", "@vrt_internal=3.9"}};

    calibrate_corners("xrd9824 ccd-rgb", positive, COUNT(positive));
    calibrate_corners("xrd9824 cis", positive, COUNT(positive));
    calibrate_corners("xrd9824 offset_range=centred", centred, COUNT(centred));
    calibrate_corners("xrd9824 @gain_min=0.95", positive, COUNT(positive));
    calibrate_corners("xrd9824 @gain_min=1.05", positive, COUNT(positive));
    calibrate_corners("xrd9824 @gain_max=9.5", positive, COUNT(positive));
    calibrate_corners("xrd9824 @gain_max=10.5", positive, COUNT(positive));
}

TEST(xrd98l23_corners)
{
    static const limits positive[] = {{"@offset_min=-180mV", "@offset_min=-80mV"},
                                      {"@offset_max=200mV", "@offset_max=400mV"},
                                      {"@vrt_internal=2.1", "@vrt_internal=2.6"}};

    calibrate_corners("xrd98l23 ccd-rgb", positive, COUNT(positive));
    calibrate_corners("xrd98l23 cis", positive, COUNT(positive));
    calibrate_corners("xrd98l23 @gain_min=0.95", positive, COUNT(positive));
    calibrate_corners("xrd98l23 @gain_min=1.35", positive, COUNT(positive));
    calibrate_corners("xrd98l23 @gain_max=9.5", positive, COUNT(positive));
    calibrate_corners("xrd98l23 @gain_max=10.5", positive, COUNT(positive));
}

static const limits xrd98l23_centred[] = {{"@offset_min=-350mV", "@offset_min=-100mV"},
                                          {"@offset_max=100mV", "@offset_max=350mV"},
                                          {"@vrt_internal=2.1", "@vrt_internal=2.6"}};

/* These two are the hardest. Each is a test of its own, so that a miss hides no other result. */
TEST(xrd98l23_centred_corners)
{
    calibrate_corners("xrd98l23 offset_range=centred", xrd98l23_centred, COUNT(xrd98l23_centred));
}

TEST(xrd98l23_centred_corners_at_high_gain)
{
    calibrate_corners("xrd98l23 offset_range=centred @gain_min=1.35", xrd98l23_centred,
                      COUNT(xrd98l23_centred));
}

TEST(wm8199_corners)
{
    static const limits references[] = {{"@vrtb=1.4", "@vrtb=1.6"}};

    calibrate_corners("wm8199 ccd-rgb", references, COUNT(references));
    calibrate_corners("wm8199 cis", references, COUNT(references));
}

/* The self-biased references. */
TEST(xrd9855_corners)
{
    static const limits at_5v[] = {{"@vrt=3.5", "@vrt=4.1"}, {"@vrb=0.4", "@vrb=0.6"}};
    static const limits at_3v[] = {{"@vrt=2.0", "@vrt=2.6"}, {"@vrb=0.2", "@vrb=0.4"}};

    calibrate_corners("xrd9855", at_5v, COUNT(at_5v));
    calibrate_corners("xrd98l55", at_3v, COUNT(at_3v));
}

/* AVMIN and AVMAX. These limits include the gain error, so none is drawn. */
TEST(xrd9855_gain_corners)
{
    static const limits at_5v[] = {{"@gain_min=3.5", "@gain_min=6.5"},
                                   {"@gain_max=35.5", "@gain_max=38.5"}};
    static const limits at_3v[] = {{"@gain_min=3.5", "@gain_min=6.5"},
                                   {"@gain_max=36.5", "@gain_max=38.5"}};

    calibrate_corners("xrd9856 @gain_error=0", at_5v, COUNT(at_5v));
    calibrate_corners("xrd98l56 @gain_error=0", at_3v, COUNT(at_3v));
}

/* Black is still one step off after the 11th acquisition. */
TEST(the_last_acquisition_is_kept_for_white)
{
    tally t = {.boards = 0};

    calibrate_one("xrd98l23 offset_range=centred @gain_min=1.35 @offset_min=-100mV "
                  "@offset_max=350mV @vrt_internal=2.1",
                  436, &t);
    assert_int_equal(t.boards_by_count[12], 1);
    assert_int_equal(t.wrong, 0);
}

RUN_TESTS(cmocka_unit_test(ht82v24), cmocka_unit_test(ad9826), cmocka_unit_test(xrd9824),
          cmocka_unit_test(wm8199), cmocka_unit_test(xrd98l23), cmocka_unit_test(xrd9855_family),
          cmocka_unit_test(xrd9824_corners), cmocka_unit_test(xrd98l23_corners),
          cmocka_unit_test(xrd98l23_centred_corners),
          cmocka_unit_test(xrd98l23_centred_corners_at_high_gain), cmocka_unit_test(wm8199_corners),
          cmocka_unit_test(xrd9855_corners), cmocka_unit_test(xrd9855_gain_corners),

          cmocka_unit_test(the_last_acquisition_is_kept_for_white))
