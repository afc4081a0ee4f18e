/* The frames that the XRD9824 and XRD9855 drivers send, against their datasheets. */
#include "support/spy_bus.h"

#include <afekit/unpack.h>
#include <afekit/xrd9824.h>
#include <afekit/xrd9855.h>

/* Eleven bits, and five more clocks. */
#define F24(address, word) ((address) << 13 | (word) << 5)

static spy_bus spy;
static afe_device afe;

TEST(init_resets_and_writes_every_register)
{
    for (int spi = 0; spi <= 1; spi++) {
        spy_attach(&spy, spi);
        assert_ok(afe_init(&afe, &afe_xrd98l23, &spy.bus));
        assert_frames(&spy, F24(6, 0x40), F24(0, 0), F24(1, 0x40), F24(2, 0), F24(3, 0x40),
                      F24(4, 0), F24(5, 0x40), F24(6, 0), F24(7, 0x80));
        assert_int_equal(spy.lines[AFE_LINE_ENABLE], AFE_LOW);
        for (int line = AFE_LINE_LOAD; !spi && line <= AFE_LINE_DATA; line++)
            assert_int_equal(spy.lines[line], AFE_RELEASED);
        assert_ok(afe_init(&afe, &afe_xrd9824, &spy.bus));
        assert_int_equal(afe.registers[7], 0);

        spy_attach(&spy, spi);
        assert_ok(afe_init(&afe, &afe_xrd9855, &spy.bus));
        assert_frames(&spy, 0x000, 0x108, 0x240, 0x300);
        assert_int_equal(afe_verify(&afe), AFE_ERROR_UNSUPPORTED);
    }
}

TEST(each_option_has_its_bits)
{
    static const struct {
        const afe_driver *driver;
        afe_setting setting;
        uint16_t frame;
    } cases[] = {
        {&afe_xrd9824, {AFE_OPTION_POWER_DOWN, 1}, F24(6, 0x80)},
        {&afe_xrd9824, {AFE_OPTION_EXTERNAL_REFERENCE, 1}, F24(6, 0x20)},
        {&afe_xrd9824, {AFE_OPTION_EXTERNAL_DC, 1}, F24(6, 0x10)},
        {&afe_xrd9824, {AFE_OPTION_AC_COUPLED, 1}, F24(6, 0x08)},
        {&afe_xrd9824, {AFE_OPTION_INVERTED, 1}, F24(6, 0x04)},
        {&afe_xrd9824, {AFE_OPTION_ROTATION, AFE_ROTATE_GAINS}, F24(6, 1)},
        {&afe_xrd9824, {AFE_OPTION_ROTATION, AFE_ROTATE_PIXELS}, F24(6, 2)},
        {&afe_xrd9824, {AFE_OPTION_ROTATION, AFE_ROTATE_LINES}, F24(6, 3)},
        {&afe_xrd9824, {AFE_OPTION_CHANNELS, AFE_USE_RGB}, F24(6, 2)},
        {&afe_xrd9824, {AFE_OPTION_OUTPUT_DISABLE, 1}, F24(7, 0x40)},
        {&afe_xrd9824, {AFE_OPTION_OFFSET_CENTRED, 1}, F24(7, 0x20)},
        {&afe_xrd9824, {AFE_OPTION_CIS_REFERENCE, 1}, F24(7, 0x10)},
        {&afe_xrd9824, {AFE_OPTION_TEST, 6}, F24(7, 0x06)},
        {&afe_xrd98l23, {AFE_OPTION_OFFSET_CENTRED, 1}, F24(7, 0xA0)},
        {&afe_xrd98l23, {AFE_OPTION_ROTATION, AFE_ROTATE_TWO_INPUTS}, F24(6, 1)},
        {&afe_xrd98l23, {AFE_OPTION_CHANNELS, AFE_USE_RED | AFE_USE_GREEN}, F24(6, 1)},
        {&afe_xrd9855, {AFE_OPTION_BLACK_CODE, 32}, 0x120},
        {&afe_xrd9855, {AFE_OPTION_LINE_TIMING, AFE_TIMING_CLAMP_ONLY}, 0x242},
        {&afe_xrd9856, {AFE_OPTION_LINE_TIMING, AFE_TIMING_CLAMP_AND_CAL}, 0x262},
        {&afe_xrd9856, {AFE_OPTION_RSTCCD, 0}, 0x250},
        {&afe_xrd98l55, {AFE_OPTION_TEST, 1}, 0x248},
        {&afe_xrd98l55, {AFE_OPTION_SHP_DELAY_NS, 14}, 0x3E0},
        {&afe_xrd98l56, {AFE_OPTION_SHD_DELAY_NS, 2}, 0x304},
        {&afe_xrd98l56, {AFE_OPTION_RSTCCD_DELAY_NS, 8}, 0x302},
    };

    for (size_t i = 0; i < COUNT(cases); i++)
        check_option(cases[i].driver, cases[i].setting, cases[i].frame);
}

