#include "tools/camera/packets.h"

#include <zlib.h>

/* A command or its reply may be damaged, and a board that is starting up hears nothing. */
#define RETRY_S 0.25

static void send_to_port(void *port, const uint8_t *bytes, size_t count)
{
    ((afe_port *)port)->write(port, bytes, count);
}

static void send_packet(afe_connection *c, const afe_board_command *command)
{
    afe_packet_writer writer = {.send = send_to_port, .context = c->port};

    afe_packet_begin(&writer, (uint8_t)command->type, ((afe_packet_state *)c->state)->tag);
    afe_packet_put(&writer, command->selector, command->has_selector);
    afe_packet_put(&writer, command->value, command->value_bytes);
    afe_packet_end(&writer);
}

void afe_send_command(afe_connection *c, const afe_board_command *command)
{
    afe_packet_state *state = c->state;

    state->tag++;
    state->stream_end = 0;
    send_packet(c, command);
}

static void append(afe_packet_state *state, const uint8_t *bytes, size_t count)
{
    state->is_damaged |= count > sizeof state->bytes - state->length;
    if (state->is_damaged)
        return;
    memcpy(state->bytes + state->length, bytes, count);
    state->length += count;
}

/* Takes bytes that have no END among them, a run between two escapes at a time. */
static void unescape(afe_packet_state *state, const uint8_t *next, const uint8_t *end)
{
    while (next < end) {
        if (state->is_escaped) {
            state->is_damaged |= *next != AFE_SLIP_FOR_END && *next != AFE_SLIP_FOR_ESCAPE;
            append(state, &(uint8_t){*next++ == AFE_SLIP_FOR_END ? AFE_SLIP_END : AFE_SLIP_ESCAPE},
                   1);
        }

        const uint8_t *escape = memchr(next, AFE_SLIP_ESCAPE, (size_t)(end - next));
        append(state, next, (size_t)((escape ? escape : end) - next));
        state->is_escaped = escape != NULL;
        next = escape ? escape + 1 : end;
    }
}

static bool end_packet(afe_packet_state *state, afe_packet *packet)
{
    const size_t length = state->length;
    const bool is_whole = !state->is_damaged && !state->is_escaped &&
                          length >= AFE_PACKET_HEAD_BYTES + AFE_PACKET_CRC_BYTES;
    const uint8_t *bytes = state->bytes;

    state->length = 0;
    state->is_damaged = state->is_escaped = false;
    if (!is_whole ||
        crc32(0, bytes, (uInt)(length - AFE_PACKET_CRC_BYTES)) !=
            afe_packet_number(bytes + length - AFE_PACKET_CRC_BYTES, AFE_PACKET_CRC_BYTES))
        return false;
    *packet = (afe_packet){bytes[0], bytes[1], bytes[2], bytes + AFE_PACKET_HEAD_BYTES,
                           length - AFE_PACKET_HEAD_BYTES - AFE_PACKET_CRC_BYTES};
    return true;
}

afe_arrival afe_await_packet(afe_connection *c, double deadline_s, afe_packet *packet,
                             afe_error *error)
{
    afe_packet_state *state = c->state;
    afe_arrival arrival = AFE_ARRIVED;

    while ((arrival = afe_await_input(c, deadline_s, error)) == AFE_ARRIVED) {
        const uint8_t *next = c->input + c->input_start;
        const uint8_t *end = memchr(next, AFE_SLIP_END, c->input_end - c->input_start);

        unescape(state, next, end ? end : c->input + c->input_end);
        c->input_start = end ? (size_t)(end + 1 - c->input) : c->input_end;
        /* A type under AFE_PACKET_LINE is a command, which a port may echo. */
        if (end && end_packet(state, packet) && packet->tag == state->tag &&
            packet->type >= AFE_PACKET_LINE) {
            afe_forget_strays(c);
            break;
        }
    }
    return arrival;
}

static bool take_reply(afe_packet *reply, size_t reply_bytes, afe_status *status, afe_error *error)
{
    if (reply->version != AFE_PROTOCOL_VERSION)
        return afe_fail(error,
                        "the board speaks version %u of the protocol, and this afekit version %d",
                        reply->version, AFE_PROTOCOL_VERSION);
    if (reply->field_bytes <
        1 + (reply->field_bytes > 0 && reply->fields[0] == AFE_OK ? reply_bytes : 0))
        return afe_fail(error, "the board's reply is too short; look for a fault in its firmware");
    *status = (afe_status)*reply->fields++;
    reply->field_bytes--;
    return true;
}

bool afe_exchange(afe_connection *c, const afe_board_command *command, size_t reply_bytes,
                  afe_status *status, afe_packet *reply, afe_error *error)
{
    const double deadline_s = afe_now_s(c) + c->setup.timeout_s + command->work_s;
    double retry_s = afe_now_s(c) + RETRY_S + command->work_s;

    afe_send_command(c, command);
    for (;;) {
        const afe_arrival arrival = afe_await_packet(c, fmin(deadline_s, retry_s), reply, error);

        if (arrival == AFE_BROKEN_OFF)
            return false;
        if (arrival == AFE_ARRIVED && reply->type == (AFE_PACKET_REPLY | command->type))
            return take_reply(reply, reply_bytes, status, error);
        if (afe_now_s(c) >= deadline_s)
            return afe_fail_to_answer(c, error);
        if (afe_now_s(c) >= retry_s) {
            send_packet(c, command);
            retry_s = afe_now_s(c) + RETRY_S + command->work_s;
        }
    }
}

bool afe_require(afe_connection *c, const afe_board_command *command, const char *what,
                 size_t reply_bytes, afe_packet *reply, afe_error *error)
{
    afe_status status = AFE_OK;

    return afe_exchange(c, command, reply_bytes, &status, reply, error) &&
           (status == AFE_OK ||
            afe_fail(error, "the board refuses %s: %s", what, afe_status_text(status)));
}
