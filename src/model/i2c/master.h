/* A hardware I2C master. It runs one transfer in steps, and allows clock stretching. */
#ifndef AFEKIT_MODEL_I2C_MASTER_H
#define AFEKIT_MODEL_I2C_MASTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum afe_i2c_result {
    AFE_I2C_BUSY,
    AFE_I2C_DONE,
    AFE_I2C_NACK,
    AFE_I2C_STUCK
} afe_i2c_result;

typedef struct afe_i2c_job {
    unsigned address;
    const uint8_t *write;
    size_t write_count;
    uint8_t *read; /* may be `write` */
    size_t read_count;
    int64_t half_period_ps;
} afe_i2c_job;

/* Zeroed, it is idle. */
typedef struct afe_i2c_master {
    bool busy;
    afe_i2c_result result; /* once it is no longer busy */
    bool pulls_scl;
    bool pulls_sda;

    afe_i2c_job job;
    int64_t due_ps;
    int symbol; /* a start, a bit or a stop */
    int phase;  /* the next step of that symbol */
    bool reading;
    size_t byte; /* 0 is the address */
    unsigned bit;
    unsigned bits_in;
} afe_i2c_master;

void afe_i2c_master_start(afe_i2c_master *master, afe_i2c_job job, int64_t time_ps);

/* Call it when a wire changes, and at afe_i2c_master_next_ps(). */
void afe_i2c_master_step(afe_i2c_master *master, int64_t time_ps, bool scl, bool sda);

static inline int64_t afe_i2c_master_next_ps(const afe_i2c_master *master)
{
    return master->busy ? master->due_ps : INT64_MAX;
}

#endif
