#include "model/i2c/eeprom.h"

#include "model/i2c/slave.h"

#include <string.h>

#define WRITE_CYCLE_PS AFE_NS(5000000)

enum { SIZE = 256, PAGE = 8 };

typedef struct eeprom {
    afe_model model;
    afe_i2c_slave slave;
    uint8_t cells[SIZE];
    uint8_t pointer;
    bool expects_pointer;
    uint8_t page[PAGE];
    unsigned written; /* a bit for each byte of the page */
    int64_t ready_ps;
} eeprom;

static bool select_eeprom(afe_model *model, unsigned address, bool reading)
{
    eeprom *e = (eeprom *)model;

    e->expects_pointer = !reading;
    e->written = 0;
    return address == AFE_EEPROM_ADDRESS && model->time_ps >= e->ready_ps;
}

/* A write past the end of a page wraps to the start of that page. */
static bool write_byte(afe_model *model, uint8_t byte)
{
    eeprom *e = (eeprom *)model;

    if (e->expects_pointer) {
        e->expects_pointer = false;
        e->pointer = byte;
        return true;
    }
    e->page[e->pointer % PAGE] = byte;
    e->written |= 1U << e->pointer % PAGE;
    e->pointer = (uint8_t)(e->pointer / PAGE * PAGE + (e->pointer + 1) % PAGE);
    return true;
}

static uint8_t read_byte(afe_model *model)
{
    eeprom *e = (eeprom *)model;
    return e->cells[e->pointer++];
}

static void program_page(afe_model *model)
{
    eeprom *e = (eeprom *)model;

    for (unsigned i = 0; i < PAGE; i++) {
        if (e->written >> i & 1U)
            e->cells[e->pointer / PAGE * PAGE + (int)i] = e->page[i];
    }
    if (e->written)
        e->ready_ps = model->time_ps + WRITE_CYCLE_PS;
}

static void power_on(afe_model *model)
{
    memset(((eeprom *)model)->cells, UINT8_MAX, SIZE);
}

static afe_events step(afe_model *model, afe_events edges)
{
    static const afe_i2c_device device = {select_eeprom, write_byte, read_byte, program_page};
    afe_i2c_slave *slave = &((eeprom *)model)->slave;
    const afe_events derived = afe_i2c_slave_step(slave, &device, model, edges);

    model->outputs.driven =
        afe_delayed_at(&slave->pulls_sda, model->time_ps) ? AFE_PIN(AFE_SDA) : 0;
    model->next_event_ps = afe_delayed_next_ps(&slave->pulls_sda);
    return derived;
}

static const char *const pins[] = {[AFE_SCL] = "SCL", [AFE_SDA] = "SDA"};

const afe_part afe_eeprom_part = {
    .name = "eeprom",
    .summary = "256 bytes, in pages of 8",
    .pins = pins,
    .pin_count = AFE_COUNT(pins),
    .state_size = sizeof(eeprom),
    .power_on = power_on,
    .step = step,
};
