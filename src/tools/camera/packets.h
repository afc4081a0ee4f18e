/* The host's end of afekit's own protocol: packets, and commands with their replies. */
#ifndef AFEKIT_TOOLS_CAMERA_PACKETS_H
#define AFEKIT_TOOLS_CAMERA_PACKETS_H

#include "firmware/core/packet.h"
#include "tools/camera/protocol.h"

enum { AFE_LINE_NUMBER_BYTES = 4 };

#define AFE_MAX_PACKET_BYTES                                                                       \
    (AFE_PACKET_HEAD_BYTES + AFE_LINE_NUMBER_BYTES + 2 * AFE_MAX_LINE_SAMPLES +                    \
     AFE_PACKET_CRC_BYTES)

typedef struct afe_packet {
    uint8_t version, type, tag;
    const uint8_t *fields; /* until the next packet is awaited */
    size_t field_bytes;
} afe_packet;

/* The connection's state. */
typedef struct afe_packet_state {
    uint8_t tag;   /* of the last command */
    uint8_t flags; /* of the board's description */

    /* The stream of lines, while `stream_end` is not 0. */
    uint32_t next_number;
    uint32_t stream_end;
    bool has_stream_begun;
    uint64_t unconfirmed_losses; /* they count once a later line shows that the board still works */

    /* The packet that is coming in. */
    bool is_escaped, is_damaged;
    size_t length;
    uint8_t bytes[AFE_MAX_PACKET_BYTES];
} afe_packet_state;

/* A command has one field, or a byte and then a field. */
typedef struct afe_board_command {
    afe_packet_type type;
    bool has_selector;
    uint8_t selector;
    uint32_t value;
    uint8_t value_bytes;
    double work_s; /* that the board may need for it */
} afe_board_command;

/* Sends it once, under a new tag. Every command ends a stream. */
void afe_send_command(afe_connection *c, const afe_board_command *command);

/* The next packet whose checksum is right, and whose tag is that of the last command. */
afe_arrival afe_await_packet(afe_connection *c, double deadline_s, afe_packet *packet,
                             afe_error *error);

/*
 * Sends a command until its reply comes, or the timeout. `reply` gets the fields after the status,
 * and has `reply_bytes` of them at least if that is AFE_OK.
 */
bool afe_exchange(afe_connection *c, const afe_board_command *command, size_t reply_bytes,
                  afe_status *status, afe_packet *reply, afe_error *error);

/* The same, for a command that must succeed. `what` names it in the error. */
bool afe_require(afe_connection *c, const afe_board_command *command, const char *what,
                 size_t reply_bytes, afe_packet *reply, afe_error *error);

#endif
