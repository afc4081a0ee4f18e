/* The frames that the AD9826 and HT82V24 drivers send, against their datasheets. */
#include "support/spy_bus.h"

#include <afekit/ad9826.h>
#include <afekit/ht82v24.h>
#include <afekit/unpack.h>

static spy_bus spy;
static afe_device afe;

TEST(init_writes_the_power_on_words)
{
    for (int spi = 0; spi <= 1; spi++) {
        spy_attach(&spy, spi);
        assert_ok(afe_init(&afe, &afe_ad9826, &spy.bus));
        assert_frames(&spy, 0x00F8, 0x10C0, 0x2000, 0x3000, 0x4000, 0x5000, 0x6000, 0x7000);
        assert_ok(afe_init(&afe, &afe_ht82v24, &spy.bus));
        assert_frames(&spy, 0x0038, 0x10C0, 0x2000, 0x3000, 0x4000, 0x5000, 0x6000, 0x7000);
    }
}

TEST(each_option_has_its_bit)
{
    static const struct {
        const afe_driver *driver;
        afe_setting setting;
        uint16_t frame;
    } cases[] = {
        {&afe_ad9826, {AFE_OPTION_RANGE_MV, 2000}, 0x0078},
        {&afe_ad9826, {AFE_OPTION_EXTERNAL_REFERENCE, 1}, 0x00B8},
        {&afe_ad9826, {AFE_OPTION_CHANNELS, AFE_USE_RED}, 0x00D8},
        {&afe_ad9826, {AFE_OPTION_CDS, 0}, 0x00E8},
        {&afe_ad9826, {AFE_OPTION_CLAMP_MV, 3000}, 0x00F0},
        {&afe_ad9826, {AFE_OPTION_POWER_DOWN, 1}, 0x00FC},
        {&afe_ad9826, {AFE_OPTION_OUTPUT, AFE_OUTPUT_8X1}, 0x00F9},
        {&afe_ad9826, {AFE_OPTION_BLUE_FIRST, 1}, 0x1040},
        {&afe_ht82v24, {AFE_OPTION_CHANNELS, AFE_USE_RED}, 0x0018},
        {&afe_ht82v24, {AFE_OPTION_CDS, 0}, 0x0028},
        {&afe_ht82v24, {AFE_OPTION_CLAMP_MV, 3000}, 0x0030},
        {&afe_ht82v24, {AFE_OPTION_POWER_DOWN, 1}, 0x003C},
        {&afe_ht82v24, {AFE_OPTION_RANGE_MV, 3000}, 0x003A},
        {&afe_ht82v24, {AFE_OPTION_OUTPUT, AFE_OUTPUT_8X1}, 0x0039},
        {&afe_ht82v24, {AFE_OPTION_BLUE_FIRST, 1}, 0x1040},
    };

    for (size_t i = 0; i < COUNT(cases); i++)
        check_option(cases[i].driver, cases[i].setting, cases[i].frame);
}

TEST(channels_select_the_mux_bits)
{
    spy_open(&spy, true, &afe, &afe_ad9826);
    assert_ok(set_option(&afe, AFE_OPTION_CHANNELS, AFE_USE_GREEN));
    assert_frames(&spy, 0x00D8, 0x10A0); /* as the CAM86 camera writes */
    assert_ok(set_option(&afe, AFE_OPTION_CHANNELS, AFE_USE_GREEN | AFE_USE_BLUE));
    assert_frames(&spy, 0x10B0);
    assert_ok(set_option(&afe, AFE_OPTION_CHANNELS, AFE_USE_RED | AFE_USE_BLUE));
    assert_frames(&spy, 0x10D0);
    assert_ok(set_option(&afe, AFE_OPTION_CHANNELS, AFE_USE_RGB));
    assert_frames(&spy, 0x00F8);
}

