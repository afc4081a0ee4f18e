#include "serial.h"

#include <stddef.h>

enum {
    FRAME_BITS = 16,
    /* A 10 MHz clock, which also covers every set-up and hold time of every chip. */
    HALF_PERIOD_NS = 50
};

static bool set(const afe_bus *bus, afe_line line, afe_level level)
{
    return bus->set_line(bus->context, line, level) == 0;
}

static bool set_and_wait(const afe_bus *bus, afe_line line, afe_level level)
{
    if (!set(bus, line, level))
        return false;
    bus->delay_ns(bus->context, HALF_PERIOD_NS);
    return true;
}

/* LOAD rises first: it ends a frame that a failure cut short, before any clock can extend it. */
static bool rest(const afe_bus *bus)
{
    return set_and_wait(bus, AFE_LINE_LOAD, AFE_HIGH) && set(bus, AFE_LINE_CLOCK, AFE_LOW) &&
           set_and_wait(bus, AFE_LINE_DATA, AFE_LOW);
}

static bool clock_bits(const afe_bus *bus, uint16_t frame, uint8_t driven_bits, uint16_t *reply)
{
    for (unsigned bit = 0; bit < FRAME_BITS; bit++) {
        const uint16_t mask = (uint16_t)(0x8000U >> bit);
        const bool listening = bit >= driven_bits;
        const afe_level level = (frame & mask) ? AFE_HIGH : AFE_LOW;
        bool high = false;

        if (!set_and_wait(bus, AFE_LINE_DATA, listening ? AFE_RELEASED : level) ||
            !set_and_wait(bus, AFE_LINE_CLOCK, AFE_HIGH))
            return false;
        if (listening && bus->get_data(bus->context, &high) != 0)
            return false;
        if (high)
            *reply |= mask;
        if (!set(bus, AFE_LINE_CLOCK, AFE_LOW))
            return false;
    }
    bus->delay_ns(bus->context, HALF_PERIOD_NS);
    return true;
}

static afe_status bit_bang(const afe_bus *bus, uint16_t frame, uint8_t driven_bits, uint16_t *reply)
{
    const bool sent =
        set(bus, AFE_LINE_LOAD, AFE_LOW) && clock_bits(bus, frame, driven_bits, reply);
    const bool rested = rest(bus);
    return sent && rested ? AFE_OK : AFE_ERROR_BUS;
}

static afe_status transfer(const afe_bus *bus, uint16_t frame, uint16_t *reply)
{
    return bus->transfer(bus->context, frame, reply) == 0 ? AFE_OK : AFE_ERROR_BUS;
}

afe_status afe_serial_open(const afe_bus *bus)
{
    if (bus->transfer)
        return AFE_OK;
    if (!bus->set_line || !bus->delay_ns)
        return AFE_ERROR_ARGUMENT;
    return rest(bus) ? AFE_OK : AFE_ERROR_BUS;
}

afe_status afe_serial_write(const afe_bus *bus, uint16_t frame)
{
    uint16_t unused = 0;
    return bus->transfer ? transfer(bus, frame, NULL) : bit_bang(bus, frame, FRAME_BITS, &unused);
}

afe_status afe_serial_read(const afe_bus *bus, uint16_t frame, uint8_t command_bits,
                           uint16_t *reply)
{
    *reply = 0;
    if (bus->transfer)
        return transfer(bus, frame, reply);
    if (!bus->get_data)
        return AFE_ERROR_UNSUPPORTED;
    return bit_bang(bus, frame, command_bits, reply);
}
