#include "sim/link/transport.h"

#include <string.h>

/* The raster. A line is long enough for the side channel's reverse slot at 40 MHz. */
enum {
    SYNC_CLOCKS = 4,
    ACTIVE_FROM = 8,
    ACTIVE_CLOCKS = 256,
    LINE_CLOCKS = 320, /* the blanking absorbs the chips' unknown latencies */
    BLANK_LINES = 3,
    LINE_BYTES = 3 * ACTIVE_CLOCKS
};

enum { TRIES = 16, POLLS_PER_TRY = 4 };

static const afe_rule no_side_channel = {
    "side-channel", AFE_SEVERITY_ERROR, NULL, "messages do not get across the side channel",
    "Mend the link first: the far side has not had its settings."};

static void begin_frame(afe_transport *t)
{
    t->sending = t->queued;
    t->queued = NULL;
    t->lines = t->sending ? (t->byte_count + LINE_BYTES - 1) / LINE_BYTES : 1;
    if (t->sending)
        t->frame_clock = t->clocks;
}

static uint32_t pixel_at(const afe_transport *t, size_t first_byte)
{
    uint32_t pixel = 0;

    for (size_t i = 0; t->sending && i < 3 && first_byte + i < t->byte_count; i++)
        pixel |= (uint32_t)t->sending[first_byte + i] << 8 * i;
    return pixel;
}

static inline uint32_t next_sample(void *context)
{
    afe_transport *t = context;

    if (t->x == 0 && t->y == 0)
        begin_frame(t);
    uint32_t sample =
        (t->x < SYNC_CLOCKS ? ISL_H : 0) | (t->y == t->lines + BLANK_LINES - 1 ? ISL_V : 0);
    if (t->y < t->lines && t->x - ACTIVE_FROM < ACTIVE_CLOCKS)
        sample |= ISL_DE | pixel_at(t, t->y * LINE_BYTES + 3 * (t->x - ACTIVE_FROM));

    t->clocks++;
    t->x = (t->x + 1) % LINE_CLOCKS;
    if (t->x == 0)
        t->y = (t->y + 1) % (t->lines + BLANK_LINES);
    return sample;
}

static uint64_t cable_clocks(const afe_transport *t)
{
    return t->link->forward.delay_bits / AFE_WORD_BITS;
}

/* A burst stops at the end of a line, since the next line may be blank. */
static size_t next_samples(void *context, uint32_t *samples, size_t capacity)
{
    afe_transport *transport = context;
    afe_transport t = *transport; /* local, so that the stores cannot alias it */
    const size_t left = t.y < t.lines && (t.x > 0 || t.y > 0) ? LINE_CLOCKS - t.x : 0;
    const size_t count = left < capacity ? left : capacity;

    for (size_t i = 0; i < count; i++)
        samples[i] = next_sample(&t);
    *transport = t;
    return count;
}

/* Puts a sample's bytes in their place. `clocks` is how many samples the camera has sent. */
static inline void store_sample(afe_transport *t, uint32_t sample, uint64_t clocks)
{
    if (!t->received || t->queued || clocks < t->frame_clock + cable_clocks(t))
        return;
    const size_t line = (size_t)((clocks - t->frame_clock - cable_clocks(t)) / LINE_CLOCKS);
    t->pixel = line == t->line ? t->pixel : 0;
    t->line = line;
    if (!(sample & ISL_DE) || t->pixel == ACTIVE_CLOCKS)
        return;

    const size_t first_byte = line * LINE_BYTES + 3 * t->pixel++;
    for (size_t i = 0; i < 3 && first_byte + i < t->byte_count; i++)
        t->received[first_byte + i] = (uint8_t)(sample >> 8 * i);
}

static void receive_sample(void *context, uint32_t sample)
{
    store_sample(context, sample, ((afe_transport *)context)->clocks);
}