TEST(wm_mode_has_its_bits_and_its_limits)
{
    const afe_setting wm[] = {{AFE_OPTION_OUTPUT, AFE_OUTPUT_WM_8X2},
                              {AFE_OPTION_RESET_SHIFT, 1},
                              {AFE_OPTION_VSMP_RISING, 1},
                              {AFE_OPTION_VSMP_DELAY, 5},
                              {AFE_OPTION_EXTRA_LATENCY, 2}};
    afe_format format;

    spy_open(&spy, true, &afe, &afe_ht82v24);
    assert_int_equal(afe_configure(&afe, &wm[1], 1), AFE_ERROR_CONFLICT);
    assert_int_equal(set_option(&afe, AFE_OPTION_OUTPUT, AFE_OUTPUT_WM_4X4), AFE_ERROR_CONFLICT);
    assert_ok(afe_configure(&afe, wm, COUNT(wm)));
    assert_frames(&spy, 0x01B9, 0x11CD);
    assert_ok(afe_get_format(&afe, &format));
    assert_int_equal(format.latency, 10);
    assert_int_equal(format.idle_samples, 0);
    assert_int_equal(set_option(&afe, AFE_OPTION_CHANNELS, AFE_USE_RED | AFE_USE_GREEN),
                     AFE_ERROR_CONFLICT);
    assert_ok(set_option(&afe, AFE_OPTION_CHANNELS, AFE_USE_RED));
    assert_ok(set_option(&afe, AFE_OPTION_OUTPUT, AFE_OUTPUT_WM_4X4));
    assert_frames(&spy, 0x0199, 0x0198);
    assert_ok(afe_get_format(&afe, &format));
    assert_int_equal(format.idle_samples, 2); /* CDS needs 6 clocks, and one channel uses 2 */
    assert_ok(set_option(&afe, AFE_OPTION_OUTPUT, AFE_OUTPUT_8X2));
    assert_frames(&spy, 0x0018, 0x10C0);
}

TEST(gain_follows_the_tables)
{
    static const struct {
        const afe_driver *driver;
        int32_t asked, actual;
        uint16_t frame;
    } cases[] = {
        {&afe_ad9826, 1000, 1000, 0x3000},  {&afe_ad9826, 1013, 1013, 0x3001},
        {&afe_ad9826, 5560, 5559, 0x303E},  {&afe_ad9826, 6000, 6000, 0x303F},
        {&afe_ad9826, 5779, 5559, 0x303E},  {&afe_ad9826, 5780, 6000, 0x303F},
        {&afe_ht82v24, 1000, 1026, 0x3000}, {&afe_ht82v24, 1039, 1039, 0x3001},
        {&afe_ht82v24, 5570, 5571, 0x303E}, {&afe_ht82v24, 6000, 6000, 0x303F},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        int32_t actual = 0;
        spy_open(&spy, false, &afe, cases[i].driver);
        assert_ok(afe_set_gain(&afe, AFE_GREEN, cases[i].asked, &actual));
        assert_frames(&spy, cases[i].frame);
        assert_int_equal(actual, cases[i].actual);
    }
}

TEST(offset_is_sign_and_magnitude)
{
    static const struct {
        int32_t asked, actual;
        uint16_t frame;
    } cases[] = {
        {0, 0, 0x7000},           {1200, 1176, 0x7001},       {-1200, -1176, 0x7101},
        {300000, 300000, 0x70FF}, {-300000, -300000, 0x71FF}, {-500, 0, 0x7000},
    };
    int32_t actual = 0;

    spy_open(&spy, false, &afe, &afe_ad9826);
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_ok(afe_set_offset(&afe, AFE_BLUE, cases[i].asked, &actual));
        assert_frames(&spy, cases[i].frame);
        assert_int_equal(actual, cases[i].actual);
    }
    assert_ok(afe_write_register(&afe, 5, 0x100)); /* the second zero */
    assert_ok(afe_get_offset(&afe, AFE_RED, &actual));
    assert_int_equal(actual, 0);
}

