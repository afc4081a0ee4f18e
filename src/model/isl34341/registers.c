/* A PLACEHOLDER register map. No address or bit here is Intersil's. */
#include "model/isl34341/isl34341.h"

enum {
    PLACEHOLDER_STATUS,
    PLACEHOLDER_TXCN,
    PLACEHOLDER_EQUALIZER,
    PLACEHOLDER_CONTROL,
    PLACEHOLDER_REMOTE_STATUS,
    PLACEHOLDER_LOST,
    PLACEHOLDER_SEND_COUNT,
    PLACEHOLDER_RECEIVE_COUNT,
    PLACEHOLDER_REMOTE_ADDRESS,
    PLACEHOLDER_REMOTE_READ_COUNT,
    PLACEHOLDER_REMOTE_RESULT,
    /* Data ports: the register pointer does not increment from here on. */
    PLACEHOLDER_SEND_DATA,
    PLACEHOLDER_RECEIVE_DATA,
    PLACEHOLDER_REMOTE_DATA,
    PLACEHOLDER_REGISTER_COUNT
};

enum {
    STATUS_LINK_UP = 1 << 0,
    STATUS_LOCKED = 1 << 1,
    STATUS_SERIALIZER = 1 << 2,
    STATUS_MASTER = 1 << 3,
    STATUS_REMOTE_SEEN = 1 << 7 /* in the remote status only */
};

enum { EQUALIZER_MASK = 0x0F, CONTROL_MASK = 0x3F, I2C_ADDRESS_MASK = 0x7F };

static const afe_rule too_long = {"side-overflow", AFE_SEVERITY_ERROR, NULL,
                                  "a 225th byte for the side channel is refused",
                                  "Send 224 bytes a frame at most."};

uint8_t afe_isl_status(const isl_chip *chip)
{
    const bool link_up = isl_is_serializer(chip)
                             ? chip->core.side.remote_seen
                             : chip->core.aligned || chip->core.slot == ISL_REVERSE;

    return (uint8_t)((link_up ? STATUS_LINK_UP : 0) |
                     (afe_isl_is_locked(chip) ? STATUS_LOCKED : 0) |
                     (isl_is_serializer(chip) ? STATUS_SERIALIZER : 0) |
                     (afe_is_high(&chip->model, ISL_MASTER) ? STATUS_MASTER : 0));
}

static bool check_length(isl_chip *chip, size_t count)
{
    if (count > ISL_MAX_MESSAGE)
        afe_flag(&chip->model.findings, &too_long, chip->model.time_ps);
    return count <= ISL_MAX_MESSAGE;
}

static bool append(isl_chip *chip, isl_buffer *buffer, uint8_t byte)
{
    if (!check_length(chip, buffer->count + 1))
        return false;
    buffer->bytes[buffer->count++] = byte;
    return true;
}

static uint8_t next_byte(isl_buffer *buffer)
{
    return buffer->next < buffer->count ? buffer->bytes[buffer->next++] : 0;
}

static bool write_side_register(isl_chip *chip, unsigned address, uint8_t byte)
{
    isl_side *side = &chip->core.side;

    switch (address) {
    case PLACEHOLDER_LOST:
        side->lost &= byte != 0;
        return true;
    case PLACEHOLDER_SEND_COUNT:
        if (!check_length(chip, byte) || byte > side->outbox.count)
            return false;
        side->outbox.count = byte;
        side->outbox_ready = byte > 0;
        return true;
    case PLACEHOLDER_RECEIVE_COUNT:
        side->inbox.count = 0;
        return true;
    case PLACEHOLDER_REMOTE_ADDRESS:
        side->remote_address = byte & I2C_ADDRESS_MASK;
        side->remote.count = 0;
        side->request_due = side->reply_awaited = false;
        return true;
    case PLACEHOLDER_REMOTE_READ_COUNT:
        if (!check_length(chip, byte))
            return false;
        side->remote_read_count = byte;
        side->remote_tag++;
        side->remote_result = AFE_I2C_BUSY;
        side->request_due = side->reply_awaited = true;
        return true;
    case PLACEHOLDER_SEND_DATA:
        return !side->outbox_ready && append(chip, &side->outbox, byte);
    case PLACEHOLDER_REMOTE_DATA:
        return !side->reply_awaited && append(chip, &side->remote, byte);
    default:
        return false;
    }
}

