/* What crossed a chip's control port. */
#ifndef AFEKIT_TOOLS_CHECK_ACCESS_H
#define AFEKIT_TOOLS_CHECK_ACCESS_H

#include "model/frontend.h"
#include "sim/bench.h"

enum { AFE_ACCESS_BYTES = 256 };

typedef enum afe_access_kind {
    AFE_ACCESS_WRITE,
    AFE_ACCESS_READ,
    AFE_ACCESS_FRAME,   /* the bits of a serial frame, whatever the chip makes of them */
    AFE_ACCESS_TRANSFER /* likewise, on I2C */
} afe_access_kind;

/* A longer frame or transfer comes in several. */
typedef struct afe_access {
    afe_access_kind kind;
    int64_t time_ps;
    unsigned address, value;
    afe_phrases meaning;

    size_t bits;
    uint8_t bytes[AFE_ACCESS_BYTES];
    size_t bits_at_fall; /* as a slave in SPI mode 1 or 2 would have taken them */
    uint8_t bytes_at_fall[AFE_ACCESS_BYTES];
    bool is_read, is_acknowledged;
} afe_access;

typedef struct afe_access_sink {
    void (*take)(void *context, const afe_access *access);
    void *context;
} afe_access_sink;

/* serial_log.c: a front end's three wires. */
typedef struct afe_serial_log {
    afe_model *chip;
    afe_access_sink sink;
    uint64_t load, clock, data, enable;
    int64_t period_ps;

    uint64_t levels;
    bool in_frame;
    afe_access frame;
    int64_t rose_ps, late_ps;
    unsigned data_edges, data_edges_at_rise;

    uint64_t frames, stray_clocks;
    unsigned known; /* a bit for each register that has been given or written */
    int64_t written_ps[8];
} afe_serial_log;

void afe_serial_log_open(afe_serial_log *log, afe_model *chip, const afe_wiring *wiring,
                         afe_access_sink sink);

/* Before the chip's step. */
void afe_serial_log_step(afe_serial_log *log, int64_t time_ps, const afe_pins *wires);
void afe_serial_log_observe(afe_serial_log *log, const afe_observation *seen);
void afe_serial_log_finish(afe_serial_log *log);

/* i2c_log.c: the ISL34341's bus. */
typedef struct afe_i2c_log {
    afe_model *chip;
    afe_access_sink sink;
    afe_access transfer;
    bool has_address;
    bool has_pointer[16];
    uint8_t pointers[16]; /* by straps */
    size_t bytes_seen;
} afe_i2c_log;

void afe_i2c_log_observe(afe_i2c_log *log, const afe_observation *seen);
void afe_i2c_log_finish(afe_i2c_log *log);

#endif
