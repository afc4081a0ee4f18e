#include "sim/link/eye.h"
#include "support/test.h"

static afe_channel_setup channel(double length_m, double pclk_hz)
{
    return (afe_channel_setup){&afe_cable_types[0], length_m, pclk_hz, 27e-9, 1, 0};
}

static afe_eye measure(afe_channel_setup setup, uint8_t txcn, uint8_t equalizer)
{
    afe_error error;
    afe_eye eye;

    require(afe_eye_measure(&setup, (afe_serio_settings){txcn, equalizer}, &eye, NULL, &error),
            "%s", error.text);
    return eye;
}

TEST(a_100_m_cable_loses_what_its_category_allows)
{
    static const struct {
        const char *name;
        double frequency_hz, loss_db;
    } limits[] = {{"cat5e", 10e6, 6.5},        {"cat5e", 100e6, 22.0}, {"cat6", 100e6, 19.8},
                  {"cat6", 250e6, 32.8},       {"cat6a", 100e6, 19.1}, {"cat6a", 500e6, 45.3},
                  {"cat5e-patch", 100e6, 26.4}};
    afe_error error;

    for (size_t i = 0; i < COUNT(limits); i++) {
        const afe_channel_setup setup = {.cable = afe_find_cable(limits[i].name, &error),
                                         .length_m = 100};
        assert_near(afe_cable_loss_db(&setup, limits[i].frequency_hz), limits[i].loss_db, 0.1);
    }
}

TEST(with_no_cable_the_eye_is_the_transmitters)
{
    static const struct {
        uint8_t txcn;
        double transition_v, steady_v;
    } corners[] = {
        {0x00, 0.825, 0.825}, {0x0F, 1.170, 0.460}, {0xF0, 0.975, 0.975}, {0xFF, 1.300, 0.600}};

    for (size_t i = 0; i < COUNT(corners); i++) {
        const afe_eye eye = measure(channel(0, 40e6), corners[i].txcn, 0);
        assert_near(eye.transition_v, corners[i].transition_v, 1e-9);
        assert_near(eye.height_v, corners[i].steady_v, 0.01);
    }
    /* 40 ps, and 13.4 ps rms out to 6.36 sigma on each side, of a bit of 833 ps. */
    assert_near(measure(channel(0, 40e6), 0, 0).jitter_ui, 0.2526, 0.002);
}

TEST(the_eye_closes_with_length_and_opens_at_a_lower_rate)
{
    afe_eye shorter = measure(channel(0, 40e6), 0, 0);

    for (unsigned length_m = 4; length_m <= 20; length_m += 4) {
        const afe_eye eye = measure(channel(length_m, 40e6), 0, 0);
        assert_true(eye.height_v < shorter.height_v && eye.width_ui < shorter.width_ui);
        assert_true(eye.error_rate >= shorter.error_rate);
        shorter = eye;
    }
    assert_true(shorter.error_rate > 1e-10);
    assert_true(measure(channel(20, 10e6), 0, 0).error_rate < 1e-10);
}

TEST(an_eye_inside_both_limits_meets_the_rated_error_rate)
{
    unsigned inside = 0;
    unsigned failing = 0;

    for (unsigned length_m = 8; length_m < 30; length_m++) {
        const afe_eye eye = measure(channel(length_m, 40e6), length_m % 2 ? 0x88 : 0, 0);
        inside += eye.height_v >= 0.150 && eye.jitter_ui <= 0.52;
        failing += eye.error_rate > 1e-10;
        assert_true(eye.height_v < 0.150 || eye.jitter_ui > 0.52 || eye.error_rate <= 1e-10);
    }
    assert_true(inside > 0 && failing > 0);
}

TEST(small_capacitors_hurt_at_a_low_rate)
{
    afe_channel_setup small = channel(1, 6e6);

    small.coupling_f = 470e-12;
    assert_true(measure(small, 0, 0).height_v < 0.7 * measure(channel(1, 6e6), 0, 0).height_v);
}

TEST(tuning_beats_the_corners_and_its_neighbours)
{
    const afe_channel_setup setup = channel(32, 40e6);
    afe_serio_settings best;
    afe_error error;

    assert_true(afe_eye_tune(&setup, &best, &error));
    const double rate = measure(setup, best.txcn, best.equalizer).error_rate;
    for (unsigned i = 0; i < 8; i++) {
        assert_true(rate <
                    measure(setup, (uint8_t)((i & 1) * 0xF0), (uint8_t)(i / 2 * 5)).error_rate);
        assert_true(rate <=
                    measure(setup, (uint8_t)(best.txcn ^ 1U << i), best.equalizer).error_rate);
        assert_true(rate <=
                    measure(setup, best.txcn, (uint8_t)(best.equalizer ^ 1U << i / 2)).error_rate);
    }
}

RUN_TESTS(cmocka_unit_test(a_100_m_cable_loses_what_its_category_allows),
          cmocka_unit_test(with_no_cable_the_eye_is_the_transmitters),
          cmocka_unit_test(the_eye_closes_with_length_and_opens_at_a_lower_rate),
          cmocka_unit_test(an_eye_inside_both_limits_meets_the_rated_error_rate),
          cmocka_unit_test(small_capacitors_hurt_at_a_low_rate),
          cmocka_unit_test(tuning_beats_the_corners_and_its_neighbours))
