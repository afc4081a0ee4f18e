#include "support/spy_bus.h"

#include <afekit/ad9826.h>
#include <afekit/unpack.h>

static afe_format format_with(afe_setting setting)
{
    spy_bus spy;
    afe_device afe;
    afe_format format;

    spy_open(&spy, true, &afe, &afe_ad9826);
    assert_ok(afe_configure(&afe, &setting, 1));
    assert_ok(afe_get_format(&afe, &format));
    return format;
}

/* Three stale conversions, then six that count, then one too many. */
static const uint8_t bus[] = {0xEE, 0xEE, 0xEE, 0xEE, 0xEE, 0xEE, 0x11, 0x12, 0x21, 0x22,
                              0x31, 0x32, 0x41, 0x42, 0x51, 0x52, 0x61, 0x62, 0xEE, 0xEE};

TEST(the_pipeline_delay_is_taken_out_in_chunks_of_any_size)
{
    const afe_format format = format_with((afe_setting){AFE_OPTION_BLUE_FIRST, 0});
    const uint16_t expected[] = {0x1112, 0x2122, 0x3132, 0x4142, 0x5152, 0x6162, 0};

    for (size_t split = 0; split <= sizeof bus; split++) {
        uint16_t line[7] = {0};
        afe_unpacker unpacker;
        afe_unpack_begin(&unpacker, &format, line, 2);
        assert_int_equal(afe_unpack_bytes(&unpacker, bus, split), split >= 18);
        assert_true(afe_unpack_bytes(&unpacker, bus + split, sizeof bus - split));
        assert_memory_equal(line, expected, sizeof expected);
    }
}

TEST(blue_first_is_stored_red_first)
{
    const afe_format format = format_with((afe_setting){AFE_OPTION_BLUE_FIRST, 1});
    const uint16_t expected[] = {0x3132, 0x2122, 0x1112, 0x6162, 0x5152, 0x4142};
    uint16_t line[6];
    afe_unpacker unpacker;

    afe_unpack_begin(&unpacker, &format, line, 2);
    assert_true(afe_unpack_bytes(&unpacker, bus, sizeof bus));
    assert_memory_equal(line, expected, sizeof expected);
}

TEST(one_byte_mode_gives_eight_bit_codes)
{
    const afe_format format = format_with((afe_setting){AFE_OPTION_OUTPUT, AFE_OUTPUT_8X1});
    const uint16_t expected[] = {0x11, 0x12, 0x21};
    uint16_t line[3];
    afe_unpacker unpacker;

    afe_unpack_begin(&unpacker, &format, line, 1);
    assert_true(afe_unpack_bytes(&unpacker, bus + 3, 6));
    assert_memory_equal(line, expected, sizeof expected);
    assert_int_equal(format.bits, 8);
}

TEST(nibbles_and_left_aligned_bits)
{
    const afe_format nibbles = {
        .bits = 16, .channel_count = 1, .word_bits = 4, .word_shift = 4, .words_per_sample = 4};
    const afe_format fourteen = {
        .bits = 14, .channel_count = 1, .word_bits = 8, .words_per_sample = 2};
    uint16_t code = 0;
    afe_unpacker unpacker;

    afe_unpack_begin(&unpacker, &nibbles, &code, 1);
    assert_true(afe_unpack_bytes(&unpacker, (const uint8_t[]){0x1F, 0x2F, 0x3F, 0x4F}, 4));
    assert_int_equal(code, 0x1234);
    afe_unpack_begin(&unpacker, &fourteen, &code, 1);
    assert_true(afe_unpack_bytes(&unpacker, (const uint8_t[]){0x80, 0x07}, 2));
    assert_int_equal(code, 0x2001);
}

TEST(no_channel_is_no_format)
{
    spy_bus spy;
    afe_device afe;
    afe_format format;

    spy_open(&spy, true, &afe, &afe_ad9826);
    assert_ok(afe_write_register(&afe, 0, 0x0D8));
    assert_ok(afe_write_register(&afe, 1, 0x080));
    assert_int_equal(afe_get_format(&afe, &format), AFE_ERROR_CONFLICT);
}

/* The WM8199's figure 24: one channel at 6 clocks a pixel. 0xEE stands for an undefined byte. */
TEST(idle_conversions_between_pixels_are_skipped)
{
    const afe_format format = {.bits = 16,
                               .channel_count = 1,
                               .word_bits = 8,
                               .words_per_sample = 2,
                               .latency = 1,
                               .idle_samples = 2};
    const uint8_t bytes[] = {0xEE, 0xEE, 0x12, 0x34, 0xEE, 0xEE, 0xEE, 0xEE, 0x56, 0x78};
    uint16_t line[2] = {0};
    afe_unpacker unpacker;

    afe_unpack_begin(&unpacker, &format, line, COUNT(line));
    assert_true(afe_unpack_bytes(&unpacker, bytes, sizeof bytes));
    assert_memory_equal(line, ((uint16_t[]){0x1234, 0x5678}), sizeof line);
}

RUN_TESTS(cmocka_unit_test(idle_conversions_between_pixels_are_skipped),
          cmocka_unit_test(the_pipeline_delay_is_taken_out_in_chunks_of_any_size),
          cmocka_unit_test(blue_first_is_stored_red_first),
          cmocka_unit_test(one_byte_mode_gives_eight_bit_codes),
          cmocka_unit_test(nibbles_and_left_aligned_bits),
          cmocka_unit_test(no_channel_is_no_format))
