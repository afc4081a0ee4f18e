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
    /* The pointer stays on these. */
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
    REMOTE_HEARD = 1 << 7
};

static const afe_rule too_long = {"side-overflow", AFE_SEVERITY_ERROR, NULL,
                                  "a 225th byte for the side channel is refused",
                                  "Send 224 bytes a frame at most."};

uint8_t afe_isl_status(const isl_chip *chip)
{
    const bool link_up = isl_is_serializer(chip)
                             ? chip->core.side.remote_heard
                             : chip->core.aligned || chip->core.slot == ISL_REVERSE;

    return (uint8_t)((link_up ? STATUS_LINK_UP : 0) |
                     (afe_isl_is_locked(chip) ? STATUS_LOCKED : 0) |
                     (isl_is_serializer(chip) ? STATUS_SERIALIZER : 0) |
                     (afe_is_high(&chip->model, ISL_MASTER) ? STATUS_MASTER : 0));
}

static bool fits(isl_chip *chip, size_t count)
{
    if (count > ISL_MAX_MESSAGE)
        afe_flag(&chip->model.findings, &too_long, chip->model.time_ps);
    return count <= ISL_MAX_MESSAGE;
}

static bool append(isl_chip *chip, isl_buffer *buffer, uint8_t byte)
{
    if (!fits(chip, buffer->count + 1))
        return false;
    buffer->bytes[buffer->count++] = byte;
    return true;
}

static uint8_t take(isl_buffer *buffer)
{
    return buffer->next < buffer->count ? buffer->bytes[buffer->next++] : 0;
}

static bool store_side(isl_chip *chip, unsigned address, uint8_t byte)
{
    isl_side *side = &chip->core.side;

    switch (address) {
    case PLACEHOLDER_LOST:
        side->lost &= byte != 0;
        return true;
    case PLACEHOLDER_SEND_COUNT:
        if (!fits(chip, byte) || byte > side->outbox.count)
            return false;
        side->outbox.count = byte;
        side->outbox_sealed = byte > 0;
        return true;
    case PLACEHOLDER_RECEIVE_COUNT:
        side->inbox.count = 0;
        return true;
    case PLACEHOLDER_REMOTE_ADDRESS:
        side->remote_address = byte & 0x7FU;
        side->remote.count = 0;
        side->request_due = side->reply_awaited = false;
        return true;
    case PLACEHOLDER_REMOTE_READ_COUNT:
        if (!fits(chip, byte))
            return false;
        side->remote_read_count = byte;
        side->remote_tag++;
        side->remote_result = AFE_I2C_BUSY;
        side->request_due = side->reply_awaited = true;
        return true;
    case PLACEHOLDER_SEND_DATA:
        return !side->outbox_sealed && append(chip, &side->outbox, byte);
    case PLACEHOLDER_REMOTE_DATA:
        return !side->reply_awaited && append(chip, &side->remote, byte);
    default:
        return false;
    }
}

/* False, for a NACK, where the register takes no such write. */
static bool store(isl_chip *chip, unsigned address, uint8_t byte)
{
    if (address == PLACEHOLDER_TXCN)
        chip->core.txcn = byte;
    else if (address == PLACEHOLDER_EQUALIZER)
        chip->core.equalizer = byte & 15U;
    else if (address == PLACEHOLDER_CONTROL)
        chip->core.control = byte & 0x3FU;
    else
        return store_side(chip, address, byte);
    return true;
}

static uint8_t fetch(isl_chip *chip, unsigned address)
{
    isl_core *core = &chip->core;
    isl_side *side = &core->side;
    const uint8_t plain[PLACEHOLDER_REGISTER_COUNT] = {
        [PLACEHOLDER_STATUS] = afe_isl_status(chip),
        [PLACEHOLDER_TXCN] = core->txcn,
        [PLACEHOLDER_EQUALIZER] = core->equalizer,
        [PLACEHOLDER_CONTROL] = core->control,
        [PLACEHOLDER_REMOTE_STATUS] = side->remote_heard ? side->remote_status | REMOTE_HEARD : 0,
        [PLACEHOLDER_LOST] = side->lost,
        [PLACEHOLDER_SEND_COUNT] = side->outbox_sealed ? (uint8_t)side->outbox.count : 0,
        [PLACEHOLDER_RECEIVE_COUNT] = (uint8_t)side->inbox.count,
        [PLACEHOLDER_REMOTE_ADDRESS] = side->remote_address,
        [PLACEHOLDER_REMOTE_READ_COUNT] = side->remote_read_count,
        [PLACEHOLDER_REMOTE_RESULT] = (uint8_t)side->remote_result,
    };

    /* Asking for the count starts the message over, so that a read that failed can be repeated. */
    if (address == PLACEHOLDER_RECEIVE_COUNT)
        side->inbox.next = 0;
    if (address == PLACEHOLDER_RECEIVE_DATA || address == PLACEHOLDER_REMOTE_DATA)
        return take(address == PLACEHOLDER_RECEIVE_DATA ? &side->inbox : &side->remote);
    return address < PLACEHOLDER_REGISTER_COUNT ? plain[address] : 0;
}

static unsigned step_pointer(uint8_t *pointer)
{
    return *pointer < PLACEHOLDER_SEND_DATA ? (*pointer)++ : *pointer;
}

static bool select_chip(afe_model *model, unsigned address, bool reading)
{
    isl_chip *chip = (isl_chip *)model;

    chip->core.wants_pointer = !reading;
    return address == isl_address(chip) && !model->is_replayed;
}

static bool write_byte(afe_model *model, uint8_t byte)
{
    isl_chip *chip = (isl_chip *)model;

    if (!chip->core.wants_pointer)
        return store(chip, step_pointer(&chip->core.pointer), byte);
    chip->core.wants_pointer = false;
    chip->core.pointer = byte;
    return byte < PLACEHOLDER_REGISTER_COUNT;
}

static uint8_t read_byte(afe_model *model)
{
    isl_chip *chip = (isl_chip *)model;
    return fetch(chip, step_pointer(&chip->core.pointer));
}

const afe_i2c_device afe_isl_registers = {select_chip, write_byte, read_byte, NULL};

/* It has a pointer of its own, so that it can come in the middle of a local transfer. */
bool afe_isl_access(isl_chip *chip, isl_buffer *buffer, size_t read_count)
{
    uint8_t pointer = buffer->count > 0 ? buffer->bytes[0] : 0;
    bool accepted = pointer < PLACEHOLDER_REGISTER_COUNT;

    for (size_t i = 1; accepted && i < buffer->count; i++)
        accepted = store(chip, step_pointer(&pointer), buffer->bytes[i]);
    for (size_t i = 0; accepted && i < read_count; i++)
        buffer->bytes[i] = fetch(chip, step_pointer(&pointer));
    return accepted;
}
