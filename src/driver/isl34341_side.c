/* The mailbox and remote transfers. These sequences are placeholders: see afekit/isl34341.h. */
#include "isl34341.h"

#include <string.h>

/* With the register pointer, this fits the 32-byte buffers of small I2C libraries. */
#define CHUNK_BYTES 31U
#define POLL_US 250U

enum { RESULT_BUSY, RESULT_DONE, RESULT_NACK };

static afe_status write_port(const afe_isl34341 *chip, afe_isl34341_field port,
                             const uint8_t *bytes, size_t count)
{
    isl34341_bits bits;
    afe_status status = afe_isl34341_find_field(chip, port, &bits);

    for (size_t done = 0; status == AFE_OK && done < count; done += CHUNK_BYTES) {
        const size_t length = count - done < CHUNK_BYTES ? count - done : CHUNK_BYTES;
        uint8_t chunk[1 + CHUNK_BYTES];

        chunk[0] = bits.address;
        memcpy(chunk + 1, bytes + done, length);
        status = afe_isl34341_local_transfer(
            chip, (afe_i2c_message){.write = chunk, .write_count = 1 + length});
    }
    return status;
}

static afe_status read_port(const afe_isl34341 *chip, afe_isl34341_field port, uint8_t *bytes,
                            size_t count)
{
    isl34341_bits bits;
    afe_status status = afe_isl34341_find_field(chip, port, &bits);
    afe_i2c_message message = {.write = &bits.address, .write_count = 1};

    for (size_t done = 0; status == AFE_OK && done < count; done += CHUNK_BYTES) {
        message.read = bytes + done;
        message.read_count = count - done < CHUNK_BYTES ? count - done : CHUNK_BYTES;
        status = afe_isl34341_local_transfer(chip, message);
    }
    return status;
}

afe_status afe_isl34341_send(const afe_isl34341 *chip, const uint8_t *bytes, size_t count)
{
    uint8_t waiting = 0;

    if (count == 0 || count > AFE_ISL34341_MAX_MESSAGE)
        return AFE_ERROR_RANGE;
    afe_status status = afe_isl34341_get(chip, AFE_ISL34341_SEND_COUNT, &waiting);
    if (status != AFE_OK || waiting != 0)
        return status != AFE_OK ? status : AFE_ERROR_BUSY;

    status = afe_isl34341_set(chip, AFE_ISL34341_SEND_COUNT, 0);
    if (status == AFE_OK)
        status = write_port(chip, AFE_ISL34341_SEND_DATA, bytes, count);
    return status == AFE_OK ? afe_isl34341_set(chip, AFE_ISL34341_SEND_COUNT, (uint8_t)count)
                            : status;
}

afe_status afe_isl34341_receive(const afe_isl34341 *chip, uint8_t *bytes, size_t capacity,
                                size_t *count)
{
    uint8_t lost = 0;
    uint8_t waiting = 0;

    *count = 0;
    afe_status status = afe_isl34341_get(chip, AFE_ISL34341_RECEIVE_LOST, &lost);
    if (status == AFE_OK && lost) {
        status = afe_isl34341_set(chip, AFE_ISL34341_RECEIVE_LOST, 0);
        return status == AFE_OK ? AFE_ERROR_LOST : status;
    }
    if (status == AFE_OK)
        status = afe_isl34341_get(chip, AFE_ISL34341_RECEIVE_COUNT, &waiting);
    if (status != AFE_OK || waiting == 0)
        return status;
    if (waiting > capacity)
        return AFE_ERROR_RANGE;

    status = read_port(chip, AFE_ISL34341_RECEIVE_DATA, bytes, waiting);
    if (status == AFE_OK)
        status = afe_isl34341_set(chip, AFE_ISL34341_RECEIVE_COUNT, 0);
    *count = status == AFE_OK ? waiting : 0;
    return status;
}

