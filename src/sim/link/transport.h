/*
 * Carries bytes over a link's video, three to a pixel, and short calls over its side channel. It is
 * the logic on the camera's board, and the frame grabber on the host's.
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

    /* The grabber, which counts lines by the clock and so keeps its place through lost syncs. */
    uint64_t frame_clock; /* when the frame with the bytes began */
    uint8_t *arriving;
    size_t pixel, line;

    uint8_t sequence, served_sequence, served_reply[AFE_CALL_BYTES];
    bool gave_up;
    uint64_t bits_carried, bits_wrong;
} afe_transport;

/* Opens the link and brings it up. The transport must not move. Close it even if this fails. */
bool afe_transport_open(afe_transport *transport, afe_link_setup setup, afe_error *error);
void afe_transport_close(afe_transport *transport);

/* What its frames carry, blanking apart. */
double afe_transport_bits_per_s(const afe_transport *transport);

/* Sends one frame. What does not arrive reads as zeros. */
void afe_transport_carry(afe_transport *transport, const uint8_t *sent, uint8_t *received,
                         size_t count) __attribute__((nonnull));

/* Runs on the camera's controller, and turns the call into its reply. */
typedef void afe_serve_fn(void *context, uint8_t *call);

/*
 * The host sends `call` through the mailbox and waits for the reply, repeating it if need be; it is
 * served once. When the tries run out that is a finding, and every later call fails at once.
 */
bool afe_transport_call(afe_transport *transport, uint8_t *call, afe_serve_fn *serve,
                        void *context);

#endif