TEST(gains_and_offsets_at_their_ends)
{
    int32_t actual = 0;

    spy_open(&spy, true, &afe, &afe_xrd9824);
    assert_ok(afe_set_gain(&afe, AFE_BLUE, 10000, NULL));
    assert_ok(afe_set_offset(&afe, AFE_GREEN, 600000, NULL));
    assert_ok(afe_set_offset(&afe, AFE_RED, 0, &actual));
    assert_frames(&spy, F24(4, 0xFC), F24(3, 0xFF), F24(1, 0x40));
    assert_int_equal(actual, 784);
    assert_int_equal(afe_set_offset(&afe, AFE_RED, -200001, NULL), AFE_ERROR_RANGE);
    assert_ok(set_option(&afe, AFE_OPTION_OFFSET_CENTRED, 1));
    assert_ok(afe_get_offset(&afe, AFE_GREEN, &actual));
    assert_int_equal(actual, 400000);

    spy_open(&spy, true, &afe, &afe_xrd9855);
    assert_ok(set_option(&afe, AFE_OPTION_RSTCCD, 0));
    assert_ok(afe_set_offset(&afe, AFE_RED, 75000, NULL));
    assert_ok(afe_set_gain(&afe, AFE_RED, 10000, &actual)); /* 20 dB */
    assert_frames(&spy, 0x250, 0x2D0, 0x070);
    assert_int_equal(actual, 10000);
}

TEST(what_the_chips_lack_is_refused)
{
    spy_open(&spy, true, &afe, &afe_xrd9824);
    assert_int_equal(set_option(&afe, AFE_OPTION_ROTATION, AFE_ROTATE_TWO_INPUTS), AFE_ERROR_RANGE);
    assert_int_equal(set_option(&afe, AFE_OPTION_CHANNELS, AFE_USE_GREEN), AFE_ERROR_RANGE);
    assert_int_equal(afe_write_register(&afe, 0, 0x100), AFE_ERROR_RANGE);
    spy.bus.set_line = NULL;
    assert_int_equal(afe_write_register(&afe, 0, 0), AFE_ERROR_ARGUMENT);

    spy_open(&spy, true, &afe, &afe_xrd9855);
    assert_int_equal(set_option(&afe, AFE_OPTION_BLACK_CODE, 1), AFE_ERROR_RANGE);
    assert_int_equal(set_option(&afe, AFE_OPTION_BLACK_CODE, 64), AFE_ERROR_RANGE);
    assert_int_equal(set_option(&afe, AFE_OPTION_LINE_TIMING, 3), AFE_ERROR_RANGE);
    assert_int_equal(set_option(&afe, AFE_OPTION_SHP_DELAY_NS, 3), AFE_ERROR_RANGE);
    assert_int_equal(afe_set_gain(&afe, AFE_GREEN, 2000, NULL), AFE_ERROR_ARGUMENT);
    assert_int_equal(spy.frame_count, 0);
}

