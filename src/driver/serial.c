#include "serial.h"

#include <stddef.h>

/* The longest set-up or hold time of any chip. Three steps a bit give SCLK 6.7 MHz at most. */
enum { STEP_NS = 50 };

/* Returns the callback's result. Waiting after every change meets each set-up and hold time. */
static int set_and_wait(const afe_bus *bus, afe_line line, afe_level level)
{
    const int failed = bus->set_line(bus->context, line, level);

    bus->delay_ns(bus->context, STEP_NS);
    return failed;
}

/* LOAD rises first, to end a frame that a failure cut short before a clock edge can add a bit. */
static int go_idle(const afe_bus *bus)
{
    return set_and_wait(bus, AFE_LINE_LOAD, AFE_HIGH) || set_and_wait(bus, AFE_LINE_CLOCK, AFE_LOW);
}

afe_status afe_serial_exchange(const afe_bus *bus, uint16_t frame, unsigned shape, uint16_t *reply)
{
    if (bus->transfer)
        return bus->transfer(bus->context, frame, reply) ? AFE_ERROR_BUS : AFE_OK;
    if (reply && !bus->get_data)
        return AFE_ERROR_UNSUPPORTED;

    int failed = set_and_wait(bus, AFE_LINE_LOAD, AFE_LOW);

    for (unsigned bit = shape % AFE_SHAPE_RADIX; bit-- > 0 && !failed;) {
        const bool is_reply_bit = bit < shape / AFE_SHAPE_RADIX;
        bool high = false;

        failed =
            set_and_wait(bus, AFE_LINE_DATA,
                         is_reply_bit ? AFE_RELEASED : (afe_level)((unsigned)frame >> bit & 1U)) ||
            set_and_wait(bus, AFE_LINE_CLOCK, AFE_HIGH) ||
            (is_reply_bit && bus->get_data(bus->context, &high)) ||
            set_and_wait(bus, AFE_LINE_CLOCK, AFE_LOW);
        if (high)
            *reply |= (uint16_t)(1U << bit);
    }
    return go_idle(bus) || failed ? AFE_ERROR_BUS : AFE_OK;
}

afe_status afe_serial_open(afe_device *device)
{
    const afe_bus *bus = device->bus;
    if (bus->transfer)
        return AFE_OK;
    if (!bus->set_line || !bus->delay_ns)
        return AFE_ERROR_ARGUMENT;
    return go_idle(bus) ? AFE_ERROR_BUS : AFE_OK;
}

afe_status afe_serial_write_shared(const afe_bus *bus, uint16_t frame)
{
    if (!bus->set_line || !bus->delay_ns)
        return AFE_ERROR_ARGUMENT;
    int failed = set_and_wait(bus, AFE_LINE_ENABLE, AFE_HIGH) || (!bus->transfer && go_idle(bus)) ||
                 afe_serial_write(bus, frame) != AFE_OK;

    /* Even after a failure, release the lines before the chip drives them again. */
    for (unsigned line = AFE_LINE_LOAD; !bus->transfer && line <= AFE_LINE_DATA; line++)
        failed |= set_and_wait(bus, (afe_line)line, AFE_RELEASED);
    return failed || set_and_wait(bus, AFE_LINE_ENABLE, AFE_LOW) ? AFE_ERROR_BUS : AFE_OK;
}
