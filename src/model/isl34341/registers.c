/* What reading and writing each field does. The mailbox and remote transfers are PLACEHOLDERS. */
#include "model/isl34341/isl34341.h"

enum {
    STATUS_LINK_UP = 1 << 0,
    STATUS_LOCKED = 1 << 1,
    STATUS_SERIALIZER = 1 << 2,
    STATUS_MASTER = 1 << 3
};

/* The placeholder map has no register from here on. */
enum { PLACEHOLDER_REGISTER_COUNT = 0x0E };

enum { EQUALIZER_MASK = 0x0F, I2C_ADDRESS_MASK = 0x7F };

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

static bool write_side_field(isl_chip *chip, isl_field field, uint8_t byte)
{
    isl_side *side = &chip->core.side;

    switch (field) {
    case ISL_FIELD_RECEIVE_LOST:
        side->lost &= byte != 0;
        return true;
    case ISL_FIELD_SEND_COUNT:
        if (!check_length(chip, byte) || byte > side->outbox.count)
            return false;
        side->outbox.count = byte;
        side->outbox_ready = byte > 0;
        return true;
    case ISL_FIELD_RECEIVE_COUNT:
        side->inbox.count = 0;
        return true;
    case ISL_FIELD_REMOTE_ADDRESS:
        side->remote_address = byte & I2C_ADDRESS_MASK;
        side->remote.count = 0;
        side->request_due = side->reply_awaited = false;
        return true;
    case ISL_FIELD_REMOTE_READ_COUNT:
        if (!check_length(chip, byte))
            return false;
        side->remote_read_count = byte;
        side->remote_tag++;
        side->remote_result = AFE_I2C_BUSY;
        side->request_due = side->reply_awaited = true;
        return true;
    case ISL_FIELD_SEND_DATA:
        return !side->outbox_ready && append(chip, &side->outbox, byte);
    case ISL_FIELD_REMOTE_DATA:
        return !side->reply_awaited && append(chip, &side->remote, byte);
    default:
        return false;
    }
}

static uint8_t control_bit(isl_field field)
{
    return (uint8_t)(ISL_TX_OFF << (field - ISL_FIELD_TX_POWER_DOWN));
}

static bool write_field(isl_chip *chip, isl_field field, uint8_t value)
{
    isl_core *core = &chip->core;

    /* A capture shows one end only, so the side channel cannot be followed in it. */
    if (field > ISL_FIELD_SIDE_CHANNEL)
        return chip->model.is_replayed || write_side_field(chip, field, value);
    if (field == ISL_FIELD_TXCN)
        core->txcn = value;
    else if (field == ISL_FIELD_EQUALIZER)
        core->equalizer = value & EQUALIZER_MASK;
    else
        core->control =
            (uint8_t)((core->control & ~control_bit(field)) | (value ? control_bit(field) : 0));
    return true;
}

static unsigned read_field(isl_chip *chip, isl_field field)
{
    isl_core *core = &chip->core;
    isl_side *side = &core->side;
    const uint8_t status = afe_isl_status(chip);
    const uint8_t remote_status = side->remote_seen ? side->remote_status : 0;
    const unsigned values[ISL_FIELD_COUNT] = {
        [ISL_FIELD_TXCN] = core->txcn,
        [ISL_FIELD_EQUALIZER] = core->equalizer,
        [ISL_FIELD_LINK_UP] = status & STATUS_LINK_UP,
        [ISL_FIELD_STATUS_DETAIL] = status / STATUS_LOCKED,
        [ISL_FIELD_REMOTE_HEARD] = side->remote_seen,
        [ISL_FIELD_REMOTE_LINK_UP] = remote_status & STATUS_LINK_UP,
        [ISL_FIELD_REMOTE_STATUS_DETAIL] = remote_status / STATUS_LOCKED,
        [ISL_FIELD_SEND_COUNT] = side->outbox_ready ? (unsigned)side->outbox.count : 0,
        [ISL_FIELD_RECEIVE_COUNT] = (unsigned)side->inbox.count,
        [ISL_FIELD_RECEIVE_LOST] = side->lost,
        [ISL_FIELD_REMOTE_ADDRESS] = side->remote_address,
        [ISL_FIELD_REMOTE_READ_COUNT] = side->remote_read_count,
        [ISL_FIELD_REMOTE_RESULT] = side->remote_result,
    };

    if (field >= ISL_FIELD_TX_POWER_DOWN && field <= ISL_FIELD_SIDE_CHANNEL)
        return (core->control & control_bit(field)) != 0;
    /* Reading the count rewinds the message, so that a read that failed can be repeated. */
    if (field == ISL_FIELD_RECEIVE_COUNT)
        side->inbox.next = 0;
    if (field == ISL_FIELD_RECEIVE_DATA || field == ISL_FIELD_REMOTE_DATA)
        return next_byte(field == ISL_FIELD_RECEIVE_DATA ? &side->inbox : &side->remote);
    return values[field];
}

