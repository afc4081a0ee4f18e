/*
 * The side channel, which uses vertical blanking. Its packet is a PLACEHOLDER: a header, 224 bytes
 * and a CRC-32. Nothing is resent; a message count in each header reveals a lost message.
 */
#include "model/isl34341/isl34341.h"

#define MASTER_HALF_PERIOD_PS AFE_NS(5000) /* the typical 100 kHz */

#define CRC32_POLYNOMIAL 0xEDB88320U /* IEEE 802.3, bit-reversed */

/* The header's bytes. DETAIL is a request's read count, or a reply's result. */
enum { KIND, STATUS, MESSAGES, COUNT, ADDRESS, DETAIL };

/* The low bits of the KIND byte. The rest is a tag, which matches a reply to its request. */
enum { NOTHING, MESSAGE, REQUEST, REPLY, KIND_BITS = 2 };
enum { CHECKED_BYTES = ISL_PACKET_BYTES - ISL_CRC_BYTES };

/* The STATUS byte has the sender's I2CA[3:0] above its status bits. */
enum { STRAPS_SHIFT = 4, STATUS_MASK = (1 << STRAPS_SHIFT) - 1 };

/* The datasheet's "I2C Interface". */
static const afe_rule same_address = {
    "same-address", AFE_SEVERITY_ERROR, NULL,
    "the serializer and the deserializer have the same I2C address",
    "Strap I2CA[3:0] differently at the two ends."};

static uint32_t crc32(const uint8_t *bytes, size_t count)
{
    uint32_t crc = UINT32_MAX;

    while (count-- > 0) {
        crc ^= *bytes++;
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ ((crc & 1U) ? CRC32_POLYNOMIAL : 0);
    }
    return ~crc;
}

static void put_payload(uint8_t *packet, unsigned kind, unsigned tag, const isl_buffer *buffer)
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
        put_payload(packet, REPLY, side->served_tag, &side->served);
        packet[DETAIL] = (uint8_t)side->served_result;
        side->reply_due = false;
    } else if (side->request_due) {
        put_payload(packet, REQUEST, side->remote_tag, &side->remote);
        packet[ADDRESS] = side->remote_address;
        packet[DETAIL] = side->remote_read_count;
        side->request_due = false;
    } else if (side->outbox_ready) {
        put_payload(packet, MESSAGE, 0, &side->outbox);
        side->messages_sent++;
        side->outbox.count = 0;
        side->outbox_ready = false;
    }
    packet[STATUS] =
        (uint8_t)((isl_address(chip) & ISL_STRAP_MASK) << STRAPS_SHIFT | afe_isl_status(chip));
    packet[MESSAGES] = side->messages_sent;

    const uint32_t crc = crc32(packet, CHECKED_BYTES);
    for (unsigned i = 0; i < ISL_CRC_BYTES; i++)
        packet[CHECKED_BYTES + i] = (uint8_t)(crc >> 8 * i);
}

/* Word 0 is the marker. */
void afe_isl_send_packet_word(isl_chip *chip, unsigned index)
{
    if (index == 0) {
        compose_packet(chip);
        afe_isl_send_word(chip, (isl_word){ISL_PACKET, 0, false});
        return;
    }
    const uint8_t *bytes = chip->core.side.packet_out + (size_t)3 * (index - 1);
    afe_isl_send_word(
        chip,
        (isl_word){ISL_DATA, bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16, false});
}

static void get_payload(isl_buffer *buffer, const uint8_t *packet)
{
    *buffer = (isl_buffer){.count = packet[COUNT]};
    memcpy(buffer->bytes, packet + ISL_HEADER_BYTES, buffer->count);
}

static void queue_reply(isl_side *side, afe_i2c_result result, size_t read_count)
{
    side->served.count = result == AFE_I2C_DONE ? read_count : 0;
    side->served_result = result;
    side->serving = false;
    side->reply_due = true;
}

