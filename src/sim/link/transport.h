/*
 * Carries bytes over a link's video, three to a pixel, and short remote calls over its side
 * channel. It models the logic on the camera's board, and the frame grabber on the host's.
 */
#ifndef AFEKIT_SIM_LINK_TRANSPORT_H
#define AFEKIT_SIM_LINK_TRANSPORT_H

#include "sim/link/link.h"

#define AFE_CALL_BYTES 3

typedef struct afe_transport {
    afe_link *link;

    /* The camera's raster. A frame with nothing to carry has one line of zeros. */
    size_t x, y, lines;
    const uint8_t *queued, *sending;
    size_t byte_count;
    uint64_t clocks;

    /* The frame grabber. It counts lines by the clock, so a lost sync does not shift the data. */
    uint64_t frame_clock; /* when the frame with the bytes began */
    uint8_t *received;
    size_t pixel, line;

    uint8_t sequence, served_sequence, served_reply[AFE_CALL_BYTES];
    bool gave_up; /* a call ran out of tries */
    uint64_t bits_carried, bits_wrong;
} afe_transport;

/* Opens the link and brings it up. Do not move the struct afterward. Close it even on failure. */
bool afe_transport_open(afe_transport *transport, afe_link_setup setup, afe_error *error);
void afe_transport_close(afe_transport *transport);

/* The payload's bit rate, with horizontal blanking taken off. */
double afe_transport_bits_per_s(const afe_transport *transport);

/* Sends one frame. What does not arrive reads as zeros. */
void afe_transport_carry(afe_transport *transport, const uint8_t *sent, uint8_t *received,
                         size_t count) __attribute__((nonnull));

/* Runs on the camera's controller, and turns the call into its reply. */
typedef void afe_serve_fn(void *context, uint8_t *call);

/*
 * Sends `call` from the host through the mailbox, and replaces it with the reply. A call may be
 * sent again, but is served only once. Running out of tries is a finding, and every later call then
 * fails at once.
 */
bool afe_transport_call(afe_transport *transport, uint8_t *call, afe_serve_fn *serve,
                        void *context);

/* Calls use the mailbox, which a user's register map may lack. */
bool afe_transport_can_call(const afe_transport *transport);

#endif
