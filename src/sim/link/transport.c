#include "sim/link/transport.h"

#include <string.h>

/* A line is wide enough for the side channel's way back at 40 MHz. */
enum {
    SYNC_CLOCKS = 4,
    ACTIVE_FROM = 8,
    ACTIVE_CLOCKS = 256,
    LINE_CLOCKS = 320, /* the rest lets the grabber be off by the chips' unknown latencies */
    BLANK_LINES = 3,
    LINE_BYTES = 3 * ACTIVE_CLOCKS
};

enum { TRIES = 16, POLLS_PER_TRY = 4 };

static const afe_rule no_side_channel = {
    "side-channel", AFE_SEVERITY_ERROR, NULL, "messages do not get across the side channel",
    "Mend the link first: the far side has not had its settings."};

static void begin_frame(afe_transport *c)
{
    c->sending = c->queued;
    c->queued = NULL;
    c->lines = c->sending ? (c->byte_count + LINE_BYTES - 1) / LINE_BYTES : 1;
    if (c->sending)
        c->frame_clock = c->clocks;
}

static uint32_t pixel_at(const afe_transport *c, size_t first_byte)
{
    uint32_t pixel = 0;

    for (size_t i = 0; c->sending && i < 3 && first_byte + i < c->byte_count; i++)
        pixel |= (uint32_t)c->sending[first_byte + i] << 8 * i;
    return pixel;
}

static inline uint32_t next_sample(void *context)
{
    afe_transport *c = context;

    if (c->x == 0 && c->y == 0)
        begin_frame(c);
    uint32_t sample =
        (c->x < SYNC_CLOCKS ? ISL_H : 0) | (c->y == c->lines + BLANK_LINES - 1 ? ISL_V : 0);
    if (c->y < c->lines && c->x - ACTIVE_FROM < ACTIVE_CLOCKS)
        sample |= ISL_DE | pixel_at(c, c->y * LINE_BYTES + 3 * (c->x - ACTIVE_FROM));

    c->clocks++;
    c->x = (c->x + 1) % LINE_CLOCKS;
    if (c->x == 0)
        c->y = (c->y + 1) % (c->lines + BLANK_LINES);
    return sample;
}

static uint64_t cable_clocks(const afe_transport *c)
{
    return c->link->forward.delay_bits / AFE_WORD_BITS;
}

/* A burst ends with a line, since the next may be blank. */
static size_t next_samples(void *context, uint32_t *samples, size_t most)
{
    afe_transport *transport = context;
    afe_transport c = *transport; /* a copy, which the stores of samples cannot touch */
    const size_t left = c.y < c.lines && (c.x > 0 || c.y > 0) ? LINE_CLOCKS - c.x : 0;
    const size_t count = left < most ? left : most;

    for (size_t i = 0; i < count; i++)
        samples[i] = next_sample(&c);
    *transport = c;
    return count;
}

/* `clocks` is how many samples the camera has given by now. */
static inline void grab(afe_transport *c, uint32_t sample, uint64_t clocks)
{
    if (!c->arriving || c->queued || clocks < c->frame_clock + cable_clocks(c))
        return;
    const size_t line = (size_t)((clocks - c->frame_clock - cable_clocks(c)) / LINE_CLOCKS);
    c->pixel = line == c->line ? c->pixel : 0;
    c->line = line;
    if (!(sample & ISL_DE) || c->pixel == ACTIVE_CLOCKS)
        return;

    const size_t first_byte = line * LINE_BYTES + 3 * c->pixel++;
    for (size_t i = 0; i < 3 && first_byte + i < c->byte_count; i++)
        c->arriving[first_byte + i] = (uint8_t)(sample >> 8 * i);
}

static void grab_sample(void *context, uint32_t sample)
{
    grab(context, sample, ((afe_transport *)context)->clocks);
}

