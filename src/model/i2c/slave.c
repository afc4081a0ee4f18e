#include "model/i2c/slave.h"

/* From SCL falling to SDA changing. The ISL34341's limits are 100 ns of hold, and 1 us to valid. */
#define OUTPUT_DELAY_PS AFE_NS(300)

enum { DATA_CLOCKS = 8 };
enum { READ_BIT = 1 /* of an address byte */, NACK_BIT = 1 /* of a byte with its ninth clock */ };

static void set_sda(afe_i2c_slave *slave, const afe_model *model, bool high)
{
    afe_delayed_set(&slave->pulls_sda, model->time_ps + OUTPUT_DELAY_PS, !high);
}

/* Returns whether to acknowledge. */
static bool take_byte(afe_i2c_slave *slave, const afe_i2c_device *device, afe_model *model)
{
    const uint8_t byte = (uint8_t)slave->bits_in;

    if (slave->phase == AFE_I2C_WRITING)
        return device->write(model, byte);
    if (slave->phase == AFE_I2C_READING)
        return false;

    slave->selected = device->select(model, byte >> 1, byte & READ_BIT);
    slave->phase = (byte & READ_BIT) ? AFE_I2C_READING : AFE_I2C_WRITING;
    if (!slave->selected)
        slave->phase = AFE_I2C_IDLE;
    return slave->selected;
}

static void clock_falls(afe_i2c_slave *slave, const afe_i2c_device *device, afe_model *model)
{
    if (slave->clocks == DATA_CLOCKS) {
        set_sda(slave, model, !take_byte(slave, device, model));
        return;
    }
    if (slave->clocks > DATA_CLOCKS) {
        slave->clocks = 0;
        if (slave->phase == AFE_I2C_READING && (slave->bits_in & NACK_BIT))
            slave->phase = AFE_I2C_IDLE; /* the master's NACK ends a read */
        slave->byte_out = slave->phase == AFE_I2C_READING ? device->read(model) : UINT8_MAX;
    }
    set_sda(slave, model, slave->byte_out >> (DATA_CLOCKS - 1 - slave->clocks) & 1U);
}

static afe_events start_or_stop(afe_i2c_slave *slave, const afe_i2c_device *device,
                                afe_model *model, bool is_start)
{
    if (!is_start && slave->selected && device->stop)
        device->stop(model);
    *slave = (afe_i2c_slave){.phase = is_start ? AFE_I2C_ADDRESS : AFE_I2C_IDLE,
                             .byte_out = UINT8_MAX,
                             .monitored = is_start};
    afe_observe(model, .what = is_start ? AFE_OBSERVED_I2C_START : AFE_OBSERVED_I2C_STOP);
    return is_start ? AFE_I2C_START : AFE_I2C_STOP;
}

static void monitor_bit(afe_i2c_slave *slave, const afe_model *model)
{
    slave->monitored = slave->monitored << 1 | afe_is_high(model, AFE_SDA);
    if (slave->monitored >> (DATA_CLOCKS + 1) == 0)
        return;
    afe_observe(model, .what = AFE_OBSERVED_I2C_BYTE, .value = slave->monitored >> 1 & UINT8_MAX,
                .is_valid = !(slave->monitored & NACK_BIT));
    slave->monitored = 1;
}

afe_events afe_i2c_slave_step(afe_i2c_slave *slave, const afe_i2c_device *device, afe_model *model,
                              afe_events edges)
{
    const bool sda_moves = (edges & AFE_EDGE(AFE_SDA)) != 0;

    /* With an edge of SCL in the same instant, SDA is data. */
    if (sda_moves && afe_is_high(model, AFE_SCL) && !(edges & AFE_RISE(AFE_SCL)))
        return start_or_stop(slave, device, model, (edges & AFE_FALL(AFE_SDA)) != 0);

    if (slave->monitored && (edges & AFE_RISE(AFE_SCL)))
        monitor_bit(slave, model);
    if (slave->phase != AFE_I2C_IDLE && (edges & AFE_RISE(AFE_SCL))) {
        slave->bits_in = slave->bits_in << 1 | afe_is_high(model, AFE_SDA);
        slave->clocks++;
    }
    if (slave->phase != AFE_I2C_IDLE && (edges & AFE_FALL(AFE_SCL)))
        clock_falls(slave, device, model);
    return sda_moves ? AFE_I2C_DATA : 0;
}