static afe_status wait_for_result(const afe_isl34341 *chip, uint16_t timeout_ms)
{
    for (uint32_t waited_us = 0;; waited_us += POLL_US) {
        uint8_t result = RESULT_BUSY;
        const afe_status status = afe_isl34341_get(chip, AFE_ISL34341_REMOTE_RESULT, &result);

        if (status != AFE_OK || result == RESULT_DONE)
            return status;
        if (result != RESULT_BUSY)
            return result == RESULT_NACK ? AFE_ERROR_NACK : AFE_ERROR_STUCK;
        if (waited_us >= timeout_ms * UINT32_C(1000))
            return AFE_ERROR_TIMEOUT;
        afe_isl34341_wait_us(chip, POLL_US);
    }
}

afe_status afe_isl34341_remote_transfer(const afe_isl34341 *chip, const afe_i2c_message *message,
                                        uint16_t timeout_ms)
{
    if (message->address > ISL34341_MAX_I2C_ADDRESS)
        return AFE_ERROR_ARGUMENT;
    if (message->write_count > AFE_ISL34341_MAX_MESSAGE ||
        message->read_count > AFE_ISL34341_MAX_MESSAGE)
        return AFE_ERROR_RANGE;

    afe_status status = afe_isl34341_set(chip, AFE_ISL34341_REMOTE_ADDRESS, message->address);
    if (status == AFE_OK)
        status = write_port(chip, AFE_ISL34341_REMOTE_DATA, message->write, message->write_count);
    if (status == AFE_OK)
        status =
            afe_isl34341_set(chip, AFE_ISL34341_REMOTE_READ_COUNT, (uint8_t)message->read_count);
    if (status == AFE_OK)
        status = wait_for_result(chip, timeout_ms);
    return status == AFE_OK
               ? read_port(chip, AFE_ISL34341_REMOTE_DATA, message->read, message->read_count)
               : status;
}

/* Reads a register of the far chip. Leaves its address in pair[0], and its value in pair[1]. */
static afe_status read_remote(const afe_isl34341 *chip, uint8_t straps, isl34341_bits bits,
                              uint8_t *pair, uint16_t timeout_ms)
{
    const afe_i2c_message message = {(uint8_t)AFE_ISL34341_ADDRESS(straps), pair, 1, pair + 1, 1};

    pair[0] = bits.address;
    return straps > ISL34341_MAX_STRAPS ? AFE_ERROR_ARGUMENT
                                        : afe_isl34341_remote_transfer(chip, &message, timeout_ms);
}

afe_status afe_isl34341_get_remote(const afe_isl34341 *chip, uint8_t straps,
                                   afe_isl34341_field field, uint8_t *value, uint16_t timeout_ms)
{
    isl34341_bits bits;
    uint8_t pair[2] = {0};

    afe_status status = afe_isl34341_find_field(chip, field, &bits);
    if (status == AFE_OK)
        status = read_remote(chip, straps, bits, pair, timeout_ms);
    if (status == AFE_OK)
        *value = isl34341_extract(bits, pair[1]);
    return status;
}

afe_status afe_isl34341_set_remote(const afe_isl34341 *chip, uint8_t straps,
                                   afe_isl34341_field field, uint8_t value, uint16_t timeout_ms)
{
    isl34341_bits bits;
    uint8_t pair[2] = {0};
    const afe_i2c_message message = {(uint8_t)AFE_ISL34341_ADDRESS(straps), pair, 2, NULL, 0};

    afe_status status = afe_isl34341_find_field(chip, field, &bits);
    if (status == AFE_OK)
        status = isl34341_fits(bits, value) ? read_remote(chip, straps, bits, pair, timeout_ms)
                                            : AFE_ERROR_RANGE;
    if (status != AFE_OK)
        return status;
    pair[1] = isl34341_insert(bits, pair[1], value);
    return afe_isl34341_remote_transfer(chip, &message, timeout_ms);
}
