#include "model/i2c/master.h"

#define HOLD_PS 300000
#define STRETCH_LIMIT_PS INT64_C(25000000000)

enum { START, BIT, STOP };

/* A byte takes nine clocks: eight data bits, and the acknowledge, for which high is a NACK. */
enum { BYTE_CLOCKS = 9, DATA_BITS = 0x1FE, NACK_BIT = 0x001 };

/* The steps of a symbol, which takes one clock. A start or a stop moves SDA while SCL is high. */
enum { LOWER_CLOCK, SET_DATA, RAISE_CLOCK, AWAIT_CLOCK, CLOCK_IS_HIGH, FINISH };

void afe_i2c_master_start(afe_i2c_master *master, afe_i2c_job job, int64_t time_ps)
{
    *master = (afe_i2c_master){.busy = true,
                               .job = job,
                               .due_ps = time_ps + job.half_period_ps,
                               .symbol = START,
                               .phase = RAISE_CLOCK,
                               .reading = job.write_count == 0 && job.read_count > 0};
}

/* The current byte's nine bits. SDA is released, as a 1, wherever the slave drives it. */
static unsigned bits_out(const afe_i2c_master *master)
{
    const afe_i2c_job *job = &master->job;

    if (master->byte == 0)
        return job->address << 2 | (unsigned)master->reading << 1 | NACK_BIT;
    if (master->reading)
        return DATA_BITS | (master->byte == job->read_count ? NACK_BIT : 0);
    return (unsigned)job->write[master->byte - 1] << 1 | NACK_BIT;
}

static void end_byte(afe_i2c_master *master)
{
    const afe_i2c_job *job = &master->job;
    const bool was_read = master->reading && master->byte > 0;
    const bool is_last = master->byte == (master->reading ? job->read_count : job->write_count);

    if (was_read)
        job->read[master->byte - 1] = (uint8_t)(master->bits_in >> 1);
    master->bit = 0;
    master->byte++;
    if (!was_read && (master->bits_in & NACK_BIT)) {
        master->symbol = STOP;
        master->result = AFE_I2C_NACK;
    } else if (is_last && !master->reading && job->read_count > 0) {
        master->symbol = START;
        master->reading = true;
    } else if (is_last) {
        master->symbol = STOP;
        master->result = AFE_I2C_DONE;
    }
}

static void abort_transfer(afe_i2c_master *master)
{
    *master = (afe_i2c_master){.result = AFE_I2C_STUCK};
}

/* Samples a bit, or makes a start or a stop. Returns the time until the next phase. */
static int64_t act_on_high_clock(afe_i2c_master *master, bool sda)
{
    master->phase = master->symbol == STOP ? FINISH : LOWER_CLOCK;
    if (master->symbol == BIT) {
        master->bits_in = master->bits_in << 1 | sda;
        if (++master->bit == BYTE_CLOCKS)
            end_byte(master);
        return 0;
    }

    master->pulls_sda = master->symbol == START;
    if (master->symbol == START && !sda) {
        abort_transfer(master);
    } else if (master->symbol == START) {
        master->symbol = BIT;
        master->byte = 0;
    }
    return master->job.half_period_ps;
}

/* Does one phase, and returns the time until the next. */
static int64_t advance(afe_i2c_master *master, bool scl, bool sda)
{
    const int64_t half_ps = master->job.half_period_ps;

    switch (master->phase++) {
    case LOWER_CLOCK:
        master->pulls_scl = true;
        return HOLD_PS;
    case SET_DATA:
        master->pulls_sda = master->symbol == BIT
                                ? !(bits_out(master) >> (BYTE_CLOCKS - 1 - master->bit) & 1U)
                                : master->symbol == STOP;
        return half_ps - HOLD_PS;
    case RAISE_CLOCK:
        master->pulls_scl = false;
        return STRETCH_LIMIT_PS;
    case AWAIT_CLOCK:
        if (!scl)
            abort_transfer(master);
        return half_ps;
    case CLOCK_IS_HIGH:
        return act_on_high_clock(master, sda);
    default:
        master->busy = false;
        return 0;
    }
}

void afe_i2c_master_step(afe_i2c_master *master, int64_t time_ps, bool scl, bool sda)
{
    while (master->busy && (master->due_ps <= time_ps || (master->phase == AWAIT_CLOCK && scl)))
        master->due_ps = time_ps + advance(master, scl, sda);
}