/* A real chip has more registers than the model has fields, so a user's map allows them all. */
static bool has_register(const isl_map *map, unsigned address)
{
    return !map->is_placeholder || address < PLACEHOLDER_REGISTER_COUNT;
}

/* Returns false, which becomes a NACK, if the register does not accept the write. */
static bool write_register(isl_chip *chip, uint8_t *pointer, uint8_t byte)
{
    const isl_map *map = &chip->map;
    const uint8_t address = *pointer;
    bool is_writable = !map->is_placeholder;
    bool is_accepted = true;

    *pointer = afe_isl_next_register(map, address);
    chip->core.unmapped[address] = map->is_placeholder ? 0 : byte;
    for (isl_field field = 0; field < ISL_FIELD_COUNT; field++) {
        const isl_bits bits = map->fields[field];
        if (!afe_isl_is_written_at(map, field, address))
            continue;
        is_writable = true;
        is_accepted &=
            write_field(chip, field, (uint8_t)((byte & bits.mask) / isl_lowest_bit(bits)));
    }
    return is_writable && is_accepted;
}

static uint8_t read_register(isl_chip *chip, uint8_t *pointer)
{
    const isl_map *map = &chip->map;
    const uint8_t address = *pointer;
    unsigned byte = chip->core.unmapped[address];

    *pointer = afe_isl_next_register(map, address);
    for (isl_field field = 0; field < ISL_FIELD_COUNT; field++) {
        const isl_bits bits = map->fields[field];
        if (afe_isl_is_read_at(map, field, address))
            byte = (byte & ~(unsigned)bits.mask) |
                   (read_field(chip, field) * isl_lowest_bit(bits) & bits.mask);
    }
    return (uint8_t)byte;
}

/* A real chip's traffic means nothing in the placeholder map. */
static bool select_chip(afe_model *model, unsigned address, bool reading)
{
    isl_chip *chip = (isl_chip *)model;

    chip->core.expects_pointer = !reading;
    return address == isl_address(chip) && !(model->is_replayed && chip->map.is_placeholder);
}

static bool write_byte(afe_model *model, uint8_t byte)
{
    isl_chip *chip = (isl_chip *)model;

    if (!chip->core.expects_pointer)
        return write_register(chip, &chip->core.pointer, byte);
    chip->core.expects_pointer = false;
    chip->core.pointer = byte;
    return has_register(&chip->map, byte);
}

static uint8_t read_byte(afe_model *model)
{
    isl_chip *chip = (isl_chip *)model;
    return read_register(chip, &chip->core.pointer);
}

const afe_i2c_device afe_isl_registers = {select_chip, write_byte, read_byte, NULL};

/*
 * A register access from the far side. `buffer` holds the register's address and the bytes to
 * write, and gets the bytes read. It has its own pointer, since a local transfer may be under way.
 */
bool afe_isl_remote_access(isl_chip *chip, isl_buffer *buffer, size_t read_count)
{
    uint8_t pointer = buffer->count > 0 ? buffer->bytes[0] : 0;
    bool accepted = has_register(&chip->map, pointer);

    for (size_t i = 1; accepted && i < buffer->count; i++)
        accepted = write_register(chip, &pointer, buffer->bytes[i]);
    for (size_t i = 0; accepted && i < read_count; i++)
        buffer->bytes[i] = read_register(chip, &pointer);
    return accepted;
}
