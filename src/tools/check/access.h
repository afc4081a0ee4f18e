/* Decodes the traffic on a chip's control port: a front end's serial port, or an I2C bus. */
#ifndef AFEKIT_TOOLS_CHECK_ACCESS_H
#define AFEKIT_TOOLS_CHECK_ACCESS_H

#include "catalog/part_info.h"
#include "model/frontend.h"

enum { AFE_ACCESS_BYTES = 256, AFE_I2C_CHIPS = 16 };

typedef enum afe_access_kind {
    AFE_ACCESS_WRITE,
    AFE_ACCESS_READ,
    AFE_ACCESS_FRAME,   /* the raw bits of a serial frame, valid or not */
    AFE_ACCESS_TRANSFER /* the raw bytes of an I2C transfer, to any address */
} afe_access_kind;

/* A frame or transfer of more than AFE_ACCESS_BYTES is split into several accesses. */
typedef struct afe_access {
    int64_t time_ps;
    afe_access_kind kind;
    /* A register access. A transfer has `address` too, which is its I2C address. */
    unsigned address, value;
    afe_phrases meaning;

    /* A frame or a transfer. */
    bool is_read, is_acknowledged;
    size_t bits;
    const uint8_t *bytes; /* valid during the sink's call */
    size_t bits_at_fall;  /* sampled on the falling edge, as in SPI mode 1 or 2 */
    const uint8_t *bytes_at_fall;
} afe_access;

typedef struct afe_access_sink {
    void (*take)(void *context, const afe_access *access);
    void *context;
} afe_access_sink;

/* serial_log.c: a front end's three-wire serial port. */
typedef struct afe_serial_log {
    afe_model *chip;
    afe_access_sink sink;
    uint64_t load, clock, data, reply, enable;

    uint64_t levels;
    bool in_frame;
    afe_access frame;
    uint8_t bytes[AFE_ACCESS_BYTES], bytes_at_fall[AFE_ACCESS_BYTES];
    unsigned reply_bits;        /* the last that the reply pin held as the clock fell */
    uint64_t enabled_clocks;    /* rising edges since the port was enabled */
    bool data_moved_with_clock; /* at the very instant of a rising edge */
    unsigned data_edges, data_edges_while_high;

    uint64_t frames;
    uint64_t stray_clocks; /* rising edges outside any frame */
    afe_slot_set known;    /* the registers that have been given or written */
    int64_t written_ps[AFE_MAX_SLOTS];
} afe_serial_log;

void afe_serial_log_open(afe_serial_log *log, afe_model *chip, const afe_wiring *wiring,
                         afe_access_sink sink);

/* Call this before the model is stepped with the same wires. */
void afe_serial_log_step(afe_serial_log *log, int64_t time_ps, const afe_pins *wires);
void afe_serial_log_observe(afe_serial_log *log, const afe_observation *event);
void afe_serial_log_finish(afe_serial_log *log);

/* i2c_log.c: the ISL34341's bus. */
typedef struct afe_i2c_log {
    afe_model *chip;
    afe_access_sink sink;
    afe_access transfer;
    uint8_t bytes[AFE_ACCESS_BYTES];
    bool has_address;
    bool has_pointer[AFE_I2C_CHIPS];
    uint8_t pointers[AFE_I2C_CHIPS]; /* the register pointer of each chip, by I2CA[3:0] */
    size_t byte_count;               /* data bytes so far in this transfer */
} afe_i2c_log;

void afe_i2c_log_observe(afe_i2c_log *log, const afe_observation *event);
void afe_i2c_log_finish(afe_i2c_log *log);

#endif
