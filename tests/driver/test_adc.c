/* The plain converter's driver, on a bus without any callback. */
#include "support/test.h"

#include <afekit/adc.h>
#include <afekit/shading.h>
#include <afekit/unpack.h>

static const afe_bus no_bus;

static afe_device open_with_bits(int32_t bits)
{
    afe_device device;

    assert_ok(afe_init(&device, &afe_plain_adc, &no_bus));
    assert_ok(afe_configure(&device, &(afe_setting){AFE_OPTION_BITS, bits}, 1));
    return device;
}

static afe_status acquire(void *context, afe_light light, uint16_t *line)
{
    (void)context;
    line[0] = light == AFE_DARK ? 100 : 612;
    return AFE_OK;
}

TEST(what_it_lacks_is_unsupported)
{
    afe_device device = open_with_bits(12);
    afe_calibration calibration;
    uint16_t word = 0;
    int32_t value = 0;
    const afe_line_source source = {
        .acquire = acquire, .line = &word, .sample_count = 1, .channels = AFE_USE_RED};

    assert_int_equal(afe_set_gain(&device, AFE_RED, 1000, NULL), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_set_offset(&device, AFE_RED, 0, NULL), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_get_gain(&device, AFE_RED, &value), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_get_offset(&device, AFE_RED, &value), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_write_register(&device, 3, 1), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_read_register(&device, 0, &word), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_get_option(&device, AFE_OPTION_CDS, &value), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_calibrate(&device, &source, NULL, &calibration), AFE_ERROR_UNSUPPORTED);
}

TEST(bits_out_of_range_change_nothing)
{
    afe_device device = open_with_bits(10);
    int32_t bits = 0;

    assert_int_equal(afe_configure(&device, &(afe_setting){AFE_OPTION_BITS, 5}, 1),
                     AFE_ERROR_RANGE);
    assert_int_equal(afe_configure(&device, &(afe_setting){AFE_OPTION_BITS, 17}, 1),
                     AFE_ERROR_RANGE);
    assert_ok(afe_get_option(&device, AFE_OPTION_BITS, &bits));
    assert_int_equal(bits, 10);
}

TEST(shading_follows_the_bits)
{
    const afe_device device = open_with_bits(10);
    uint16_t code = 0;
    uint16_t dark = 0;
    uint16_t gain = 0;
    const afe_line_source source = {.acquire = acquire, .line = &code, .sample_count = 1};
    afe_shading shading = {.dark = &dark, .gain = &gain};

    assert_ok(afe_shading_measure(&shading, &device, &source, 4));
    code = 356; /* halfway from dark to white */
    afe_shading_apply(&shading, &code, &code);
    assert_int_equal(code, 32768);
}

TEST(a_word_of_16_bits_unpacks)
{
    const afe_device device = open_with_bits(16);
    afe_format format;
    afe_unpacker unpacker;
    uint16_t line[2] = {0};

    assert_ok(afe_get_format(&device, &format));
    afe_unpack_begin(&unpacker, &format, line, 2);
    assert_true(!afe_unpack_word(&unpacker, 0xFEDC));
    assert_true(afe_unpack_word(&unpacker, 0x0123));
    assert_int_equal(line[0], 0xFEDC);
    assert_int_equal(line[1], 0x0123);
}

RUN_TESTS(cmocka_unit_test(what_it_lacks_is_unsupported),
          cmocka_unit_test(bits_out_of_range_change_nothing),
          cmocka_unit_test(shading_follows_the_bits), cmocka_unit_test(a_word_of_16_bits_unpacks))
