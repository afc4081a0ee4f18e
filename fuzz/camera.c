/*
 * Both ends of the camera's protocols. A fuzzer cannot guess a checksum, so the input is a list of
 * packets, each after its length, which get their framing here. A length of 0 makes the rest raw.
 */
#include "firmware/core/camera.h"
#include "catalog/catalog.h"
#include "fuzz.h"
#include "tools/camera/connection.h"
#include "tools/capture/peak.h"

#include <afekit/ad9826.h>

#include <stdlib.h>

enum { SAMPLES = 12, MOST_LINES = 50 };

typedef struct stream {
    afe_port port; /* first, since it is the callbacks' context */
    uint8_t *bytes;
    size_t count, taken;
    double now_s;
} stream;

static void append(void *context, const uint8_t *bytes, size_t count)
{
    stream *s = context;

    memcpy(s->bytes + s->count, bytes, count);
    s->count += count;
}

static void frame_packets(stream *s, fuzz_input input, bool has_packets)
{
    enum { MOST_GROWTH = 16 };
    size_t at = 0;

    s->bytes = malloc(input.size * MOST_GROWTH + 1);
    fuzz_require(s->bytes, "there is memory");
    for (size_t length = 0; has_packets && at < input.size && (length = input.bytes[at++]) > 0;) {
        afe_packet_writer writer = {.send = append, .context = s, .crc = UINT32_MAX};

        for (; length > 0 && at < input.size; length--)
            afe_packet_put(&writer, input.bytes[at++], 1);
        afe_packet_end(&writer);
    }
    append(s, input.bytes + at, input.size - at);
}

static int receive(void *context)
{
    stream *s = context;

    return s->taken < s->count ? s->bytes[s->taken++] : -1;
}

static void discard(void *context, const uint8_t *bytes, size_t count)
{
    (void)context, (void)bytes, (void)count;
}

static bool has_line(void *context, bool must_wait)
{
    (void)context, (void)must_wait;
    return true;
}

static uint32_t take_exposure(void *context, uint32_t exposure_us)
{
    (void)context;
    return exposure_us;
}

static void set_light(void *context, afe_camera_light light)
{
    (void)context;
    fuzz_require(light <= AFE_CAMERA_SCENE, "a board gets only a light that exists");
}

void fuzz_board(const char *unused, fuzz_input input)
{
    afe_device device = afe_offline_device(&afe_ad9826);
    uint16_t line[SAMPLES] = {0xC0DB, 0xFFFF};
    uint8_t sums[3 * SAMPLES];
    stream s = {0};
    const afe_camera_board board = {.context = &s,
                                    .receive = receive,
                                    .send = discard,
                                    .read_line = has_line,
                                    .set_exposure = take_exposure,
                                    .set_light = set_light,
                                    .device = &device,
                                    .channels = AFE_USE_RGB,
                                    .sensor = "",
                                    .chip = "",
                                    .bits = 16,
                                    .colours = 3,
                                    .line = line,
                                    .sample_count = SAMPLES,
                                    .first_lit = 3,
                                    .lit_count = SAMPLES - 3,
                                    .sums = sums,
                                    .sum_bytes = 3};
    afe_camera camera;

    (void)unused;
    frame_packets(&s, input, true);
    afe_camera_init(&camera, &board, 1000);
    for (int idle = 0; idle < 4; idle += s.taken == s.count)
        afe_camera_poll(&camera);
    free(s.bytes);
}

/* After the input the board is silent, and time passes at once. */
static bool read_port(afe_port *port, uint8_t *bytes, size_t *count, double wait_s,
                      afe_error *error)
{
    enum { MOST_AT_A_TIME = 61, LONGEST_RUN_S = 60 };
    stream *s = (stream *)port;

    *count = s->count - s->taken < MOST_AT_A_TIME ? s->count - s->taken : MOST_AT_A_TIME;
    memcpy(bytes, s->bytes + s->taken, *count);
    s->taken += *count;
    s->now_s += *count > 0 ? 0 : wait_s + 1e-6;
    return s->now_s < LONGEST_RUN_S || afe_fail(error, "unplugged");
}

static void write_port(afe_port *port, const uint8_t *bytes, size_t count)
{
    discard(port, bytes, count);
}

static double now_s(afe_port *port)
{
    return ((stream *)port)->now_s;
}

void fuzz_host(const char *protocol, fuzz_input input)
{
    const bool is_own = strcmp(protocol, "afekit") == 0;
    stream s = {.port = {read_port, write_port, now_s, AFE_USUAL_BAUD, -1}};
    afe_error error = {""};

    frame_packets(&s, input, is_own);
    afe_connection *c = afe_connect(&s.port, &(afe_connection_setup){.protocol = protocol}, &error);
    bool is_sound =
        c && (!is_own || afe_set_exposure(c, 1e-3, &error)) && afe_set_average(c, 1, &error);

    for (int line = 0; is_sound && line < MOST_LINES; line++) {
        is_sound = afe_read_line(c, 0, &error);
        fuzz_require(!is_sound || afe_find_peak(&c->info, c->line).pixel < c->info.samples,
                     "a peak lies in its line");
    }
    fuzz_require(is_sound || error.text[0], "a failure has a reason");
    afe_disconnect(c);
    free(s.bytes);
}
