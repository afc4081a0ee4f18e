/*
 * Decodes I2C transfers, and the ISL34341 register accesses in them. The register map is not
 * published, so accesses have no meaning, and the register pointer is assumed to auto-increment.
 */
#include "model/isl34341/isl34341.h"
#include "tools/check/access.h"

/* The 7-bit address is 0x30 plus the pins I2CA[3:0]. */
#define BASE_ADDRESS 0x30U
#define STRAP_MASK 0x0FU
#define READ_BIT 0x01U

static const afe_rule not_acknowledged = {"i2c-nack", AFE_SEVERITY_ERROR, NULL,
                                          "an ISL34341's address is not acknowledged",
                                          "Check I2CA[3:0], both supplies, and that RSTB is high."};
static const afe_rule eight_bit_address = {
    "i2c-address", AFE_SEVERITY_ERROR, NULL,
    "nothing answers at the 8-bit form of an ISL34341's address",
    "The datasheet's 0x60 includes the R/W bit: give 0x30 to a library that takes 7 bits."};

void afe_i2c_log_finish(afe_i2c_log *log)
{
    if (log->has_address)
        log->sink.take(log->sink.context, &log->transfer);
    log->has_address = false;
}

static bool is_isl34341_address(unsigned address)
{
    return (address & ~STRAP_MASK) == BASE_ADDRESS;
}

static void take_address(afe_i2c_log *log, const afe_observation *event)
{
    afe_access *transfer = &log->transfer;

    transfer->address = event->value >> 1;
    transfer->is_read = event->value & READ_BIT;
    transfer->is_acknowledged = event->is_valid;
    log->has_address = true;
    log->byte_count = 0;
    if (!event->is_valid && is_isl34341_address(transfer->address))
        afe_flag(&log->chip->findings, &not_acknowledged, log->chip->time_ps);
    if (!event->is_valid && transfer->address % 2 == 0 &&
        is_isl34341_address(transfer->address / 2))
        afe_flag(&log->chip->findings, &eight_bit_address, log->chip->time_ps);
}

/* The first data byte of a write sets the register pointer. Every other byte is an access. */
static void take_register_byte(afe_i2c_log *log, const afe_observation *event)
{
    const unsigned straps = log->transfer.address & STRAP_MASK;
    const isl_map *map = &((const isl_chip *)log->chip)->map;

    if (!log->transfer.is_read && log->byte_count == 0) {
        log->pointers[straps] = (uint8_t)event->value;
        log->has_pointer[straps] = true;
    } else if (log->has_pointer[straps] && (log->transfer.is_read || event->is_valid)) {
        afe_access access = {.kind = log->transfer.is_read ? AFE_ACCESS_READ : AFE_ACCESS_WRITE,
                             .time_ps = log->chip->time_ps,
                             .address = log->pointers[straps],
                             .value = event->value};
        afe_phrase(&access.meaning, "of the chip at 0x%02X", log->transfer.address);
        /* Only a user's map says anything about a real chip's registers. */
        if (map->is_placeholder) {
            log->pointers[straps]++;
        } else {
            afe_isl_explain(map, access.address, access.value, log->transfer.is_read,
                            &access.meaning);
            log->pointers[straps] = afe_isl_next_register(map, log->pointers[straps]);
        }
        log->sink.take(log->sink.context, &access);
    }
}

static void take_byte(afe_i2c_log *log, const afe_observation *event)
{
    afe_access *transfer = &log->transfer;

    if (transfer->bits == (size_t)8 * AFE_ACCESS_BYTES) {
        log->sink.take(log->sink.context, transfer);
        transfer->bits = 0;
        transfer->time_ps = log->chip->time_ps;
    }
    log->bytes[transfer->bits / 8] = (uint8_t)event->value;
    transfer->bits += 8;
    if (transfer->is_acknowledged && is_isl34341_address(transfer->address))
        take_register_byte(log, event);
    log->byte_count++;
}

void afe_i2c_log_observe(afe_i2c_log *log, const afe_observation *event)
{
    if (event->what != AFE_OBSERVED_I2C_BYTE) {
        afe_i2c_log_finish(log);
        log->transfer = (afe_access){
            .kind = AFE_ACCESS_TRANSFER, .time_ps = log->chip->time_ps, .bytes = log->bytes};
    } else if (log->has_address) {
        take_byte(log, event);
    } else {
        take_address(log, event);
    }
}
