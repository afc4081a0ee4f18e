#include "serial.h"

#include <stddef.h>

/* The longest that any chip asks for. Three steps a bit make a clock of 6.7 MHz at most. */
enum { STEP_NS = 50 };

/* Returns the callback's result. Waiting after every change meets each set-up and hold time. */
static int set(const afe_bus *bus, afe_line line, afe_level level)
{
    const int failed = bus->set_line(bus->context, line, level);

    bus->delay_ns(bus->context, STEP_NS);
    return failed;
}

/* LOAD rises first: it ends a frame that a failure cut short, before any clock can extend it. */
static int rest(const afe_bus *bus)
{
    return set(bus, AFE_LINE_LOAD, AFE_HIGH) || set(bus, AFE_LINE_CLOCK, AFE_LOW);
}

afe_status afe_serial_exchange(const afe_bus *bus, uint16_t frame, unsigned shape, uint16_t *reply)
{
    if (bus->transfer)
        return bus->transfer(bus->context, frame, reply) ? AFE_ERROR_BUS : AFE_OK;
    if (reply && !bus->get_data)
        return AFE_ERROR_UNSUPPORTED;

    int failed = set(bus, AFE_LINE_LOAD, AFE_LOW);

    for (unsigned bit = shape % AFE_SHAPE_RADIX; bit-- > 0 && !failed;) {
        const bool listening = bit < shape / AFE_SHAPE_RADIX;
        bool high = false;

        failed = set(bus, AFE_LINE_DATA,
                     listening ? AFE_RELEASED : (afe_level)((unsigned)frame >> bit & 1U)) ||
                 set(bus, AFE_LINE_CLOCK, AFE_HIGH) ||
                 (listening && bus->get_data(bus->context, &high)) ||
                 set(bus, AFE_LINE_CLOCK, AFE_LOW);
        if (high)
            *reply |= (uint16_t)(1U << bit);
    }
    return rest(bus) || failed ? AFE_ERROR_BUS : AFE_OK;
}

afe_status afe_serial_open(afe_device *device)
{
    const afe_bus *bus = device->bus;
    if (bus->transfer)
        return AFE_OK;
    if (!bus->set_line || !bus->delay_ns)
        return AFE_ERROR_ARGUMENT;
    return rest(bus) ? AFE_ERROR_BUS : AFE_OK;
}

afe_status afe_serial_write_shared(const afe_bus *bus, uint16_t frame)
{
    if (!bus->set_line || !bus->delay_ns)
        return AFE_ERROR_ARGUMENT;
    int failed = set(bus, AFE_LINE_ENABLE, AFE_HIGH) || (!bus->transfer && rest(bus)) ||
                 afe_serial_write(bus, frame) != AFE_OK;

    /* Even after a failure, let go before the chip drives these lines again. */
    for (unsigned line = AFE_LINE_LOAD; !bus->transfer && line <= AFE_LINE_DATA; line++)
        failed |= set(bus, (afe_line)line, AFE_RELEASED);
    return failed || set(bus, AFE_LINE_ENABLE, AFE_LOW) ? AFE_ERROR_BUS : AFE_OK;
}