/* Returns false, which becomes a NACK, if the register does not accept the write. */
static bool write_register(isl_chip *chip, unsigned address, uint8_t byte)
{
    if (address == PLACEHOLDER_TXCN)
        chip->core.txcn = byte;
    else if (address == PLACEHOLDER_EQUALIZER)
        chip->core.equalizer = byte & EQUALIZER_MASK;
    else if (address == PLACEHOLDER_CONTROL)
        chip->core.control = byte & CONTROL_MASK;
    else
        return write_side_register(chip, address, byte);
    return true;
}

static uint8_t read_register(isl_chip *chip, unsigned address)
{
    isl_core *core = &chip->core;
    isl_side *side = &core->side;
    const uint8_t values[PLACEHOLDER_REGISTER_COUNT] = {
        [PLACEHOLDER_STATUS] = afe_isl_status(chip),
        [PLACEHOLDER_TXCN] = core->txcn,
        [PLACEHOLDER_EQUALIZER] = core->equalizer,
        [PLACEHOLDER_CONTROL] = core->control,
        [PLACEHOLDER_REMOTE_STATUS] =
            side->remote_seen ? side->remote_status | STATUS_REMOTE_SEEN : 0,
        [PLACEHOLDER_LOST] = side->lost,
        [PLACEHOLDER_SEND_COUNT] = side->outbox_ready ? (uint8_t)side->outbox.count : 0,
        [PLACEHOLDER_RECEIVE_COUNT] = (uint8_t)side->inbox.count,
        [PLACEHOLDER_REMOTE_ADDRESS] = side->remote_address,
        [PLACEHOLDER_REMOTE_READ_COUNT] = side->remote_read_count,
        [PLACEHOLDER_REMOTE_RESULT] = (uint8_t)side->remote_result,
    };

    /* Reading the count rewinds the message, so that a read that failed can be repeated. */
    if (address == PLACEHOLDER_RECEIVE_COUNT)
        side->inbox.next = 0;
    if (address == PLACEHOLDER_RECEIVE_DATA || address == PLACEHOLDER_REMOTE_DATA)
        return next_byte(address == PLACEHOLDER_RECEIVE_DATA ? &side->inbox : &side->remote);
    return address < PLACEHOLDER_REGISTER_COUNT ? values[address] : 0;
}

static unsigned post_increment(uint8_t *pointer)
{
    return *pointer < PLACEHOLDER_SEND_DATA ? (*pointer)++ : *pointer;
}

static bool select_chip(afe_model *model, unsigned address, bool reading)
{
    isl_chip *chip = (isl_chip *)model;

    chip->core.expects_pointer = !reading;
    return address == isl_address(chip) && !model->is_replayed;
}

static bool write_byte(afe_model *model, uint8_t byte)
{
    isl_chip *chip = (isl_chip *)model;

    if (!chip->core.expects_pointer)
        return write_register(chip, post_increment(&chip->core.pointer), byte);
    chip->core.expects_pointer = false;
    chip->core.pointer = byte;
    return byte < PLACEHOLDER_REGISTER_COUNT;
}

static uint8_t read_byte(afe_model *model)
{
    isl_chip *chip = (isl_chip *)model;
    return read_register(chip, post_increment(&chip->core.pointer));
}

const afe_i2c_device afe_isl_registers = {select_chip, write_byte, read_byte, NULL};

/*
 * A register access from the far side. `buffer` holds the register's address and the bytes to
 * write, and gets the bytes read. It has its own pointer, since a local transfer may be under way.
 */
bool afe_isl_remote_access(isl_chip *chip, isl_buffer *buffer, size_t read_count)
{
    uint8_t pointer = buffer->count > 0 ? buffer->bytes[0] : 0;
    bool accepted = pointer < PLACEHOLDER_REGISTER_COUNT;

    for (size_t i = 1; accepted && i < buffer->count; i++)
        accepted = write_register(chip, post_increment(&pointer), buffer->bytes[i]);
    for (size_t i = 0; accepted && i < read_count; i++)
        buffer->bytes[i] = read_register(chip, post_increment(&pointer));
    return accepted;
}
