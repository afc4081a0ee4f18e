#include "support/spy_bus.h"

static bool fails(spy_bus *spy)
{
    return ++spy->calls == spy->failing_call;
}

static void keep(spy_bus *spy, uint16_t frame)
{
    spy->frames[spy->frame_count++ % COUNT(spy->frames)] = frame;
}

static int set_line(void *context, afe_line line, afe_level level)
{
    spy_bus *spy = context;
    const bool rises = spy->lines[line] == AFE_LOW && level == AFE_HIGH;

    if (fails(spy))
        return -1;
    spy->lines[line] = level;
    if (line == AFE_LINE_CLOCK && rises) {
        spy->shifted = (uint16_t)(spy->shifted << 1 | (spy->lines[AFE_LINE_DATA] == AFE_HIGH));
        spy->clocks++;
    }
    if (line == AFE_LINE_LOAD && rises && spy->clocks > 0) {
        keep(spy, (uint16_t)(spy->shifted & ((1U << spy->clocks) - 1)));
        spy->frame_clocks = spy->clocks;
    }
    if (line == AFE_LINE_LOAD)
        spy->clocks = 0;
    return 0;
}

static int get_data(void *context, bool *high)
{
    spy_bus *spy = context;

    assert_int_equal(spy->lines[AFE_LINE_DATA], AFE_RELEASED);
    *high = (spy->reply >> (16 - spy->clocks) & 1) != 0;
    return fails(spy);
}

static void delay_ns(void *context, uint16_t duration_ns)
{
    (void)context;
    (void)duration_ns;
}

static int transfer(void *context, uint16_t frame, uint16_t *reply)
{
    spy_bus *spy = context;

    if (fails(spy))
        return -1;
    keep(spy, frame);
    if (reply)
        *reply = spy->reply;
    return 0;
}

void spy_attach(spy_bus *spy, bool hardware_spi)
{
    *spy = (spy_bus){.bus = {.context = spy,
                             .set_line = set_line,
                             .get_data = get_data,
                             .delay_ns = delay_ns,
                             .transfer = hardware_spi ? transfer : NULL}};
}

void spy_open(spy_bus *spy, bool hardware_spi, afe_device *device, const afe_driver *driver)
{
    spy_attach(spy, hardware_spi);
    assert_ok(afe_init(device, driver, &spy->bus));
    spy->frame_count = 0;
}

void spy_expect(spy_bus *spy, const uint16_t *frames, size_t count)
{
    assert_int_equal(spy->frame_count, count);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(spy->frames[i], frames[i]);
    spy->frame_count = 0;
}

void check_option(const afe_driver *driver, afe_setting setting, uint16_t frame)
{
    spy_bus spy;
    afe_device device;
    int32_t value = -1;

    spy_open(&spy, false, &device, driver);
    assert_ok(afe_configure(&device, &setting, 1));
    assert_frames(&spy, frame);
    assert_ok(afe_get_option(&device, setting.option, &value));
    assert_int_equal(value, setting.value);
}
