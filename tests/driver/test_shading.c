#include "support/spy_bus.h"

#include <afekit/ad9826.h>
#include <afekit/shading.h>

enum { SAMPLES = 3 };

static uint16_t levels[2][SAMPLES];
static unsigned lines_read;
static uint16_t dark[SAMPLES];
static uint16_t gain[SAMPLES];
static afe_shading shading = {.dark = dark, .gain = gain};

/* Every second line is this many codes higher. */
static unsigned ripple = 1;
static afe_status acquire(void *context, afe_light light, uint16_t *line)
{
    (void)context;
    for (size_t i = 0; i < SAMPLES; i++)
        line[i] = (uint16_t)(levels[light][i] + lines_read % 2 * ripple);
    lines_read++;
    return AFE_OK;
}

static afe_status measure(int32_t bits, uint8_t line_count, const uint16_t wanted[2][SAMPLES])
{
    spy_bus spy;
    afe_device afe;
    uint16_t line[SAMPLES];
    const afe_line_source source = {
        .acquire = acquire, .line = line, .sample_count = SAMPLES, .channels = AFE_USE_RGB};

    memcpy(levels, wanted, sizeof levels);
    lines_read = 0;
    spy_open(&spy, true, &afe, &afe_ad9826);
    assert_ok(set_option(&afe, AFE_OPTION_OUTPUT, bits == 8 ? AFE_OUTPUT_8X1 : AFE_OUTPUT_8X2));
    return afe_shading_measure(&shading, &afe, &source, line_count);
}

TEST(each_pixel_is_brought_to_one_scale)
{
    const uint16_t wanted[2][SAMPLES] = {{1000, 2000, 3000}, {61000, 42000, 13000}};
    uint16_t quarter[] = {16000, 12000, 5500};
    uint16_t beyond[] = {999, 65535, 0};

    assert_ok(measure(16, 16, wanted));
    assert_int_equal(lines_read, 32);
    afe_shading_apply(&shading, quarter, quarter);
    for (size_t i = 0; i < SAMPLES; i++)
        assert_near(quarter[i], 16384, 8);
    afe_shading_apply(&shading, beyond, beyond);
    assert_memory_equal(beyond, ((uint16_t[]){0, 65535, 0}), sizeof beyond);
}

TEST(the_mean_of_narrow_codes_keeps_its_fraction)
{
    const uint16_t wanted[2][SAMPLES] = {{8, 8, 8}, {208, 208, 208}};
    uint16_t codes[] = {8, 109, 209};

    assert_ok(measure(8, 16, wanted));
    assert_near(dark[0], 8.5 * 256, 2);
    afe_shading_apply(&shading, codes, codes);
    assert_near(codes[1], 65535 * 100.5 / 200, 8);
}

TEST(dark_is_the_exact_mean_of_many_lines)
{
    const uint16_t wanted[2][SAMPLES] = {{0, 30000, 40000}, {60000, 60000, 60000}};

    ripple = 4;
    assert_ok(measure(16, 254, wanted));
    ripple = 1;
    assert_memory_equal(dark, ((uint16_t[]){2, 30002, 40002}), sizeof dark);
}

TEST(weak_pixels_are_counted)
{
    const uint16_t one_dead[2][SAMPLES] = {{1000, 1000, 1000}, {50000, 900, 50000}};
    const uint16_t two_dim[2][SAMPLES] = {{1000, 1000, 1000}, {50000, 9000, 9000}};

    assert_ok(measure(16, 2, one_dead));
    assert_int_equal(shading.weak_samples, 1);
    assert_int_equal(measure(16, 2, two_dim), AFE_ERROR_TOO_DIM);
    assert_int_equal(measure(16, 0, one_dead), AFE_ERROR_ARGUMENT);
}

RUN_TESTS(cmocka_unit_test(each_pixel_is_brought_to_one_scale),
          cmocka_unit_test(the_mean_of_narrow_codes_keeps_its_fraction),
          cmocka_unit_test(dark_is_the_exact_mean_of_many_lines),
          cmocka_unit_test(weak_pixels_are_counted))
