/* The signal of a named sensor follows the exposure that its clocks give. */
#include "support/engines.h"

#include <stdio.h>

enum { WIDEST = 10800, ROW = 1000 };

/* A line's start pulse, after X ns. Each lasts 10 us. */
static const struct {
    const afe_part *part;
    const char *rest, *line;
    double sensitivity; /* V/(lx s) */
    double dark_v;      /* in 10 ms */
} sensors[] = {
    {&afe_tcd1304_part, "PHIM+ SH- ICG+", "X ICG- 500 SH+ 4000 SH- 5500 ICG+", 160, 2e-3},
    {&afe_ilx511_part, "CLK+ ROG+", "X ROG- 10000 ROG+", 200, 3e-3},
    {&afe_tcd1708d_part, "SH- PHI1+ PHI2B-", "X SH+ 1500 SH- 8500 SH-", 15, 0.5e-3},
    {&afe_tcd1254_part, "PHIM+ SH- ICG+", "X ICG- 500 SH+ 4000 SH- 5500 ICG+", 103, 2.5e-3},
    {&afe_tcd1103_part, "PHIM+ SH- ICG+", "X ICG- 500 SH+ 4000 SH- 5500 ICG+", 79, 3e-3},
    {&afe_tcd2905d_part, "SH- PHI1A+", "X SH+ 5000 SH- 5000 SH-", 6.4, 0.5e-3 * 10 / 11},
};

static tester dut;
static afe_sensor *sensor;
static float white[WIDEST];

/* Reads the line that has gathered since power-on, so that the next one is timed. */
static void open_sensor(size_t index, afe_param_value extra, bool is_lit)
{
    const afe_param_value params[] = {
        {"falloff", 0}, {"white", 0.2}, {"pedestal", 0}, extra, {"dark", 0}};
    const afe_model_setup setup = {.ideal = true, .params = params, .param_count = is_lit ? 5 : 4};

    sensor = afe_sensor_create(sensors[index].part, &setup, 1);
    tester_adopt(&dut, &sensor->model, sensors[index].rest);
    tester_play_with(&dut, sensors[index].line, 1000);
    for (size_t i = 0; i < WIDEST; i++)
        white[i] = 1;
    for (size_t colour = 0; colour < 3; colour++)
        sensor->scene[colour] = is_lit ? white : NULL;
}

/* Of green, on a colour sensor. */
static double signal_after(size_t index, double exposure_ms)
{
    const afe_sensor_output *output = &sensor->outputs[sensor->kind->outputs / 2];

    tester_play_with(&dut, sensors[index].line, exposure_ms * 1e6 - 10000);
    return (double)(output->dc_v - output->video_v[ROW]);
}

TEST(the_first_exposure_sets_the_lamp)
{
    for (size_t i = 0; i < COUNT(sensors); i++) {
        open_sensor(i, (afe_param_value){"exposure", 0}, true);
        assert_near(signal_after(i, 8), 0.2, 1e-5);
        assert_near(signal_after(i, 16), 0.4, 1e-5);
        assert_near(signal_after(i, 4), 0.1, 1e-5);
        assert_null(find_rule(&sensor->model.findings, "lamp-adjusted"));

        /* A sketch that stops to print still gets a picture, and is told why. */
        assert_near(signal_after(i, 900), 0.2, 1e-5);
        assert_near(signal_after(i, 8), 0.2, 1e-5);
        assert_int_equal(find_rule(&sensor->model.findings, "lamp-adjusted")->count, 2);
        tester_close(&dut);
    }
}

TEST(a_latitude_of_one_makes_every_exposure_white)
{
    open_sensor(0, (afe_param_value){"latitude", 1}, true);
    assert_near(signal_after(0, 8), 0.2, 1e-5);
    assert_near(signal_after(0, 9), 0.2, 1e-5);
    assert_no_findings(&sensor->model.findings);
    tester_close(&dut);
}

