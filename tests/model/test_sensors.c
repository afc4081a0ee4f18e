/* The generic sensors' waveforms and statistics. */
#include "model/sensor/sensor.h"
#include "support/tester.h"

enum { WIDTH = 2000, FIRST_ACTIVE = 26 };

static tester dut;
static afe_sensor *sensor;
static float light[3][WIDTH];

static void open_sensor(const afe_part *part, afe_model_setup setup, const float levels[3])
{
    sensor = afe_sensor_create(part, &setup, WIDTH);
    tester_adopt(&dut, &sensor->model,
                 part == &afe_cis_part ? "LEDR- LEDG- LEDB- SP- CLK-" : "SH- RS- PHI-");
    for (size_t colour = 0; colour < 3; colour++) {
        for (size_t i = 0; i < WIDTH; i++)
            light[colour][i] = levels[colour];
        sensor->scene[colour] = light[colour];
    }
}

static float volts(unsigned output)
{
    return afe_sensor_voltage(sensor, output, dut.now_ps);
}

static void clock_ccd(size_t pixels)
{
    while (pixels-- > 0)
        tester_play(&dut, "RS+ PHI+ 20 RS- 40 PHI- 40");
}

static const afe_param_value even_lamp[] = {{"falloff", 0}, {"dust", 0}};
static const afe_model_setup ideal = {.ideal = true, .params = even_lamp, .param_count = 2};

TEST(a_ccd_pixel_has_reset_reference_and_video)
{
    open_sensor(&afe_ccd_rgb_part, ideal, (float[]){0.5F, 1, 0});
    tester_play(&dut, "SH+ 100 SH-");
    clock_ccd(FIRST_ACTIVE);

    tester_play(&dut, "RS+ PHI+ 20");
    assert_near(volts(0), 6.5, 1e-5);
    assert_only_finding(&sensor->model.findings, "reset-sample");
    tester_play(&dut, "RS- 12");
    assert_near(volts(0), 6, 1e-5);
    assert_null(find_rule(&sensor->model.findings, "settling"));
    tester_play(&dut, "PHI- 3");
    assert_true(volts(1) < 5.5F && volts(1) > 5.1F);
    assert_int_equal(find_rule(&sensor->model.findings, "settling")->count, 1);
    tester_play(&dut, "9");
    assert_near(volts(0), 6 - 0.022 - 0.6, 1e-5);
    assert_near(volts(1), 6 - 0.022 - 1, 1e-5);
    assert_near(volts(2), 6 - 0.022, 1e-5);
    tester_close(&dut);
}

TEST(dummy_and_shielded_pixels_see_no_light)
{
    open_sensor(&afe_ccd_mono_part, ideal, (float[]){1, 0, 0});
    tester_play(&dut, "SH+ 100 SH-");
    clock_ccd(8);
    assert_near(volts(0), 5.980, 1e-5);
    clock_ccd(16);
    assert_near(volts(0), 5.978, 1e-5);
    clock_ccd(2);
    assert_near(volts(0), 5.478, 1e-5);
    clock_ccd(WIDTH);
    assert_near(volts(0), 4.978, 1e-5);
    clock_ccd(1);
    assert_near(volts(0), 5.980, 1e-5);
    clock_ccd(100);
    assert_near(volts(0), 5.980, 1e-5);
    tester_close(&dut);
}

TEST(neighbours_take_turns_at_odd_and_even)
{
    open_sensor(&afe_ccd_odd_even_part, ideal, (float[]){0, 0, 0});
    light[0][3] = 1;
    tester_play(&dut, "SH+ 100 SH-");
    clock_ccd(FIRST_ACTIVE + 2);
    assert_near(volts(0), 5.978, 1e-5);
    assert_near(volts(1), 4.978, 1e-5);
    tester_close(&dut);
}

TEST(without_a_reset_charge_piles_up_to_saturation)
{
    open_sensor(&afe_ccd_mono_part, ideal, (float[]){0.7F, 0, 0});
    tester_play(&dut, "SH+ 100 SH-");
    clock_ccd(FIRST_ACTIVE + 1);
    tester_play(&dut, "PHI+ 50 PHI- 50");
    assert_near(volts(0), 5.98 - 2 * 0.702, 1e-5);
    tester_play(&dut, "PHI+ 50 PHI- 50");
    assert_near(volts(0), 5.98 - 1.8, 1e-5);
    tester_close(&dut);
}

