#include "support/test.h"

#include <afekit/host_bench.h>
#include <afekit/xrd9824.h>

static float half_a_volt(void *context, unsigned input, int64_t time_ps)
{
    (void)context;
    (void)time_ps;
    return input == 0 ? 0.5F : 0;
}

/* 2 V/V on 0.5 V less 0.8 mV, in a range of 3.346 V. */
TEST(the_driver_and_hand_made_clocks_give_the_datasheets_code)
{
    const uint64_t adcclk = afe_part_pin(afe_part_named("xrd9824"), "ADCCLK");

    for (int hardware_spi = 0; hardware_spi < 2; hardware_spi++) {
        afe_host_bench *bench = afe_host_bench_create(
            afe_part_named("xrd9824"), &(afe_model_setup){.ideal = true, .analog = half_a_volt});
        afe_device device;
        unsigned code = 0;

        assert_ok(afe_init(&device, &afe_xrd9824, afe_host_bench_bus(bench, hardware_spi)));
        assert_ok(afe_set_gain(&device, AFE_RED, 2000, NULL));
        const int64_t start_ps = afe_host_bench_time_ps(bench);
        for (int half = 0; half < 20; half++) {
            afe_host_bench_set(bench, adcclk, half % 2 ? AFE_HIGH : AFE_LOW);
            afe_host_bench_wait_ns(bench, 100);
            code = (code << 8 | afe_host_bench_data(bench)) & 0xFFFF;
        }
        assert_near(code >> 2, 4889, 1);
        assert_int_equal(afe_host_bench_time_ps(bench) - start_ps, 2000000);
        assert_null(afe_model_finding(afe_host_bench_model(bench), 0));

        afe_host_bench_set(bench, adcclk, AFE_LOW);
        afe_host_bench_set(bench, adcclk, AFE_HIGH);
        assert_string_equal(afe_model_finding(afe_host_bench_model(bench), 0)->rule, "tcklw");
        afe_host_bench_destroy(bench);
    }
}

TEST(a_misspelt_pin_is_a_finding)
{
    afe_host_bench *bench = afe_host_bench_create(afe_part_named("ad9826"), &(afe_model_setup){0});

    afe_host_bench_set(bench, afe_part_pin(afe_part_named("ad9826"), "ADCLK"), AFE_HIGH);
    assert_string_equal(afe_model_finding(afe_host_bench_model(bench), 0)->rule, "no-such-pin");
    assert_null(afe_model_finding(afe_host_bench_model(bench), 1));
    afe_host_bench_destroy(bench);
}

TEST(an_unknown_name_makes_nothing)
{
    assert_ptr_equal(afe_part_named("XRD98L23"), afe_part_named("xrd98l23"));
    assert_null(afe_part_named("ad9862"));
    assert_null(afe_model_create(NULL, &(afe_model_setup){0}));
    assert_null(afe_host_bench_create(NULL, &(afe_model_setup){0}));
}

TEST(the_link_chip_is_no_front_end)
{
    assert_null(afe_host_bench_create(afe_part_named("isl34341"), &(afe_model_setup){0}));
}

RUN_TESTS(cmocka_unit_test(the_driver_and_hand_made_clocks_give_the_datasheets_code),
          cmocka_unit_test(a_misspelt_pin_is_a_finding),
          cmocka_unit_test(an_unknown_name_makes_nothing),
          cmocka_unit_test(the_link_chip_is_no_front_end))