TEST(a_stated_light_is_constant)
{
    for (size_t i = 0; i < COUNT(sensors); i++) {
        open_sensor(i, (afe_param_value){"exposure", 10e-3}, true);
        assert_near(signal_after(i, 1), 0.02, 1e-5);
        assert_near(signal_after(i, 30), 0.6, 1e-5);
        assert_null(find_rule(&sensor->model.findings, "sensor-saturated"));
        assert_near(signal_after(i, 500), sensor->model.params[AFE_SENSOR_SATURATION], 1e-5);
        assert_near(find_rule(&sensor->model.findings, "sensor-saturated")->measured, 10, 1e-4);
        tester_close(&dut);

        open_sensor(i, (afe_param_value){"illuminance", 0.1}, true);
        assert_near(signal_after(i, 20), sensors[i].sensitivity * 0.1 * 20e-3, 1e-5);
        tester_close(&dut);
    }
}

TEST(the_dark_signal_is_proportional_to_time)
{
    for (size_t i = 0; i < COUNT(sensors); i++) {
        open_sensor(i, (afe_param_value){"exposure", 0}, false);
        assert_near(signal_after(i, 10), sensors[i].dark_v, 1e-6);
        assert_near(signal_after(i, 1000), 100 * sensors[i].dark_v, 1e-6);
        tester_close(&dut);
    }
}

TEST(each_led_counts_while_it_is_on_and_the_exposure_runs)
{
    afe_sensor_class timed = *afe_cis_part.sensor;

    timed.dark_exposure_ps = AFE_NS(10000);
    sensor = afe_sensor_create(&afe_cis_part, &(afe_model_setup){.ideal = true}, 8);
    sensor->kind = &timed;
    tester_adopt(&dut, &sensor->model, "LEDR- LEDG- LEDB- SP- CLK-");
    tester_play(&dut, "100 SP+ 1000 LEDR+ 1000 LEDG+ 1000 LEDR- 3000 SP-");
    afe_sensor_end_exposure(sensor);
    tester_play(&dut, "5000 LEDG-");

    const afe_exposure exposure = afe_sensor_take_exposure(sensor);
    assert_near(exposure.light[0], 0.5, 1e-6);
    assert_near(exposure.light[1], 1, 1e-6);
    assert_near(exposure.light[2], 0, 0);
    assert_near(exposure.dark, 0.6, 1e-6);
    tester_close(&dut);
}

/* The very first line, on an ADC of 4 V. */
static double first_line_v(const char *params, afe_engine engine)
{
    static uint16_t band[WIDEST];
    imager_recipe recipe;
    char text[128];

    snprintf(text, sizeof text, "ad9826 tcd1304 @falloff=0 @dark=0 %s", params);
    write_recipe(&recipe, text, 8, 0);
    recipe.setup.ideal = true;
    recipe.setup.engine = engine;
    afe_imager *imager = open_imager(&recipe);
    assert_ok(afe_imager_read_strip(imager, AFE_WHITE, band));
    const uint16_t first = band[ROW];

    /* Writing a register must not lengthen the next exposure. */
    assert_ok(afe_set_gain(&imager->board.device, AFE_RED, 1000, NULL));
    assert_ok(afe_imager_read_strip(imager, AFE_WHITE, band));
    assert_int_equal(band[ROW], first);
    afe_imager_close(imager);
    return first * 4.0 / 65536;
}

TEST(a_scan_follows_its_line_time_with_either_engine)
{
    for (afe_engine engine = AFE_ENGINE_LINE; engine <= AFE_ENGINE_PINS; engine++) {
        assert_near(first_line_v("@line_time=1s", engine), 1.25, 1e-3);
        assert_near(first_line_v("@exposure=10ms @line_time=5ms", engine), 0.625, 1e-3);
        assert_near(first_line_v("@exposure=10ms @pixel_rate=500kHz", engine), 0.925, 3e-3);
    }
    assert_null(pin_engine_reason_of("ad9826 tcd1304 @exposure=1ms"));
}

RUN_TESTS(cmocka_unit_test(the_first_exposure_sets_the_lamp),
          cmocka_unit_test(a_latitude_of_one_makes_every_exposure_white),
          cmocka_unit_test(a_stated_light_is_constant),
          cmocka_unit_test(the_dark_signal_is_proportional_to_time),
          cmocka_unit_test(each_led_counts_while_it_is_on_and_the_exposure_runs),
          cmocka_unit_test(a_scan_follows_its_line_time_with_either_engine))