TEST(a_cis_sees_the_leds_of_the_exposure_before)
{
    static const struct {
        const char *leds;
        double signal_v;
    } exposures[] = {
        {"LEDR+ 100 LEDR-", 0.95 * 0.8 * 0.5},
        {"LEDG+ 100 LEDG-", 0.95 * 0.25},
        {"100", 0},
        {"LEDR+ LEDG+ 100 LEDR- LEDG-", 0.95 * (0.8 * 0.5 + 0.25)},
        {"LEDB+ 100 LEDB-", 1.7 - 0.01},
    };

    open_sensor(&afe_cis_part, ideal, (float[]){0.5F, 0.25F, 2});
    for (size_t i = 0; i < COUNT(exposures); i++) {
        tester_play(&dut, exposures[i].leds);
        tester_play(&dut, "100 SP+ 100 SP-");
        for (int pixel = 0; pixel <= 16; pixel++)
            tester_play(&dut, "CLK+ 50 CLK- 50");
        assert_near(volts(0), 0.06 + exposures[i].signal_v, 1e-5);
    }
    tester_close(&dut);
}

TEST(the_lamp_falls_off_toward_the_ends)
{
    open_sensor(&afe_ccd_mono_part, (afe_model_setup){.ideal = true}, (float[]){1, 0, 0});
    tester_play(&dut, "SH+ 100 SH-");
    clock_ccd(FIRST_ACTIVE + 1);
    assert_near(volts(0), 5.978 - 0.7, 1e-3);
    clock_ccd(WIDTH / 2);
    assert_near(volts(0), 5.978 - 1, 1e-3);
    tester_close(&dut);
}

typedef struct noise_figures {
    statistics reference, signal, between_lines;
} noise_figures;

static noise_figures measure(float level)
{
    static float earlier_v[WIDTH];
    noise_figures figures = {0};

    open_sensor(&afe_ccd_mono_part,
                (afe_model_setup){.seed = 3, .params = even_lamp, .param_count = 2},
                (float[]){level, 0, 0});
    for (int line = 0; line < 8; line++) {
        tester_play(&dut, "SH+ 100 SH- 100");
        for (size_t i = 0; i < WIDTH; i++) {
            const float reference_v = sensor->outputs[0].reference_v[FIRST_ACTIVE + i];
            const float signal_v = reference_v - sensor->outputs[0].video_v[FIRST_ACTIVE + i];
            add_value(&figures.reference, (double)reference_v);
            add_value(&figures.signal, (double)signal_v);
            if (line > 0)
                add_value(&figures.between_lines, (double)(signal_v - earlier_v[i]) / sqrt(2));
            earlier_v[i] = signal_v;
        }
    }
    tester_close(&dut);
    return figures;
}

TEST(noise_has_its_parts)
{
    const noise_figures dark = measure(0);
    const noise_figures white = measure(1);
    const double white_v = mean_of(&white.signal) - mean_of(&dark.signal);
    const double electron_v = 1.8 / 60000;
    const double dark_noise_v = sqrt(0.4e-3 * 0.4e-3 + 2e-3 * electron_v);

    assert_near(deviation_of(&dark.reference), 1e-3, 3e-5);
    assert_near(deviation_of(&dark.between_lines), dark_noise_v, 2e-5); /* no reset noise */
    assert_near(deviation_of(&dark.signal), hypot(dark_noise_v, 0.6e-3), 4e-5);
    assert_near(deviation_of(&white.between_lines), sqrt(white_v * electron_v), 2e-4);
    assert_near(deviation_of(&white.signal), hypot(0.012 * white_v, sqrt(white_v * electron_v)),
                7e-4);
}

RUN_TESTS(cmocka_unit_test(a_ccd_pixel_has_reset_reference_and_video),
          cmocka_unit_test(dummy_and_shielded_pixels_see_no_light),
          cmocka_unit_test(neighbours_take_turns_at_odd_and_even),
          cmocka_unit_test(without_a_reset_charge_piles_up_to_saturation),
          cmocka_unit_test(a_cis_sees_the_leds_of_the_exposure_before),
          cmocka_unit_test(the_lamp_falls_off_toward_the_ends),
          cmocka_unit_test(noise_has_its_parts))
