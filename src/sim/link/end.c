#include "sim/link/end.h"

#include "sim/link/map.h"

#define I2C_PINS (AFE_PIN(AFE_SCL) | AFE_PIN(AFE_SDA))
#define PERIPHERAL_HALF_PERIOD_PS AFE_NS(1300)

static uint64_t resolve_wires(const afe_link_end *end)
{
    const uint64_t peripheral = (uint64_t)end->peripheral.pulls_scl << AFE_SCL |
                                (uint64_t)end->peripheral.pulls_sda << AFE_SDA;

    return I2C_PINS & ~(end->host_pulls | peripheral | end->chip->outputs.driven |
                        end->eeprom->outputs.driven);
}

void afe_link_end_settle(afe_link_end *end, int64_t time_ps)
{
    do {
        const bool changed = end->wires != resolve_wires(end);
        end->wires = resolve_wires(end);
        afe_model_move(end->chip, time_ps,
                       (afe_pins){.level = end->host.level | end->wires,
                                  .driven = end->host.driven | I2C_PINS});
        if (changed || end->eeprom->next_event_ps <= time_ps)
            afe_model_move(end->eeprom, time_ps,
                           (afe_pins){.level = end->wires, .driven = I2C_PINS});
        if (end->peripheral.busy)
            afe_i2c_master_step(&end->peripheral, time_ps, end->wires & AFE_PIN(AFE_SCL),
                                end->wires & AFE_PIN(AFE_SDA));
    } while (end->wires != resolve_wires(end));

    if (end->probe) {
        const afe_pins out = end->chip->outputs;
        const uint64_t traced = AFE_PIN(AFE_LINK_TRACED_PINS) - 1 - AFE_PIN(ISL_PCLK_IN);
        end->probe(end->probe_context, time_ps,
                   (afe_pins){.level = (end->host.level | end->wires | out.level) & traced,
                              .driven = (end->host.driven | I2C_PINS | out.driven) & traced});
    }
}

static int set_line(void *context, afe_i2c_line line, bool high)
{
    afe_link_end *end = context;
    const uint64_t pin = AFE_PIN(line == AFE_I2C_SCL ? AFE_SCL : AFE_SDA);

    end->host_pulls = high ? end->host_pulls & ~pin : end->host_pulls | pin;
    afe_link_end_settle(end, *end->time_ps);
    return 0;
}

static int get_line(void *context, afe_i2c_line line, bool *high)
{
    *high =
        (((afe_link_end *)context)->wires & AFE_PIN(line == AFE_I2C_SCL ? AFE_SCL : AFE_SDA)) != 0;
    return 0;
}

static void delay_ns(void *context, uint16_t duration_ns)
{
    afe_link_end *end = context;
    end->run_until(end->link, *end->time_ps + AFE_NS(duration_ns));
}

static afe_status transfer(void *context, const afe_i2c_message *message)
{
    static const afe_status statuses[] = {[AFE_I2C_DONE] = AFE_OK,
                                          [AFE_I2C_NACK] = AFE_ERROR_NACK,
                                          [AFE_I2C_STUCK] = AFE_ERROR_STUCK};
    afe_link_end *end = context;
    const afe_i2c_job job = {message->address, message->write,      message->write_count,
                             message->read,    message->read_count, PERIPHERAL_HALF_PERIOD_PS};

    afe_i2c_master_start(&end->peripheral, job, *end->time_ps);
    while (end->peripheral.busy)
        end->run_until(end->link, afe_i2c_master_next_ps(&end->peripheral));
    return statuses[end->peripheral.result];
}

static int set_pin(void *context, afe_isl34341_pin pin, bool high)
{
    static const unsigned pins[] = {[AFE_ISL34341_SUPPLY_3V3] = ISL_VDD_IO,
                                    [AFE_ISL34341_SUPPLY_1V8] = ISL_VDD_CR,
                                    [AFE_ISL34341_RSTB] = ISL_RSTB};
    afe_link_end *end = context;

    if (pin == AFE_ISL34341_CLOCK) {
        end->clock_due_ps =
            end->clock_runs ? end->clock_due_ps : *end->time_ps + end->clock_period_ps;
        end->clock_runs = high;
        return 0;
    }
    end->host.level =
        high ? end->host.level | AFE_PIN(pins[pin]) : end->host.level & ~AFE_PIN(pins[pin]);
    afe_link_end_settle(end, *end->time_ps);
    return 0;
}

static int get_status(void *context, bool *high)
{
    *high = (((afe_link_end *)context)->chip->outputs.level & AFE_PIN(ISL_STATUS)) != 0;
    return 0;
}

void afe_link_end_init(afe_link_end *end, uint64_t straps, bool hardware_i2c)
{
    const uint64_t inputs =
        AFE_PIN((straps & AFE_PIN(ISL_VIDEO_TX)) ? ISL_PIN_COUNT : ISL_RGB0) - 1;

    end->host =
        (afe_pins){.level = straps,
                   .driven = inputs & ~(I2C_PINS | AFE_PIN(ISL_STATUS) | AFE_PIN(ISL_PCLK_OUT))};
    end->bus = (afe_i2c_bus){.context = end,
                             .set_line = set_line,
                             .get_line = get_line,
                             .delay_ns = delay_ns,
                             .transfer = hardware_i2c ? transfer : NULL};
    end->map = afe_isl34341_map_of(end->chip);
    end->driver = (afe_isl34341){.bus = &end->bus,
                                 .map = &end->map,
                                 .straps = (uint8_t)(straps >> ISL_I2CA0 & ISL_STRAP_MASK),
                                 .set_pin = set_pin,
                                 .get_status = get_status};
    afe_link_end_settle(end, 0);
}
