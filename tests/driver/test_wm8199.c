/* The WM8199's driver: its frames, against tables 6 and 7 of the datasheet. */
#include "support/spy_bus.h"

#include <afekit/unpack.h>
#include <afekit/wm8199.h>

static spy_bus spy;
static afe_device device;

TEST(init_resets_and_then_writes_every_default)
{
    spy_attach(&spy, true);
    assert_ok(afe_init(&device, &afe_wm8199, &spy.bus));
    assert_frames(&spy, 0x0400, 0x0103, 0x0220, 0x031F, 0x0600, 0x0800, 0x0900, 0x2080, 0x2180,
                  0x2280, 0x2800, 0x2900, 0x2A00);
}

TEST(each_option_sets_its_bits)
{
    static const struct {
        afe_setting setting;
        uint16_t frame;
    } cases[] = {
        {{AFE_OPTION_POWER_DOWN, 1}, 0x0102},
        {{AFE_OPTION_CDS, 0}, 0x0101},
        {{AFE_OPTION_CHANNELS, AFE_USE_RED}, 0x0107},
        {{AFE_WM8199_VIDEO, AFE_WM8199_NEGATIVE}, 0x0123},
        {{AFE_WM8199_VIDEO, AFE_WM8199_POSITIVE}, 0x0133},
        {{AFE_WM8199_MODE4, 1}, 0x0143},
        {{AFE_OPTION_OUTPUT, AFE_OUTPUT_WM_4X4}, 0x0223},
        {{AFE_OPTION_INVERTED, 1}, 0x0224},
        {{AFE_OPTION_EXTERNAL_DC, 1}, 0x0228},
        {{AFE_WM8199_CLAMP_RANGE, 0}, 0x0200},
        {{AFE_OPTION_EXTRA_LATENCY, 3}, 0x02E0},
        {{AFE_WM8199_CLAMP_CODE, 6}, 0x0316},
        {{AFE_OPTION_RESET_SHIFT, -1}, 0x030F},
        {{AFE_WM8199_LINE_BY_LINE, 1}, 0x0601},
        {{AFE_WM8199_AUTO_CYCLE, 1}, 0x0602},
        {{AFE_WM8199_VSMP_DETECT, 1}, 0x0801},
        {{AFE_OPTION_VSMP_DELAY, 7}, 0x080E},
        {{AFE_OPTION_VSMP_RISING, 1}, 0x0810},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        spy_open(&spy, true, &device, &afe_wm8199);
        assert_ok(afe_configure(&device, &cases[i].setting, 1));
        assert_frames(&spy, cases[i].frame);
    }
    assert_ok(set_option(&device, AFE_OPTION_CHANNELS, AFE_USE_BLUE));
    assert_frames(&spy, 0x0107, 0x039F, 0x0620);
    assert_int_equal(set_option(&device, AFE_OPTION_CHANNELS, 3), AFE_ERROR_RANGE);
    assert_int_equal(set_option(&device, AFE_OPTION_OUTPUT, AFE_OUTPUT_8X1), AFE_ERROR_RANGE);
}

TEST(gain_and_offset_follow_equations_4_and_5)
{
    int32_t actual = 0;

    spy_open(&spy, true, &device, &afe_wm8199);
    assert_ok(afe_set_gain(&device, AFE_RED, 735, NULL));
    assert_ok(afe_set_gain(&device, AFE_GREEN, 1000, NULL));
    assert_ok(afe_set_gain(&device, AFE_BLUE, 7429, NULL));
    assert_ok(afe_set_offset(&device, AFE_RED, -260000, NULL));
    assert_ok(afe_set_offset(&device, AFE_GREEN, 500, &actual));
    assert_ok(afe_set_offset(&device, AFE_BLUE, 260000, NULL));
    assert_frames(&spy, 0x2800, 0x294B, 0x2AFF, 0x2000, 0x2180, 0x22FF);
    assert_int_equal(actual, 1020);
    assert_int_equal(afe_set_gain(&device, AFE_RED, 7430, NULL), AFE_ERROR_RANGE);
}

TEST(the_shadow_follows_commands_and_gaps_are_refused)
{
    afe_format format;
    int32_t gain_milli = 0;

    spy_open(&spy, true, &device, &afe_wm8199);
    assert_ok(afe_write_register(&device, 0x2B, 179));
    assert_ok(afe_get_gain(&device, AFE_BLUE, &gain_milli));
    assert_int_equal(gain_milli, 2000);
    assert_ok(afe_write_register(&device, 0x06, 0x31));
    assert_int_equal(afe_get_format(&device, &format), AFE_ERROR_CONFLICT);
    assert_ok(afe_write_register(&device, 0x04, 0));
    assert_ok(afe_get_gain(&device, AFE_BLUE, &gain_milli));
    assert_int_equal(gain_milli, 735);
    assert_ok(afe_get_format(&device, &format));
    assert_int_equal(format.latency, 8);

    for (size_t i = 0; i < 6; i++)
        assert_int_equal(
            afe_write_register(&device, ((uint8_t[]){0x00, 0x0D, 0x11, 0x24, 0x27, 0x2C})[i], 0),
            AFE_ERROR_ARGUMENT);
}

TEST(hardware_spi_reads_in_a_second_frame)
{
    uint16_t word = 0;

    spy_open(&spy, true, &device, &afe_wm8199);
    spy.reply = 0x41FF;
    assert_ok(afe_read_register(&device, AFE_WM8199_REVISION, &word));
    assert_frames(&spy, 0x1700, 0x0A00);
    assert_int_equal(word, 0x41);
}

TEST(a_failure_of_any_callback_is_passed_on)
{
    for (int hardware_spi = 0; hardware_spi <= 1; hardware_spi++) {
        uint16_t word = 0;

        spy_open(&spy, hardware_spi, &device, &afe_wm8199);
        spy.calls = 0;
        assert_ok(afe_read_register(&device, 0x28, &word));
        assert_int_equal(spy.lines[AFE_LINE_LOAD], AFE_LOW);
        for (unsigned call = spy.calls; call > 0; call--) {
            spy.calls = 0;
            spy.failing_call = call;
            assert_int_equal(afe_read_register(&device, 0x28, &word), AFE_ERROR_BUS);
        }
        spy.calls = 0;
        assert_int_equal(afe_write_register(&device, 0x01, 0x07), AFE_ERROR_BUS);
        assert_int_equal(device.registers[0], 0x03);
    }
}

RUN_TESTS(cmocka_unit_test(init_resets_and_then_writes_every_default),
          cmocka_unit_test(each_option_sets_its_bits),
          cmocka_unit_test(gain_and_offset_follow_equations_4_and_5),
          cmocka_unit_test(the_shadow_follows_commands_and_gaps_are_refused),
          cmocka_unit_test(hardware_spi_reads_in_a_second_frame),
          cmocka_unit_test(a_failure_of_any_callback_is_passed_on))
