/* Calibration against a channel made of the AD9826's formulas alone, with no model. */
#include "support/spy_bus.h"

#include <afekit/ad9826.h>
#include <afekit/calibrate.h>

enum { PIXELS = 100 };

typedef struct world {
    double black_v;
    double swing_v;
    double slope;    /* 1 for a perfect part */
    double output_v; /* an offset behind the amplifier */
    double flicker;  /* of the lamp, from one white line to the next */
    int stuck_code;  /* negative for a live bus */
    bool has_hot_pixel;
    unsigned failing_acquisition;
    double dac_error; /* of the offset DAC's slope alone, as a share */
} world;

static spy_bus spy;
static afe_device afe;
static world green;
static unsigned acquisitions;
static afe_calibration result;

static const world healthy = {.black_v = 0.05, .swing_v = 1.2, .slope = 1, .stuck_code = -1};

static double gain_of(unsigned channel)
{
    return 6 / (1 + 5.0 * (63 - afe.registers[2 + channel]) / 63);
}

static double code_of(const world *w, unsigned channel, afe_light light)
{
    const unsigned word = afe.registers[5 + channel];
    const double offset_v =
        (word & 0xFF) * ((word & 0x100) ? -0.3 : 0.3) / 255 * (1 + w->dac_error);
    const double input_v = w->black_v + (light == AFE_WHITE ? w->swing_v : 0);
    const double code =
        (w->slope * gain_of(channel) * (input_v + offset_v) + w->output_v) * 65536 / 4;

    return w->stuck_code >= 0 ? w->stuck_code : fmax(0, fmin(65535, round(code)));
}

static afe_status acquire(void *context, afe_light light, uint16_t *line)
{
    (void)context;
    if (light == AFE_WHITE) {
        green.swing_v *= 1 + green.flicker;
        green.flicker = -green.flicker;
    }
    for (unsigned i = 0; i < 3 * PIXELS; i++)
        line[i] = (uint16_t)code_of(i % 3 == AFE_GREEN ? &green : &healthy, i % 3, light);
    if (green.has_hot_pixel && light == AFE_WHITE)
        line[AFE_GREEN] = 65535;
    return ++acquisitions == green.failing_acquisition ? AFE_ERROR_UNSTABLE : AFE_OK;
}

static uint16_t line[3 * PIXELS];
static const afe_line_source source = {
    .acquire = acquire, .line = line, .sample_count = COUNT(line), .channels = AFE_USE_RGB};

static afe_status calibrate_in(world w, const afe_levels *target)
{
    green = w;
    acquisitions = 0;
    spy_open(&spy, true, &afe, &afe_ad9826);
    /* The worst start: black at the bottom rail and white at the top. */
    assert_ok(afe_set_gain(&afe, AFE_GREEN, 6000, NULL));
    assert_ok(afe_set_offset(&afe, AFE_GREEN, -300000, NULL));

    const afe_status status = afe_calibrate(&afe, &source, target, &result);
    assert_int_equal(result.acquisitions, acquisitions);
    assert_true(acquisitions <= AFE_MAX_ACQUISITIONS);
    return status;
}

static void assert_on_target(double black, double white)
{
    const double gain = gain_of(AFE_GREEN);
    const double offset_step = 0.3 / 255 * (1 + green.dac_error) * gain * green.slope * 65536 / 4;

    assert_near(code_of(&green, AFE_GREEN, AFE_DARK), black, offset_step);
    assert_near(code_of(&green, AFE_GREEN, AFE_WHITE), white, white * gain * 5 / 6 / 63);
    assert_near(result.levels[AFE_GREEN].black, code_of(&green, AFE_GREEN, AFE_DARK),
                offset_step / 2);
}

static void assert_green_fails(world w, afe_status reason)
{
    assert_int_equal(calibrate_in(w, NULL), reason);
    assert_int_equal(result.failed_channel, AFE_GREEN);
}

TEST(a_perfect_part_takes_four_acquisitions)
{
    assert_ok(calibrate_in(healthy, NULL));
    assert_int_equal(acquisitions, 4);
    assert_on_target(2048, 57344);
}

TEST(any_black_level_and_swing_in_reach_is_met)
{
    for (int black_mv = -160; black_mv <= 280; black_mv += 20) {
        for (int swing_mv = 650; swing_mv <= 3200; swing_mv += 150) {
            for (int percent = 95; percent <= 105; percent += 5) {
                world w = healthy;
                w.black_v = black_mv / 1e3;
                w.swing_v = swing_mv / 1e3;
                w.slope = percent / 100.0;
                assert_ok(calibrate_in(w, NULL));
                assert_on_target(2048, 57344);
                assert_true(acquisitions <= 6);
            }
        }
    }
}

/* An XRD98L23's offset DAC spans 200 to 700 mV, where 480 mV is typical. */
TEST(the_offset_slope_is_learned)
{
    for (int span_mv = 200; span_mv <= 700; span_mv += 25) {
        for (int black_mv = -30; black_mv <= 130; black_mv += 10) {
            world w = healthy;
            w.black_v = black_mv / 1e3;
            w.dac_error = span_mv / 480.0 - 1;
            assert_ok(calibrate_in(w, NULL));
            assert_on_target(2048, 57344);
            assert_true(acquisitions <= 6);
        }
    }
}

