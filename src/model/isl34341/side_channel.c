/*
 * What crosses in vertical blanking. The packet is a PLACEHOLDER: a header, 224 bytes and a CRC-32.
 * Nothing is sent twice: a count of messages in each header shows up one that went missing.
 */
#include "model/isl34341/isl34341.h"

#define MASTER_HALF_PERIOD_PS AFE_NS(5000) /* the typical 100 kHz */

enum { KIND, STATUS, MESSAGES, COUNT, ADDRESS, DETAIL };
enum { NOTHING, MESSAGE, REQUEST, REPLY, KIND_BITS = 2 }; /* a transfer's tag fills the other six */
enum { CHECKED_BYTES = ISL_PACKET_BYTES - 4 };

static uint32_t crc32(const uint8_t *bytes, size_t count)
{
    uint32_t crc = UINT32_MAX;

    while (count-- > 0) {
        crc ^= *bytes++;
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ ((crc & 1U) ? 0xEDB88320U : 0);
    }
    return ~crc;
}

static void fill(uint8_t *packet, unsigned kind, unsigned tag, const isl_buffer *buffer)
{
    packet[KIND] = (uint8_t)(tag << KIND_BITS | kind);
    packet[COUNT] = (uint8_t)buffer->count;
    memcpy(packet + ISL_HEADER_BYTES, buffer->bytes, buffer->count);
}

static void compose_packet(isl_chip *chip)
{
    isl_side *side = &chip->core.side;
    uint8_t *packet = side->packet_out;

    memset(packet, 0, ISL_PACKET_BYTES);
    if (side->reply_due) {
        fill(packet, REPLY, side->served_tag, &side->served);
        packet[DETAIL] = (uint8_t)side->served_result;
        side->reply_due = false;
    } else if (side->request_due) {
        fill(packet, REQUEST, side->remote_tag, &side->remote);
        packet[ADDRESS] = side->remote_address;
        packet[DETAIL] = side->remote_read_count;
        side->request_due = false;
    } else if (side->outbox_sealed) {
        fill(packet, MESSAGE, 0, &side->outbox);
        side->messages_sent++;
        side->outbox.count = 0;
        side->outbox_sealed = false;
    }
    packet[STATUS] = afe_isl_status(chip);
    packet[MESSAGES] = side->messages_sent;

    const uint32_t crc = crc32(packet, CHECKED_BYTES);
    for (unsigned i = 0; i < 4; i++)
        packet[CHECKED_BYTES + i] = (uint8_t)(crc >> 8 * i);
}

/* Word 0 is the marker. */
void afe_isl_send_packet_word(isl_chip *chip, unsigned index)
{
    if (index == 0) {
        compose_packet(chip);
        afe_isl_send(chip, (isl_word){ISL_PACKET, 0, false});
        return;
    }
    const uint8_t *bytes = chip->core.side.packet_out + (size_t)3 * (index - 1);
    afe_isl_send(
        chip,
        (isl_word){ISL_DATA, bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16, false});
}

static void unload(isl_buffer *buffer, const uint8_t *packet)
{
    *buffer = (isl_buffer){.count = packet[COUNT]};
    memcpy(buffer->bytes, packet + ISL_HEADER_BYTES, buffer->count);
}

static void reply(isl_side *side, afe_i2c_result result, size_t read_count)
{
    side->served.count = result == AFE_I2C_DONE ? read_count : 0;
    side->served_result = result;
    side->serving = false;
    side->reply_due = true;
}

static void take_request(isl_chip *chip, const uint8_t *packet)
{
    isl_side *side = &chip->core.side;
    const size_t read_count = packet[DETAIL];

    unload(&side->served, packet);
    side->served_tag = packet[KIND] >> KIND_BITS;
    side->reply_due = false;
    if (packet[ADDRESS] == isl_address(chip)) {
        reply(side, afe_isl_access(chip, &side->served, read_count) ? AFE_I2C_DONE : AFE_I2C_NACK,
              read_count);
    } else if (afe_is_high(&chip->model, ISL_MASTER)) {
        const afe_i2c_job job = {packet[ADDRESS],    side->served.bytes, side->served.count,
                                 side->served.bytes, read_count,         MASTER_HALF_PERIOD_PS};
        afe_i2c_master_start(&chip->core.master, job, chip->model.time_ps);
        side->serving = true;
    } else {
        reply(side, AFE_I2C_NACK, 0);
    }
}

void afe_isl_serve(isl_chip *chip)
{
    const afe_model *model = &chip->model;
    afe_i2c_master *master = &chip->core.master;
    isl_side *side = &chip->core.side;

    afe_i2c_master_step(master, model->time_ps, afe_is_high(model, AFE_SCL),
                        afe_is_high(model, AFE_SDA));
    if (master->busy)
        return;
    reply(side, master->result, master->job.read_count);
    if (side->is_waiting)
        take_request(chip, side->waiting);
    side->is_waiting = false;
}

static void take_packet(isl_chip *chip, const uint8_t *packet)
{
    isl_side *side = &chip->core.side;
    const unsigned kind = packet[KIND] & ((1U << KIND_BITS) - 1);
    const bool answers = packet[KIND] >> KIND_BITS == (side->remote_tag & UINT8_MAX >> KIND_BITS);

    side->lost |= packet[MESSAGES] != (uint8_t)(side->messages_seen + (kind == MESSAGE));
    side->lost |= kind == MESSAGE && side->inbox.count > 0;
    side->messages_seen = packet[MESSAGES];
    side->remote_status = packet[STATUS];
    side->remote_heard = true;

    if (kind == MESSAGE && side->inbox.count == 0)
        unload(&side->inbox, packet);
    if (kind == REQUEST && side->serving) {
        memcpy(side->waiting, packet, ISL_PACKET_BYTES);
        side->is_waiting = true;
    } else if (kind == REQUEST) {
        take_request(chip, packet);
    }
    if (kind == REPLY && side->reply_awaited && answers) {
        unload(&side->remote, packet);
        side->remote_result = (afe_i2c_result)packet[DETAIL];
        side->reply_awaited = false;
    }
}

static bool is_whole(const isl_side *side)
{
    const uint8_t *packet = side->packet_in;
    uint32_t crc = 0;

    for (unsigned i = 0; i < 4; i++)
        crc |= (uint32_t)packet[CHECKED_BYTES + i] << 8 * i;
    return !side->packet_damaged && crc == crc32(packet, CHECKED_BYTES) &&
           packet[COUNT] <= ISL_MAX_MESSAGE && packet[DETAIL] <= ISL_MAX_MESSAGE;
}

/* Returns whether the word was part of a packet. */
bool afe_isl_take_packet_word(isl_chip *chip, isl_word word)
{
    isl_side *side = &chip->core.side;

    if (word.kind >= ISL_BLANK) {
        side->remote_heard &= !side->packet_arriving;
        side->packet_arriving = word.kind == ISL_PACKET;
        side->packet_damaged = false;
        side->words_in = 0;
    }
    if (!side->packet_arriving || word.kind == ISL_PACKET)
        return side->packet_arriving;

    side->packet_damaged |= word.damaged;
    for (unsigned i = 0; i < 3; i++)
        side->packet_in[3 * side->words_in + i] = (uint8_t)(word.sample >> 8 * i);
    if (++side->words_in == ISL_PACKET_WORDS) {
        side->packet_arriving = false;
        side->remote_heard = false;
        if (is_whole(side) && (chip->core.control & ISL_SIDE_ON))
            take_packet(chip, side->packet_in);
    }
    return true;
}
