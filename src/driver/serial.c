#include "serial.h"

#include <stddef.h>

enum {
    FRAME_BITS = 16,
    /* The longest that any chip asks for. Three steps a bit make a clock of 6.7 MHz at most. */
    STEP_NS = 50
};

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

afe_status afe_serial_exchange(const afe_bus *bus, uint16_t frame, unsigned driven_bits,
                               uint16_t *reply)
{
    if (bus->transfer)
        return bus->transfer(bus->context, frame, reply) ? AFE_ERROR_BUS : AFE_OK;
    if (reply && !bus->get_data)
        return AFE_ERROR_UNSUPPORTED;

    int failed = set(bus, AFE_LINE_LOAD, AFE_LOW);

    for (unsigned bit = 0; bit < FRAME_BITS && !failed; bit++) {
        const bool listening = bit >= driven_bits;
        bool high = false;

        failed = set(bus, AFE_LINE_DATA,
                     listening ? AFE_RELEASED
                               : (afe_level)((unsigned)frame >> (FRAME_BITS - 1 - bit) & 1U)) ||
                 set(bus, AFE_LINE_CLOCK, AFE_HIGH) ||
                 (listening && bus->get_data(bus->context, &high)) ||
                 set(bus, AFE_LINE_CLOCK, AFE_LOW);
        if (reply)
            *reply = (uint16_t)((unsigned)*reply << 1 | high);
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

afe_status afe_serial_write(const afe_bus *bus, uint16_t frame)
{
    return afe_serial_exchange(bus, frame, FRAME_BITS, NULL);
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
