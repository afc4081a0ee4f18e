#include "packet.h"

#define CRC_START UINT32_MAX

/* The CRC-32 of zlib and Ethernet, four bits at a time. A whole table would fill half an Uno's RAM.
 */
static uint32_t add_to_crc(uint32_t crc, uint8_t byte)
{
    static const uint32_t table[16] = {0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC,
                                       0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
                                       0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C,
                                       0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C};

    crc ^= byte;
    crc = crc >> 4 ^ table[crc & 0xF];
    return crc >> 4 ^ table[crc & 0xF];
}

static void flush(afe_packet_writer *writer)
{
    writer->send(writer->context, writer->bytes, writer->count);
    writer->count = 0;
}

static void put_raw(afe_packet_writer *writer, uint8_t byte)
{
    if (writer->count == sizeof writer->bytes)
        flush(writer);
    writer->bytes[writer->count++] = byte;
}

void afe_packet_put(afe_packet_writer *writer, uint32_t value, uint8_t byte_count)
{
    for (; byte_count > 0; byte_count--, value >>= 8) {
        const uint8_t byte = (uint8_t)value;

        writer->crc = add_to_crc(writer->crc, byte);
        if (byte != AFE_SLIP_END && byte != AFE_SLIP_ESCAPE) {
            put_raw(writer, byte);
            continue;
        }
        put_raw(writer, AFE_SLIP_ESCAPE);
        put_raw(writer, byte == AFE_SLIP_END ? AFE_SLIP_FOR_END : AFE_SLIP_FOR_ESCAPE);
    }
}

/* The first END parts the packet from any noise, and from a packet that has lost its own END. */
void afe_packet_begin(afe_packet_writer *writer, uint8_t type, uint8_t tag)
{
    writer->crc = CRC_START;
    writer->count = 0;
    put_raw(writer, AFE_SLIP_END);
    afe_packet_put(writer, AFE_PROTOCOL_VERSION, 1);
    afe_packet_put(writer, type, 1);
    afe_packet_put(writer, tag, 1);
}

void afe_packet_end(afe_packet_writer *writer)
{
    afe_packet_put(writer, ~writer->crc, AFE_PACKET_CRC_BYTES);
    put_raw(writer, AFE_SLIP_END);
    flush(writer);
}

static uint8_t end_command(afe_command_reader *reader)
{
    const bool is_whole = !reader->is_damaged && !reader->is_escaped &&
                          reader->count >= AFE_PACKET_HEAD_BYTES + AFE_PACKET_CRC_BYTES;
    const uint8_t length = is_whole ? (uint8_t)(reader->count - AFE_PACKET_CRC_BYTES) : 0;
    uint32_t crc = CRC_START;

    reader->count = 0;
    reader->is_escaped = reader->is_damaged = false;
    for (uint8_t i = 0; i < length; i++)
        crc = add_to_crc(crc, reader->bytes[i]);
    return ~crc == afe_packet_number(reader->bytes + length, AFE_PACKET_CRC_BYTES) ? length : 0;
}

uint8_t afe_command_take(afe_command_reader *reader, uint8_t byte)
{
    const bool was_escaped = reader->is_escaped;

    if (byte == AFE_SLIP_END)
        return end_command(reader);
    reader->is_escaped = byte == AFE_SLIP_ESCAPE;
    if (reader->count == sizeof reader->bytes ||
        (was_escaped && byte != AFE_SLIP_FOR_END && byte != AFE_SLIP_FOR_ESCAPE))
        reader->is_damaged = true;
    else if (was_escaped)
        reader->bytes[reader->count++] = byte == AFE_SLIP_FOR_END ? AFE_SLIP_END : AFE_SLIP_ESCAPE;
    else if (!reader->is_escaped)
        reader->bytes[reader->count++] = byte;
    return 0;
}
