/* A bit-banged master. Its times are the ISL34341's, which also suit any fast-mode slave. */
#include <afekit/i2c.h>

enum { HOLD_NS = 300, SETUP_NS = 1000, HIGH_NS = 1300, RECOVERY_CLOCKS = 9, MAX_ADDRESS = 0x7F };

/* A byte takes nine clocks: eight data bits, and the acknowledge, for which high is a NACK. */
#define FIRST_BIT 0x100U
#define DATA_BITS 0x1FEU
#define NACK_BIT 0x001U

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

static void set_line(master *m, afe_i2c_line line, bool high, uint16_t delay_ns)
{
    if (m->status != AFE_OK)
        return;
    if (m->bus->set_line(m->bus->context, line, high) != 0)
        fail(m, AFE_ERROR_BUS);
    m->bus->delay_ns(m->bus->context, delay_ns);
}

static bool get_line(master *m, afe_i2c_line line)
{
    bool high = true;

    if (m->status == AFE_OK && m->bus->get_line(m->bus->context, line, &high) != 0)
        fail(m, AFE_ERROR_BUS);
    return high || m->status != AFE_OK;
}

/* Releases SCL, and waits while a slave stretches the clock. */
static void raise_clock(master *m)
{
    set_line(m, AFE_I2C_SCL, true, 0);
    for (uint16_t waited_us = 0; !get_line(m, AFE_I2C_SCL); waited_us++) {
        if (waited_us == AFE_I2C_STRETCH_LIMIT_US)
            fail(m, AFE_ERROR_TIMEOUT);
        m->bus->delay_ns(m->bus->context, 1000);
    }
    m->bus->delay_ns(m->bus->context, HIGH_NS);
}

/* One clock, from SCL high to SCL high. Returns the level of SDA at its end. */
static bool clock_bit(master *m, bool bit)
{
    set_line(m, AFE_I2C_SCL, false, HOLD_NS);
    set_line(m, AFE_I2C_SDA, bit, SETUP_NS);
    raise_clock(m);
    return get_line(m, AFE_I2C_SDA);
}

/* Returns the nine bits on the bus. A 1 releases SDA, so that the slave can drive it. */
static unsigned clock_byte(master *m, unsigned nine_bits)
{
    unsigned bits_in = 0;

    for (unsigned mask = FIRST_BIT; mask != 0; mask >>= 1)
        bits_in = bits_in << 1 | clock_bit(m, (nine_bits & mask) != 0);
    return bits_in;
}

static bool is_acknowledged(master *m, unsigned byte)
{
    return (clock_byte(m, byte << 1 | NACK_BIT) & NACK_BIT) == 0;
}

/* A slave that was interrupted in a byte holds SDA low until it has had the remaining clocks. */
static void recover_bus(master *m)
{
    set_line(m, AFE_I2C_SDA, true, 0);
    raise_clock(m);
    for (unsigned clocks = 0; !get_line(m, AFE_I2C_SDA); clocks++) {
        if (clocks == RECOVERY_CLOCKS)
            fail(m, AFE_ERROR_STUCK);
        clock_bit(m, true);
    }
}

static bool start(master *m, unsigned address, bool reading)
{
    set_line(m, AFE_I2C_SDA, false, HIGH_NS);
    return is_acknowledged(m, address << 1 | reading);
}

/* Everything between the start and the stop. Returns false for a NACK. */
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
        clock_bit(m, true); /* raises SDA for the repeated start */
    }

    if (!start(m, message->address, true))
        return false;
    for (size_t i = 0; i < message->read_count && m->status == AFE_OK; i++)
        message->read[i] =
            (uint8_t)(clock_byte(m, DATA_BITS | (i + 1 == message->read_count)) >> 1);
    return true;
}

afe_status afe_i2c_transfer(const afe_i2c_bus *bus, const afe_i2c_message *message)
{
    if (message->address > MAX_ADDRESS || !bus->delay_ns)
        return AFE_ERROR_ARGUMENT;
    if (bus->transfer)
        return bus->transfer(bus->context, message);
    if (!bus->set_line || !bus->get_line)
        return AFE_ERROR_ARGUMENT;

    master m = {bus, AFE_OK};
    recover_bus(&m);
    const bool acknowledged = exchange(&m, message);
    clock_bit(&m, false);
    set_line(&m, AFE_I2C_SDA, true, HIGH_NS);
    if (m.status == AFE_OK)
        return acknowledged ? AFE_OK : AFE_ERROR_NACK;

    /* Release both lines, even after a failure. */
    (void)bus->set_line(bus->context, AFE_I2C_SDA, true);
    (void)bus->set_line(bus->context, AFE_I2C_SCL, true);
    return m.status;
}