static void start_request(isl_chip *chip, const uint8_t *packet)
{
    isl_side *side = &chip->core.side;
    const size_t read_count = packet[DETAIL];

    get_payload(&side->served, packet);
    side->served_tag = packet[KIND] >> KIND_BITS;
    side->reply_due = false;
    if (packet[ADDRESS] == isl_address(chip)) {
        queue_reply(side,
                    afe_isl_remote_access(chip, &side->served, read_count) ? AFE_I2C_DONE
                                                                           : AFE_I2C_NACK,
                    read_count);
    } else if (afe_is_high(&chip->model, ISL_MASTER)) {
        const afe_i2c_job job = {packet[ADDRESS],    side->served.bytes, side->served.count,
                                 side->served.bytes, read_count,         MASTER_HALF_PERIOD_PS};
        afe_i2c_master_start(&chip->core.master, job, chip->model.time_ps);
        side->serving = true;
    } else {
        queue_reply(side, AFE_I2C_NACK, 0);
    }
}

void afe_isl_step_request(isl_chip *chip)
{
    const afe_model *model = &chip->model;
    afe_i2c_master *master = &chip->core.master;
    isl_side *side = &chip->core.side;

    afe_i2c_master_step(master, model->time_ps, afe_is_high(model, AFE_SCL),
                        afe_is_high(model, AFE_SDA));
    if (master->busy)
        return;
    queue_reply(side, master->result, master->job.read_count);
    if (side->has_queued_request)
        start_request(chip, side->queued_request);
    side->has_queued_request = false;
}

static void handle_packet(isl_chip *chip, const uint8_t *packet)
{
    isl_side *side = &chip->core.side;
    const unsigned kind = packet[KIND] & ((1U << KIND_BITS) - 1);
    const bool tag_matches =
        packet[KIND] >> KIND_BITS == (side->remote_tag & UINT8_MAX >> KIND_BITS);

    side->lost |= packet[MESSAGES] != (uint8_t)(side->messages_received + (kind == MESSAGE));
    side->lost |= kind == MESSAGE && side->inbox.count > 0;
    side->messages_received = packet[MESSAGES];
    side->remote_status = packet[STATUS] & STATUS_MASK;
    side->remote_seen = true;
    if ((unsigned)packet[STATUS] >> STRAPS_SHIFT == (isl_address(chip) & ISL_STRAP_MASK))
        afe_flag(&chip->model.findings, &same_address, chip->model.time_ps);

    if (kind == MESSAGE && side->inbox.count == 0)
        get_payload(&side->inbox, packet);
    if (kind == REQUEST && side->serving) {
        memcpy(side->queued_request, packet, ISL_PACKET_BYTES);
        side->has_queued_request = true;
    } else if (kind == REQUEST) {
        start_request(chip, packet);
    }
    if (kind == REPLY && side->reply_awaited && tag_matches) {
        get_payload(&side->remote, packet);
        side->remote_result = (afe_i2c_result)packet[DETAIL];
        side->reply_awaited = false;
    }
}

static bool is_intact(const isl_side *side)
{
    const uint8_t *packet = side->packet_in;
    uint32_t crc = 0;

    for (unsigned i = 0; i < ISL_CRC_BYTES; i++)
        crc |= (uint32_t)packet[CHECKED_BYTES + i] << 8 * i;
    return !side->packet_damaged && crc == crc32(packet, CHECKED_BYTES) &&
           packet[COUNT] <= ISL_MAX_MESSAGE && packet[DETAIL] <= ISL_MAX_MESSAGE;
}

/* Returns whether the word was part of a packet. */
bool afe_isl_receive_packet_word(isl_chip *chip, isl_word word)
{
    isl_side *side = &chip->core.side;

    if (word.kind >= ISL_BLANK) {
        side->remote_seen &= !side->packet_arriving;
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
        side->remote_seen = false;
        if (is_intact(side) && (chip->core.control & ISL_SIDE_ON))
            handle_packet(chip, side->packet_in);
    }
    return true;
}