TEST(what_the_chip_lacks_writes_nothing)
{
    const afe_setting half_good[] = {{AFE_OPTION_CDS, 0}, {AFE_OPTION_RANGE_MV, 4000}};
    uint16_t word = 0;

    spy_open(&spy, false, &afe, &afe_ht82v24);
    assert_int_equal(afe_configure(&afe, half_good, 2), AFE_ERROR_RANGE);
    assert_int_equal(set_option(&afe, AFE_OPTION_EXTERNAL_REFERENCE, 1), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(set_option(&afe, AFE_OPTION_CHANNELS, 0), AFE_ERROR_RANGE);
    assert_int_equal(set_option(&afe, AFE_OPTION_CHANNELS, 8), AFE_ERROR_RANGE);
    assert_int_equal(afe_set_gain(&afe, AFE_RED, 999, NULL), AFE_ERROR_RANGE);
    assert_int_equal(afe_set_gain(&afe, AFE_RED, 6001, NULL), AFE_ERROR_RANGE);
    assert_int_equal(afe_set_offset(&afe, AFE_RED, 300001, NULL), AFE_ERROR_RANGE);
    assert_int_equal(afe_set_offset(&afe, AFE_RED, INT32_MIN, NULL), AFE_ERROR_RANGE);
    assert_int_equal(afe_set_gain(&afe, (afe_channel)3, 2000, NULL), AFE_ERROR_ARGUMENT);
    assert_int_equal(afe_write_register(&afe, 8, 0), AFE_ERROR_ARGUMENT);
    assert_int_equal(afe_write_register(&afe, 0, 0x200), AFE_ERROR_RANGE);
    assert_int_equal(afe_read_register(&afe, 8, &word), AFE_ERROR_ARGUMENT);
    assert_int_equal(spy.frame_count, 0);
    assert_int_equal(afe.registers[0], 0x038);
}

TEST(a_read_lets_go_of_the_data_line)
{
    for (int spi = 0; spi <= 1; spi++) {
        uint16_t word = 0;
        spy_open(&spy, spi, &afe, &afe_ad9826);
        spy.reply = 0xFF09; /* the floating bits before D8 read high */
        assert_ok(afe_read_register(&afe, 5, &word));
        assert_frames(&spy, 0xD000);
        assert_int_equal(word, 0x109);
        assert_int_equal(afe_verify(&afe), AFE_ERROR_READBACK);
    }
}

TEST(an_incomplete_bus_is_refused)
{
    spy_attach(&spy, false);
    spy.bus.get_data = NULL;
    assert_ok(afe_init(&afe, &afe_ad9826, &spy.bus));
    assert_int_equal(afe_verify(&afe), AFE_ERROR_UNSUPPORTED);
    spy.bus.delay_ns = NULL;
    assert_int_equal(afe_init(&afe, &afe_ad9826, &spy.bus), AFE_ERROR_ARGUMENT);
    assert_int_equal(afe_init(&afe, &afe_ad9826, NULL), AFE_ERROR_ARGUMENT);
}

static afe_status bring_up(void)
{
    uint16_t word = 0;
    afe_status status = afe_init(&afe, &afe_ad9826, &spy.bus);

    if (status == AFE_OK)
        status = set_option(&afe, AFE_OPTION_CHANNELS, AFE_USE_BLUE);
    if (status == AFE_OK)
        status = afe_set_gain(&afe, AFE_BLUE, 6000, NULL);
    return status == AFE_OK ? afe_read_register(&afe, 0, &word) : status;
}

TEST(a_failure_of_any_bus_call_comes_back)
{
    for (int spi = 0; spi <= 1; spi++) {
        spy_attach(&spy, spi);
        assert_ok(bring_up());
        for (unsigned call = spy.calls; call > 0; call--) {
            spy_attach(&spy, spi);
            spy.failing_call = call;
            require(bring_up() == AFE_ERROR_BUS, "call %u failed unnoticed", call);
        }
    }
}

TEST(a_failed_write_leaves_the_shadow_alone)
{
    spy_open(&spy, false, &afe, &afe_ad9826);
    spy.failing_call = spy.calls + 10;
    assert_int_equal(afe_write_register(&afe, 2, 0x3F), AFE_ERROR_BUS);
    assert_int_equal(afe.registers[2], 0);
    assert_int_equal(spy.lines[AFE_LINE_LOAD], AFE_HIGH);
}

TEST(every_status_has_its_own_text)
{
    for (int a = AFE_OK; a <= AFE_ERROR_LOST; a++) {
        for (int b = a + 1; b <= AFE_ERROR_LOST + 1; b++)
            assert_string_not_equal(afe_status_text((afe_status)a), afe_status_text((afe_status)b));
    }
}

RUN_TESTS(cmocka_unit_test(init_writes_the_power_on_words),
          cmocka_unit_test(each_option_has_its_bit), cmocka_unit_test(channels_select_the_mux_bits),
          cmocka_unit_test(wm_mode_has_its_bits_and_its_limits),
          cmocka_unit_test(gain_follows_the_tables), cmocka_unit_test(offset_is_sign_and_magnitude),
          cmocka_unit_test(what_the_chip_lacks_writes_nothing),
          cmocka_unit_test(a_read_lets_go_of_the_data_line),
          cmocka_unit_test(an_incomplete_bus_is_refused),
          cmocka_unit_test(a_failure_of_any_bus_call_comes_back),
          cmocka_unit_test(a_failed_write_leaves_the_shadow_alone),
          cmocka_unit_test(every_status_has_its_own_text))
