/* The registers are taken to have a pointer that increments. What they mean is not published. */
#include "tools/check/access.h"

#define FIRST_ADDRESS 0x30U
#define STRAPS 0x0FU

static const afe_rule no_answer = {"i2c-nack", AFE_SEVERITY_ERROR, NULL,
                                   "an ISL34341's address is not acknowledged",
                                   "Check I2CA[3:0], both supplies, and that RSTB is high."};
static const afe_rule shifted_twice = {
    "i2c-address", AFE_SEVERITY_ERROR, NULL,
    "nothing answers at the 8-bit form of an ISL34341's address",
    "The datasheet's 0x60 includes the R/W bit: give 0x30 to a library that takes 7 bits."};

void afe_i2c_log_finish(afe_i2c_log *log)
{
    if (log->has_address)
        log->sink.take(log->sink.context, &log->transfer);
    log->has_address = false;
}

static bool is_link_chip(unsigned address)
{
    return (address & ~STRAPS) == FIRST_ADDRESS;
}

static void take_address(afe_i2c_log *log, const afe_observation *seen)
{
    afe_access *transfer = &log->transfer;

    transfer->address = seen->value >> 1;
    transfer->is_read = seen->value & 1U;
    transfer->is_acknowledged = seen->is_valid;
    log->has_address = true;
    log->bytes_seen = 0;
    if (!seen->is_valid && is_link_chip(transfer->address))
        afe_flag(&log->chip->findings, &no_answer, log->chip->time_ps);
    if (!seen->is_valid && transfer->address % 2 == 0 && is_link_chip(transfer->address / 2))
        afe_flag(&log->chip->findings, &shifted_twice, log->chip->time_ps);
}

static void take_register_byte(afe_i2c_log *log, const afe_observation *seen)
{
    const unsigned straps = log->transfer.address & STRAPS;

    if (!log->transfer.is_read && log->bytes_seen == 0) {
        log->pointers[straps] = (uint8_t)seen->value;
        log->has_pointer[straps] = true;
    } else if (log->has_pointer[straps] && (log->transfer.is_read || seen->is_valid)) {
        afe_access access = {.kind = log->transfer.is_read ? AFE_ACCESS_READ : AFE_ACCESS_WRITE,
                             .time_ps = log->chip->time_ps,
                             .address = log->pointers[straps]++,
                             .value = seen->value};
        afe_phrase(&access.meaning, "of the chip at 0x%02X", log->transfer.address);
        log->sink.take(log->sink.context, &access);
    }
}

static void take_byte(afe_i2c_log *log, const afe_observation *seen)
{
    afe_access *transfer = &log->transfer;

    if (transfer->bits == (size_t)8 * AFE_ACCESS_BYTES) {
        log->sink.take(log->sink.context, transfer);
        transfer->bits = 0;
        transfer->time_ps = log->chip->time_ps;
    }
    transfer->bytes[transfer->bits / 8] = (uint8_t)seen->value;
    transfer->bits += 8;
    if (transfer->is_acknowledged && is_link_chip(transfer->address))
        take_register_byte(log, seen);
    log->bytes_seen++;
}

void afe_i2c_log_observe(afe_i2c_log *log, const afe_observation *seen)
{
    if (seen->what != AFE_OBSERVED_I2C_BYTE) {
        afe_i2c_log_finish(log);
        log->transfer = (afe_access){.kind = AFE_ACCESS_TRANSFER, .time_ps = log->chip->time_ps};
    } else if (log->has_address) {
        take_byte(log, seen);
    } else {
        take_address(log, seen);
    }
}