TEST(the_full_scale_need_not_be_known)
{
    for (uint16_t told_mv = 1500; told_mv <= 8000; told_mv += 500) {
        assert_ok(calibrate_in(healthy, NULL));
        assert_ok(afe_set_full_scale(&afe, told_mv));
        assert_ok(afe_calibrate(&afe, &source, NULL, &result));
        assert_on_target(2048, 57344);
    }
}

TEST(an_offset_behind_the_amplifier_is_met_too)
{
    for (int output_mv = -150; output_mv <= 150; output_mv += 25) {
        world w = healthy;
        w.output_v = output_mv / 1e3;
        assert_ok(calibrate_in(w, NULL));
        assert_on_target(2048, 57344);
    }
}

TEST(white_clipped_by_the_first_offset_is_recovered)
{
    world w = healthy;
    w.black_v = 0.35;
    w.swing_v = 3.7;
    assert_ok(calibrate_in(w, &(afe_levels){1000, 62000}));
    assert_on_target(1000, 62000);
}

TEST(targets_near_the_rails_are_met)
{
    for (int black_mv = -100; black_mv <= 250; black_mv += 7) {
        for (int swing_mv = 700; swing_mv <= 3000; swing_mv += 47) {
            world w = healthy;
            w.black_v = black_mv / 1e3;
            w.swing_v = swing_mv / 1e3;
            w.slope = black_mv % 2 ? 1.05 : 0.95;
            assert_ok(calibrate_in(w, &(afe_levels){20, 65000}));
            assert_in_range(code_of(&green, AFE_GREEN, AFE_DARK), 1, 200);
            assert_in_range(code_of(&green, AFE_GREEN, AFE_WHITE), 59000, 65534);
            assert_in_range(result.levels[AFE_GREEN].black, 0, 200);
        }
    }
}

TEST(a_hot_pixel_is_not_clipping)
{
    world w = healthy;
    w.has_hot_pixel = true;
    assert_ok(calibrate_in(w, NULL));
}

TEST(each_failure_has_its_reason)
{
    assert_green_fails((world){0.05, 0.3, 1, .stuck_code = -1}, AFE_ERROR_TOO_DIM);
    assert_green_fails((world){0.05, 0, 1, .stuck_code = -1}, AFE_ERROR_TOO_DIM);
    assert_green_fails((world){0.05, 3.6, 1, .stuck_code = -1}, AFE_ERROR_SATURATED);
    assert_green_fails((world){0.05, 5, 1, .stuck_code = -1}, AFE_ERROR_SATURATED);
    assert_green_fails((world){0.5, 1.2, 1, .stuck_code = -1}, AFE_ERROR_BLACK_LEVEL);
    assert_green_fails((world){1.5, 1.2, 1, .stuck_code = -1}, AFE_ERROR_BLACK_LEVEL);
    assert_green_fails((world){-0.28, 1.2, 1, .stuck_code = -1}, AFE_ERROR_BLACK_LEVEL);
    assert_green_fails((world){-0.5, 1.2, 1, .stuck_code = -1}, AFE_ERROR_BLACK_LEVEL);
    assert_green_fails((world){0.05, 1.2, 1, .flicker = 0.1, .stuck_code = -1}, AFE_ERROR_UNSTABLE);
    assert_green_fails((world){.stuck_code = 0}, AFE_ERROR_NO_DATA);
    assert_green_fails((world){.stuck_code = 0x1234}, AFE_ERROR_NO_DATA);
    assert_green_fails((world){.stuck_code = 0xFFFF}, AFE_ERROR_NO_DATA);
}

TEST(a_failed_acquisition_ends_it)
{
    for (unsigned failing = 1; failing <= 4; failing++) {
        world w = healthy;
        w.failing_acquisition = failing;
        assert_int_equal(calibrate_in(w, NULL), AFE_ERROR_UNSTABLE); /* even this status */
        assert_int_equal(acquisitions, failing);
    }
}

TEST(senseless_arguments_are_refused)
{
    afe_line_source odd = source;

    assert_int_equal(calibrate_in(healthy, &(afe_levels){0, 50000}), AFE_ERROR_RANGE);
    assert_int_equal(calibrate_in(healthy, &(afe_levels){5000, 5000}), AFE_ERROR_RANGE);
    assert_int_equal(calibrate_in(healthy, &(afe_levels){5000, 65535}), AFE_ERROR_RANGE);
    assert_int_equal(afe_calibrate(&afe, NULL, NULL, &result), AFE_ERROR_ARGUMENT);
    odd.channels = 0;
    assert_int_equal(afe_calibrate(&afe, &odd, NULL, &result), AFE_ERROR_ARGUMENT);
    odd.channels = AFE_USE_RGB;
    odd.sample_count = 2;
    assert_int_equal(afe_calibrate(&afe, &odd, NULL, &result), AFE_ERROR_ARGUMENT);
}

RUN_TESTS(cmocka_unit_test(a_perfect_part_takes_four_acquisitions),
          cmocka_unit_test(any_black_level_and_swing_in_reach_is_met),
          cmocka_unit_test(the_offset_slope_is_learned),
          cmocka_unit_test(the_full_scale_need_not_be_known),
          cmocka_unit_test(an_offset_behind_the_amplifier_is_met_too),
          cmocka_unit_test(white_clipped_by_the_first_offset_is_recovered),
          cmocka_unit_test(targets_near_the_rails_are_met),
          cmocka_unit_test(a_hot_pixel_is_not_clipping),
          cmocka_unit_test(each_failure_has_its_reason),
          cmocka_unit_test(a_failed_acquisition_ends_it),
          cmocka_unit_test(senseless_arguments_are_refused))