static void grab_samples(void *context, const uint32_t *samples, size_t count)
{
    afe_transport *transport = context;
    afe_transport c = *transport; /* a copy, which the stores of bytes cannot touch */

    for (size_t i = 0; i < count; i++)
        grab(&c, samples[i], c.clocks - count + i + 1);
    *transport = c;
}

bool afe_transport_open(afe_transport *transport, afe_link_setup setup, afe_error *error)
{
    setup.video = (afe_video_port){next_sample, grab_sample, transport, next_samples, grab_samples};
    *transport = (afe_transport){.link = afe_link_open(&setup, error)};
    return transport->link && afe_link_bring_up(transport->link, error);
}

void afe_transport_close(afe_transport *transport)
{
    afe_link_close(transport->link);
    transport->link = NULL;
}

double afe_transport_bits_per_s(const afe_transport *transport)
{
    return transport->link->channel.pclk_hz * 8 * LINE_BYTES / LINE_CLOCKS;
}

static void run_line(afe_transport *c)
{
    afe_link_run_until(c->link,
                       c->link->time_ps + LINE_CLOCKS * c->link->serializer.clock_period_ps);
}

void afe_transport_carry(afe_transport *transport, const uint8_t *sent, uint8_t *received,
                         size_t count)
{
    const uint64_t frame_clocks = (uint64_t)(count + LINE_BYTES - 1) / LINE_BYTES * LINE_CLOCKS;

    memset(received, 0, count);
    transport->queued = sent;
    transport->arriving = received;
    transport->byte_count = count;
    transport->line = SIZE_MAX;
    while (transport->queued ||
           transport->clocks < transport->frame_clock + cable_clocks(transport) + frame_clocks)
        run_line(transport);
    transport->sending = NULL;
    transport->arriving = NULL;

    transport->bits_carried += 8 * (uint64_t)count;
    for (size_t i = memcmp(sent, received, count) == 0 ? count : 0; i < count; i++)
        transport->bits_wrong += (unsigned)__builtin_popcount(sent[i] ^ received[i]);
}

/* A message is a sequence number and the call. A lost one shows as none. */
static bool collect(const afe_link_end *end, uint8_t *message)
{
    size_t count = 0;
    return afe_isl34341_receive(&end->driver, message, 1 + AFE_CALL_BYTES, &count) == AFE_OK &&
           count == 1 + AFE_CALL_BYTES;
}

static void serve_camera(afe_transport *c, afe_serve_fn *serve, void *context)
{
    uint8_t message[1 + AFE_CALL_BYTES];

    if (!collect(&c->link->serializer, message))
        return;
    if (message[0] != c->served_sequence) {
        c->served_sequence = message[0];
        memcpy(c->served_reply, message + 1, AFE_CALL_BYTES);
        serve(context, c->served_reply);
    }
    memcpy(message + 1, c->served_reply, AFE_CALL_BYTES);
    (void)afe_isl34341_send(&c->link->serializer.driver, message,
                            sizeof message); /* else the host asks again */
}

bool afe_transport_call(afe_transport *transport, uint8_t *call, afe_serve_fn *serve, void *context)
{
    const afe_link_end *host = &transport->link->deserializer;
    uint8_t request[1 + AFE_CALL_BYTES] = {++transport->sequence};
    uint8_t reply[1 + AFE_CALL_BYTES];

    memcpy(request + 1, call, AFE_CALL_BYTES);
    for (unsigned poll = 0; !transport->gave_up && poll < TRIES * POLLS_PER_TRY; poll++) {
        if (poll % POLLS_PER_TRY == 0)
            (void)afe_isl34341_send(&host->driver, request,
                                    sizeof request); /* busy: the last still waits */
        serve_camera(transport, serve, context);
        if (collect(host, reply) && reply[0] == request[0]) {
            memcpy(call, reply + 1, AFE_CALL_BYTES);
            return true;
        }
    }
    if (!transport->gave_up)
        afe_flag(&transport->link->findings, &no_side_channel, transport->link->time_ps);
    transport->gave_up = true;
    return false;
}
