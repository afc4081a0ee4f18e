/* The plain converter's model. The expected codes are worked out by hand, at 1 mV a code. */
#include "support/tester.h"

#include <afekit/host_bench.h>

#define MILLIVOLT_CODES                                                                            \
    {                                                                                              \
        "reference", 4.096                                                                         \
    }

static int convert(tester *dut, float input_v)
{
    dut->volts[0] = input_v;
    tester_play(dut, "TRIG+ 100 TRIG- 900");
    return tester_read(dut, "D0", 16);
}

TEST(a_trigger_samples_then_converts)
{
    tester dut;

    tester_open(&dut, &afe_adc_part, IDEAL_WITH(MILLIVOLT_CODES), "TRIG- 1000");
    dut.volts[0] = 1.234F;
    const int64_t trigger_ps = dut.now_ps;
    tester_play(&dut, "TRIG+ 100 TRIG- 699.999");
    assert_int_equal(dut.last_sample_ps - trigger_ps, 300000);
    assert_int_equal(tester_read(&dut, "BUSY", 1), 1);
    assert_int_equal(tester_read(&dut, "D0", 16), 0);
    tester_play(&dut, "0.001");
    assert_int_equal(tester_read(&dut, "BUSY", 1), 0);
    assert_int_equal(tester_read(&dut, "D0", 16), 1234);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

/* 1 V of 3.3 V is 0.30303 of full scale. */
TEST(the_bits_set_the_code)
{
    static const int cases[][2] = {{6, 19}, {8, 78}, {10, 310}, {12, 1241}, {16, 19859}};

    for (size_t i = 0; i < COUNT(cases); i++) {
        tester dut;

        tester_open(&dut, &afe_adc_part, IDEAL_WITH({"bits", cases[i][0]}), "TRIG- 1000");
        assert_int_equal(convert(&dut, 1), cases[i][1]);
        tester_close(&dut);
    }
}

/*
 * 10 kohm and 10 pF make 100 ns, so 200 ns leave exp(-2) = 0.135335 of each step. Settling to half
 * a code of 12 bits takes 100 ns * ln(8192) = 901.1 ns.
 */
TEST(the_capacitor_keeps_part_of_the_sample_before)
{
    tester dut;

    tester_open(&dut, &afe_adc_part,
                IDEAL_WITH(MILLIVOLT_CODES, {"source_resistance", 9e3},
                           {"sampling_capacitor", 10e-12}, {"sampling_time", 200e-9}),
                "TRIG- 1000");
    assert_int_equal(convert(&dut, 2), 1729);
    assert_int_equal(convert(&dut, 2), 1963);
    assert_int_equal(convert(&dut, 2), 1995);
    assert_int_equal(convert(&dut, 0), 270);
    assert_near(assert_only_finding(&dut.model->findings, "sampling-time")->limit, 902, 0);
    tester_close(&dut);
}

/* The default 1.5 kohm and 8 pF need 12 ns * ln(8192) = 108.1 ns. */
TEST(the_sampling_time_has_a_limit)
{
    for (int sampling_ns = 108; sampling_ns <= 110; sampling_ns += 2) {
        tester dut;

        tester_open(&dut, &afe_adc_part, IDEAL_WITH({"sampling_time", sampling_ns * 1e-9}),
                    "TRIG-");
        assert_int_equal(dut.model->findings.count, sampling_ns == 108);
        tester_close(&dut);
    }
}

TEST(an_input_beyond_either_end_is_clipped_and_reported)
{
    static const struct {
        float input_v;
        int code;
        double limit_v;
    } cases[] = {{4.2F, 4095, 4.096}, {-0.1F, 0, 0}};

    for (size_t i = 0; i < COUNT(cases); i++) {
        tester dut;

        tester_open(&dut, &afe_adc_part, IDEAL_WITH(MILLIVOLT_CODES), "TRIG- 1000");
        assert_int_equal(convert(&dut, 4.096F), 4095);
        assert_int_equal(convert(&dut, NAN), 0);
        assert_no_findings(&dut.model->findings);
        assert_int_equal(convert(&dut, cases[i].input_v), cases[i].code);
        assert_near(assert_only_finding(&dut.model->findings, "input-range")->limit,
                    cases[i].limit_v, 0);
        assert_int_equal(convert(&dut, 1), 1000);
        tester_close(&dut);
    }
}

TEST(a_trigger_during_a_conversion_is_lost)
{
    static const struct {
        double period_ns;
        int code;
    } cases[] = {{800, 2000}, {799, 1000}};

    for (size_t i = 0; i < COUNT(cases); i++) {
        tester dut;

        tester_open(&dut, &afe_adc_part, IDEAL_WITH(MILLIVOLT_CODES), "TRIG- 1000");
        dut.volts[0] = 1;
        tester_play_with(&dut, "TRIG+ 100 TRIG- -100 X", cases[i].period_ns);
        assert_int_equal(convert(&dut, 2), cases[i].code);
        if (cases[i].code == 2000)
            assert_no_findings(&dut.model->findings);
        else
            assert_near(assert_only_finding(&dut.model->findings, "trigger-busy")->measured, -1, 0);
        tester_close(&dut);
    }
}

TEST(a_trigger_pulse_has_a_least_width)
{
    tester dut;

    tester_open(&dut, &afe_adc_part, IDEAL, "TRIG- 1000 TRIG+ 20 TRIG- 1000");
    assert_no_findings(&dut.model->findings);
    tester_play(&dut, "TRIG+ 19.999 TRIG-");
    assert_only_finding(&dut.model->findings, "trigger-width");
    tester_close(&dut);
}

/* Quantization adds a twelfth of a code squared: sqrt(9 + 1 / 12) = 3.01. */
TEST(the_noise_is_in_volts_at_the_input)
{
    afe_model_setup setup = IDEAL_WITH(MILLIVOLT_CODES, {"noise", 3e-3});
    statistics codes = {0};
    tester dut;

    setup.ideal = false;
    tester_open(&dut, &afe_adc_part, setup, "TRIG- 1000");
    for (int i = 0; i < 4000; i++)
        add_value(&codes, convert(&dut, 2));
    assert_near(deviation_of(&codes), 3.01, 0.15);
    tester_close(&dut);
}

TEST(the_host_bench_drives_it)
{
    afe_host_bench *bench = afe_host_bench_create(afe_part_named("ADC"), &IDEAL);
    const uint64_t busy = afe_part_pin(&afe_adc_part, "BUSY");

    require(bench, "no bench");
    afe_host_bench_set(bench, afe_part_pin(&afe_adc_part, "TRIG"), AFE_HIGH);
    assert_true(afe_host_bench_get(bench, busy));
    afe_host_bench_wait_ns(bench, 800);
    assert_false(afe_host_bench_get(bench, busy));
    assert_null(afe_model_finding(afe_host_bench_model(bench), 0));

    (void)afe_host_bench_spi(bench, 0x55);
    assert_string_equal(afe_model_finding(afe_host_bench_model(bench), 0)->rule, "no-such-pin");
    afe_host_bench_destroy(bench);
}

RUN_TESTS(cmocka_unit_test(a_trigger_samples_then_converts),
          cmocka_unit_test(the_bits_set_the_code),
          cmocka_unit_test(the_capacitor_keeps_part_of_the_sample_before),
          cmocka_unit_test(the_sampling_time_has_a_limit),
          cmocka_unit_test(an_input_beyond_either_end_is_clipped_and_reported),
          cmocka_unit_test(a_trigger_during_a_conversion_is_lost),
          cmocka_unit_test(a_trigger_pulse_has_a_least_width),
          cmocka_unit_test(the_noise_is_in_volts_at_the_input),
          cmocka_unit_test(the_host_bench_drives_it))