static void receive_samples(void *context, const uint32_t *samples, size_t count)
{
    afe_transport *transport = context;
    afe_transport t = *transport; /* local, so that the stores cannot alias it */

    for (size_t i = 0; i < count; i++)
        store_sample(&t, samples[i], t.clocks - count + i + 1);
    *transport = t;
}

bool afe_transport_open(afe_transport *transport, afe_link_setup setup, afe_error *error)
{
    setup.video =
        (afe_video_port){next_sample, receive_sample, transport, next_samples, receive_samples};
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

static void run_line(afe_transport *t)
{
    afe_link_run_until(t->link,
                       t->link->time_ps + LINE_CLOCKS * t->link->serializer.clock_period_ps);
}

void afe_transport_carry(afe_transport *transport, const uint8_t *sent, uint8_t *received,
                         size_t count)
{
    const uint64_t frame_clocks = (uint64_t)(count + LINE_BYTES - 1) / LINE_BYTES * LINE_CLOCKS;

    memset(received, 0, count);
    transport->queued = sent;
    transport->received = received;
    transport->byte_count = count;
    transport->line = SIZE_MAX;
    while (transport->queued ||
           transport->clocks < transport->frame_clock + cable_clocks(transport) + frame_clocks)
        run_line(transport);
    transport->sending = NULL;
    transport->received = NULL;

    transport->bits_carried += 8 * (uint64_t)count;
    for (size_t i = memcmp(sent, received, count) == 0 ? count : 0; i < count; i++)
        transport->bits_wrong += (unsigned)__builtin_popcount(sent[i] ^ received[i]);
}

bool afe_transport_can_call(const afe_transport *transport)
{
    for (int field = AFE_ISL34341_SEND_DATA; field <= AFE_ISL34341_RECEIVE_LOST; field++) {
        if (transport->link->deserializer.map.fields[field].mask == 0)
            return false;
    }
    return true;
}

/* Returns whether a whole message, a sequence number and a call, has arrived. */
static bool receive_message(const afe_link_end *end, uint8_t *message)
{
    size_t count = 0;
    return afe_isl34341_receive(&end->driver, message, 1 + AFE_CALL_BYTES, &count) == AFE_OK &&
           count == 1 + AFE_CALL_BYTES;
}

static void serve_camera(afe_transport *t, afe_serve_fn *serve, void *context)
{
    uint8_t message[1 + AFE_CALL_BYTES];

    if (!receive_message(&t->link->serializer, message))
        return;
    if (message[0] != t->served_sequence) {
        t->served_sequence = message[0];
        memcpy(t->served_reply, message + 1, AFE_CALL_BYTES);
        serve(context, t->served_reply);
    }
    memcpy(message + 1, t->served_reply, AFE_CALL_BYTES);
    /* If this fails, the host repeats the call. */
    (void)afe_isl34341_send(&t->link->serializer.driver, message, sizeof message);
}

bool afe_transport_call(afe_transport *transport, uint8_t *call, afe_serve_fn *serve, void *context)
{
    const afe_link_end *host = &transport->link->deserializer;
    uint8_t request[1 + AFE_CALL_BYTES] = {++transport->sequence};
    uint8_t reply[1 + AFE_CALL_BYTES];

    memcpy(request + 1, call, AFE_CALL_BYTES);
    for (unsigned poll = 0; !transport->gave_up && poll < TRIES * POLLS_PER_TRY; poll++) {
        /* Sending fails, harmlessly, while the last try is still in the outbox. */
        if (poll % POLLS_PER_TRY == 0)
            (void)afe_isl34341_send(&host->driver, request, sizeof request);
        serve_camera(transport, serve, context);
        if (receive_message(host, reply) && reply[0] == request[0]) {
            memcpy(call, reply + 1, AFE_CALL_BYTES);
            return true;
        }
    }
    if (!transport->gave_up)
        afe_flag(&transport->link->findings, &no_side_channel, transport->link->time_ps);
    transport->gave_up = true;
    return false;
}
