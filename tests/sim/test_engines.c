/* The two engines, the clock plans, and the choice between them. */
#include "sim/pairing.h"
#include "support/engines.h"

#include <stdio.h>

TEST(every_mode_breaks_no_rule_at_top_speed_and_agrees_bit_for_bit)
{
    assert_true(for_every_mode(compare_engines) > 100);
}

TEST(so_do_slower_clocks_and_other_parts)
{
    compare_engines("ht82v24 @pixel_rate=100kHz");
    compare_engines("ad9826 cis @pixel_rate=3.3MHz");
    compare_engines("ht82v24 ccd-odd-even @latency=9");
    compare_engines("ht82v24 cis @dc_level=1.2V @dc_input=1.15V");
    compare_engines("xrd9824 @pixel_latency=2 @coupling=1nF");
    compare_engines(
        "xrd9855 shp_delay=2ns shd_delay=2ns rstccd_delay=4ns rstccd=off @pixel_rate=5MHz");
}

/* + where the two can work together. catalog.parts runs each such pair. */
TEST(every_pairing_is_accepted_or_refused)
{
    static const char *const chips[] = {"ht82v24", "ad9826",  "xrd9824",  "xrd98l23",
                                        "xrd9855", "xrd9856", "xrd98l55", "xrd98l56"};
    static const char *const sensors[] = {"ccd-rgb",    "cis",       "ccd-odd-even", "ccd-mono",
                                          "ccd-stripe", "area-mono", "area-bayer",   "tcd1304",
                                          "ilx511",     "tcd1708d"};
    static const char *const pairings[] = {"++++-+++++", "++++-+++++", "++-++++++-", "++++++++++",
                                           "---+-++---", "---+-++---", "---+-++---", "---+-++---"};

    for (size_t pair = 0; pair < COUNT(chips) * COUNT(sensors); pair++) {
        const size_t chip = pair / COUNT(sensors);
        const size_t sensor = pair % COUNT(sensors);
        imager_recipe recipe;
        afe_error error;
        char text[64];

        snprintf(text, sizeof text, "%s %s", chips[chip], sensors[sensor]);
        write_recipe(&recipe, text, 1, 0);
        const bool is_accepted =
            afe_pairing_choose(recipe.setup.chip, recipe.setup.sensor, &recipe.config, &error);
        require(pairings[chip][sensor] == '+' ? is_accepted
                                              : !is_accepted && strstr(error.text, "cannot take"),
                "%s", text);
    }
}

TEST(top_speed_is_the_datasheets)
{
    static const struct {
        const char *text;
        int period_ns;
    } cases[] = {{"ht82v24", 200},
                 {"ht82v24 channels=2", 133},
                 {"ht82v24 channels=1", 66},
                 {"ad9826", 200},
                 {"ad9826 channels=2", 133},
                 {"ad9826 channels=1", 80},
                 {"ht82v24 output=wm8x2", 396},
                 {"xrd9824 cis", 120},
                 {"xrd9824", 360},
                 {"xrd98l23 cis", 100},
                 {"xrd98l23 ccd-odd-even", 200},
                 {"xrd9855", 56},
                 {"xrd98l55", 56},
                 {"xrd9856", 37},
                 {"xrd98l56", 37},
                 {"ad9826 tcd1304", 1000},
                 {"ad9826 ilx511", 500}};

    for (size_t i = 0; i < COUNT(cases); i++) {
        imager_recipe recipe;
        write_recipe(&recipe, cases[i].text, 1, 0);
        afe_imager *imager = open_imager(&recipe);
        assert_int_equal(imager->plan.pixels.period_ps, AFE_NS(cases[i].period_ns));
        afe_imager_close(imager);
    }
}

TEST(what_only_edges_show_calls_for_the_pins_engine)
{
    static const char *const cases[][2] = {
        {"ht82v24 @settling=100ns", "still moving"},
        {"ht82v24 ccd-rgb sampling=sha @sensor_delay=-15ns", "reset pulse"},
        {"ht82v24 @cold_start=1", "clamp"},
        {"ht82v24 @coupling=100pF", "droops"},
        {"ht82v24 @pixel_rate=5.1MHz", "too short"},
        {"ht82v24 cis @sensor_delay=-20ns @settling=1ns", "edges"},
        {"ht82v24 power_down=on", "no code"},
        {"ad9826 clamp=3V @white=2.4 @saturation=3.1", "input range"},
        {"ad9826 cis @read_noise=20mV", "noise"},
        {"xrd98l23 tcd1304 reference=external invert=on offset_range=centred", "out of range"},
        {"xrd9824 cis coupled=ac @leakage=10nA", "droops"},
        {"xrd9855 shd_delay=14ns", "disconnected"},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *reason = pin_engine_reason_of(cases[i][0]);
        require(reason && strstr(reason, cases[i][1]), "%s: %s", cases[i][0],
                reason ? reason : "none");
    }
    assert_null(pin_engine_reason_of("ht82v24 @avdd=5.4")); /* a finding, but not one of edges */
}

TEST(a_clamp_without_cds_needs_the_pins_engine)
{
    assert_string_equal(pin_engine_reason_of("wm8199 sampling=sha"),
                        "without CDS, the clamp sets the black level");
}

RUN_TESTS(cmocka_unit_test(a_clamp_without_cds_needs_the_pins_engine),
          cmocka_unit_test(every_mode_breaks_no_rule_at_top_speed_and_agrees_bit_for_bit),
          cmocka_unit_test(so_do_slower_clocks_and_other_parts),
          cmocka_unit_test(every_pairing_is_accepted_or_refused),
          cmocka_unit_test(top_speed_is_the_datasheets),
          cmocka_unit_test(what_only_edges_show_calls_for_the_pins_engine))
