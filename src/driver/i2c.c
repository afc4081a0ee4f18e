/* A bit-banged master. Its times are the ISL34341's, which also suit any fast-mode slave. */
#include <afekit/i2c.h>

enum { HOLD_NS = 300, SETUP_NS = 1000, HIGH_NS = 1300, RECOVERY_CLOCKS = 9 };

/* Once `status` has failed, nothing more touches the lines. */
typedef struct master {
    const afe_i2c_bus *bus;
    afe_status status;
} master;

static void fail(master *m, afe_status status)
{
    if (m->status == AFE_OK)
        m->status = status;
}

static void set(master *m, afe_i2c_line line, bool high, uint16_t then_ns)
{
    if (m->status != AFE_OK)
        return;
    if (m->bus->set_line(m->bus->context, line, high) != 0)
        fail(m, AFE_ERROR_BUS);
    m->bus->delay_ns(m->bus->context, then_ns);
}

static bool get(master *m, afe_i2c_line line)
{
    bool high = true;

    if (m->status == AFE_OK && m->bus->get_line(m->bus->context, line, &high) != 0)
        fail(m, AFE_ERROR_BUS);
    return high || m->status != AFE_OK;
}

static void raise_clock(master *m)
{
    set(m, AFE_I2C_SCL, true, 0);
    for (uint16_t waited_us = 0; !get(m, AFE_I2C_SCL); waited_us++) {
        if (waited_us == AFE_I2C_STRETCH_LIMIT_US)
            fail(m, AFE_ERROR_TIMEOUT);
        m->bus->delay_ns(m->bus->context, 1000);
    }
    m->bus->delay_ns(m->bus->context, HIGH_NS);
}

/* From SCL high to SCL high. Returns the line as it then stands. */
static bool clock_bit(master *m, bool bit)
{
    set(m, AFE_I2C_SCL, false, HOLD_NS);
    set(m, AFE_I2C_SDA, bit, SETUP_NS);
    raise_clock(m);
    return get(m, AFE_I2C_SDA);
}

/* Eight bits and the acknowledge. A reader sends ones. */
static unsigned clock_byte(master *m, unsigned nine_bits)
{
    unsigned seen = 0;

    for (unsigned mask = 0x100; mask != 0; mask >>= 1)
        seen = seen << 1 | clock_bit(m, (nine_bits & mask) != 0);
    return seen;
}

static bool is_acknowledged(master *m, unsigned byte)
{
    return (clock_byte(m, byte << 1 | 1U) & 1U) == 0;
}

/* A slave that was cut off in the middle of a byte holds SDA until it has had its clocks. */
static void free_bus(master *m)
{
    set(m, AFE_I2C_SDA, true, 0);
    raise_clock(m);
    for (unsigned clocks = 0; !get(m, AFE_I2C_SDA); clocks++) {
        if (clocks == RECOVERY_CLOCKS)
            fail(m, AFE_ERROR_STUCK);
        clock_bit(m, true);
    }
}

static bool start(master *m, unsigned address, bool reading)
{
    set(m, AFE_I2C_SDA, false, HIGH_NS);
    return is_acknowledged(m, address << 1 | reading);
}

/* False for a NACK. */
static bool exchange(master *m, const afe_i2c_message *message)
{
    if (message->write_count > 0 || message->read_count == 0) {
        if (!start(m, message->address, false))
            return false;
        for (size_t i = 0; i < message->write_count; i++) {
            if (!is_acknowledged(m, message->write[i]))
                return false;
        }
        if (message->read_count == 0)
            return true;
        clock_bit(m, true); /* makes ready for the repeated start */
    }

    if (!start(m, message->address, true))
        return false;
    for (size_t i = 0; i < message->read_count && m->status == AFE_OK; i++)
        message->read[i] = (uint8_t)(clock_byte(m, 0x1FEU | (i + 1 == message->read_count)) >> 1);
    return true;
}

afe_status afe_i2c_transfer(const afe_i2c_bus *bus, const afe_i2c_message *message)
{
    if (message->address > 0x7F || !bus->delay_ns)
        return AFE_ERROR_ARGUMENT;
    if (bus->transfer)
        return bus->transfer(bus->context, message);
    if (!bus->set_line || !bus->get_line)
        return AFE_ERROR_ARGUMENT;

    master m = {bus, AFE_OK};
    free_bus(&m);
    const bool acknowledged = exchange(&m, message);
    clock_bit(&m, false);
    set(&m, AFE_I2C_SDA, true, HIGH_NS);
    if (m.status == AFE_OK)
        return acknowledged ? AFE_OK : AFE_ERROR_NACK;

    /* Whatever went wrong, this master does not go on holding the bus. */
    (void)bus->set_line(bus->context, AFE_I2C_SDA, true);
    (void)bus->set_line(bus->context, AFE_I2C_SCL, true);
    return m.status;
}