TEST(waking_writes_the_mode_twice)
{
    spy_open(&spy, true, &afe, &afe_xrd9824);
    assert_ok(afe_write_register(&afe, 6, 0x8E));
    assert_ok(set_option(&afe, AFE_OPTION_POWER_DOWN, 0));
    assert_frames(&spy, F24(6, 0x8E), F24(6, 0x0E), F24(6, 0x0E));
}

TEST(a_bit_banged_xrd9855_frame_has_ten_clocks)
{
    spy_open(&spy, false, &afe, &afe_xrd9855);
    assert_ok(afe_write_register(&afe, 3, 0xA5));
    assert_frames(&spy, 0x3A5);
    assert_int_equal(spy.frame_clocks, 10);
}

TEST(line_by_line_the_mode_is_written_last)
{
    const afe_setting mode[] = {{AFE_OPTION_ROTATION, AFE_ROTATE_LINES},
                                {AFE_OPTION_OFFSET_CENTRED, 1}};

    spy_open(&spy, true, &afe, &afe_xrd9824);
    assert_ok(afe_configure(&afe, mode, COUNT(mode)));
    assert_frames(&spy, F24(6, 3), F24(7, 0x20), F24(6, 3));
    assert_ok(afe_set_gain(&afe, AFE_BLUE, 10000, NULL));
    assert_frames(&spy, F24(4, 0xFC), F24(6, 3));
}

TEST(the_shadow_follows_a_reset_bit)
{
    spy_open(&spy, true, &afe, &afe_xrd98l23);
    assert_ok(afe_write_register(&afe, 1, 0x12));
    assert_ok(afe_write_register(&afe, 6, 0x4E));
    assert_memory_equal(afe.registers, ((uint16_t[]){0, 0x40, 0, 0x40, 0, 0x40, 0, 0}), 16);

    spy_open(&spy, true, &afe, &afe_xrd9855);
    assert_ok(afe_write_register(&afe, 0, 0x12));
    assert_ok(afe_write_register(&afe, 2, 0xC1));
    assert_memory_equal(afe.registers, ((uint16_t[]){0, 0x08, 0x40, 0}), 8);
}

TEST(the_board_can_correct_the_full_scale)
{
    afe_format format;

    spy_open(&spy, true, &afe, &afe_xrd9824);
    assert_ok(afe_set_full_scale(&afe, 2208));
    assert_int_equal(afe_set_full_scale(&afe, 9000), AFE_ERROR_RANGE);
    assert_ok(afe_get_format(&afe, &format));
    assert_int_equal(format.full_scale_mv, 2208);
}

TEST(a_failure_of_any_bus_call_comes_back)
{
    const afe_driver *const drivers[] = {&afe_xrd9824, &afe_xrd9855};

    for (unsigned variant = 0; variant < 4; variant++) {
        spy_open(&spy, variant % 2, &afe, drivers[variant / 2]);
        for (unsigned call = spy.calls; call > 0; call--) {
            spy_attach(&spy, variant % 2);
            spy.failing_call = call;
            require(afe_init(&afe, drivers[variant / 2], &spy.bus) == AFE_ERROR_BUS,
                    "call %u failed unnoticed", call);
        }
    }
}

RUN_TESTS(cmocka_unit_test(init_resets_and_writes_every_register),
          cmocka_unit_test(each_option_has_its_bits),
          cmocka_unit_test(gains_and_offsets_at_their_ends),
          cmocka_unit_test(what_the_chips_lack_is_refused),
          cmocka_unit_test(waking_writes_the_mode_twice),
          cmocka_unit_test(a_bit_banged_xrd9855_frame_has_ten_clocks),
          cmocka_unit_test(line_by_line_the_mode_is_written_last),
          cmocka_unit_test(the_shadow_follows_a_reset_bit),
          cmocka_unit_test(the_board_can_correct_the_full_scale),
          cmocka_unit_test(a_failure_of_any_bus_call_comes_back))
