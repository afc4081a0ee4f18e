/* The firmware's core and the host's end, on a wire that drops, adds and flips bytes. */
#include "firmware/core/camera.h"
#include "model/noise.h"
#include "support/test.h"
#include "tools/camera/connection.h"

enum { SAMPLES = 288, LINES = 10000 };

typedef struct wire {
    afe_port port; /* first, since it is every callback's context */
    afe_camera camera;
    afe_camera_board board;
    uint16_t line[SAMPLES];
    uint32_t lines_made;
    double now_s;

    uint8_t to_host[1 << 14], to_board[1 << 10];
    size_t to_host_count, to_board_count, to_board_taken;

    afe_stream random;
    uint32_t draws;
    uint32_t one_in[2]; /* the odds that a byte is hit, on its way to the host and to the board */
    bool hits_framing;  /* only END and ESCAPE are hit */
    unsigned faults;
} wire;

/* A line starts with its number, and is rich in the bytes that need escaping. */
static uint16_t code_of(uint32_t line, size_t i)
{
    const uint32_t bits = afe_random_bits(afe_stream_for(line, "line"), (uint32_t)i);

    if (i == 0)
        return (uint16_t)line;
    return bits >> 30 == 0 ? (uint16_t)(bits & 1 ? 0xC0DB : 0xDCDB) : (uint16_t)bits;
}

static uint32_t draw(wire *w)
{
    return afe_random_bits(w->random, w->draws++);
}

static size_t carry(wire *w, uint32_t one_in, const uint8_t *bytes, size_t count, uint8_t *out)
{
    size_t length = 0;

    for (size_t i = 0; i < count; i++) {
        const bool is_framing = bytes[i] == AFE_SLIP_END || bytes[i] == AFE_SLIP_ESCAPE;

        out[length++] = bytes[i];
        if (one_in == 0 || (w->hits_framing && !is_framing) || draw(w) % one_in != 0)
            continue;
        w->faults++;
        switch (draw(w) % 4) {
        case 0:
            length--;
            break;
        case 1:
            out[length++] = (uint8_t)draw(w);
            break;
        case 2:
            out[length++] = draw(w) & 1 ? AFE_SLIP_END : AFE_SLIP_ESCAPE;
            break;
        default:
            out[length - 1] ^= (uint8_t)(1U << draw(w) % 8);
        }
    }
    return length;
}

static void board_send(void *context, const uint8_t *bytes, size_t count)
{
    wire *w = context;

    w->to_host_count += carry(w, w->one_in[0], bytes, count, w->to_host + w->to_host_count);
}

static int board_receive(void *context)
{
    wire *w = context;

    if (w->to_board_taken < w->to_board_count)
        return w->to_board[w->to_board_taken++];
    w->to_board_taken = w->to_board_count = 0;
    return -1;
}

static bool board_read_line(void *context, bool must_wait)
{
    wire *w = context;

    (void)must_wait;
    for (size_t i = 0; i < SAMPLES; i++)
        w->line[i] = code_of(w->lines_made, i);
    w->lines_made++;
    return true;
}

static uint32_t board_set_exposure(void *context, uint32_t exposure_us)
{
    (void)context;
    return exposure_us;
}

static bool host_read(afe_port *port, uint8_t *bytes, size_t *count, double wait_s,
                      afe_error *error)
{
    wire *w = (wire *)port;

    (void)error;
    afe_camera_poll(&w->camera);
    memcpy(bytes, w->to_host, w->to_host_count);
    *count = w->to_host_count;
    w->now_s += 1e-3 + (*count > 0 ? 0 : wait_s);
    w->to_host_count = 0;
    return true;
}

static void host_write(afe_port *port, const uint8_t *bytes, size_t count)
{
    wire *w = (wire *)port;

    w->to_board_count += carry(w, w->one_in[1], bytes, count, w->to_board + w->to_board_count);
}

static double host_now_s(afe_port *port)
{
    return ((wire *)port)->now_s;
}

/* Reads LINES lines, in streams of this many, or in one without end. */
static void read_through(wire *w, uint64_t seed, unsigned stream_lines)
{
    afe_error error = {""};
    uint32_t next = 0;
    uint64_t missing = 0;

    w->port = (afe_port){host_read, host_write, host_now_s, AFE_USUAL_BAUD, -1};
    w->random = afe_stream_for(seed, "wire");
    w->board = (afe_camera_board){.context = w,
                                  .receive = board_receive,
                                  .send = board_send,
                                  .read_line = board_read_line,
                                  .set_exposure = board_set_exposure,
                                  .sensor = "s",
                                  .chip = "c",
                                  .bits = 16,
                                  .colours = 1,
                                  .line = w->line,
                                  .sample_count = SAMPLES,
                                  .lit_count = SAMPLES};
    afe_camera_init(&w->camera, &w->board, 1000);

    afe_connection *c = afe_connect(&w->port, &(afe_connection_setup){.timeout_s = 60}, &error);
    require(c, "%s", error.text);
    for (unsigned taken = 0; taken < LINES; taken++) {
        require(
            afe_read_line(c, stream_lines > 0 ? stream_lines - taken % stream_lines : 0, &error),
            "%s", error.text);
        require(c->line[0] >= next, "line %u came after line %u", c->line[0], next);
        for (size_t i = 1; i < SAMPLES; i++)
            require(c->line[i] == code_of(c->line[0], i), "a wrong line was accepted as %u",
                    c->line[0]);
        missing += c->line[0] - next;
        next = c->line[0] + 1U;
    }
    print_message("%u faults lost %u lines\n", w->faults, (unsigned)missing);
    assert_int_equal(c->lost_lines, missing);
    assert_in_range(missing, w->one_in[0] > 0, 2 * w->faults);
    assert_true(w->faults > 500);
    afe_disconnect(c);
}

TEST(damage_anywhere_costs_at_most_two_lines_a_fault)
{
    for (uint64_t seed = 1; seed <= 2; seed++)
        read_through(&(wire){.one_in = {4000}}, seed, 0);
}

TEST(so_does_damage_to_the_framing)
{
    read_through(&(wire){.one_in = {1000}, .hits_framing = true}, 3, 0);
}

TEST(the_last_lines_of_a_counted_stream_are_counted_and_asked_for_again)
{
    read_through(&(wire){.one_in = {4000}}, 4, 5);
}

TEST(damaged_commands_are_sent_again)
{
    read_through(&(wire){.one_in = {0, 40}}, 5, 4);
}

RUN_TESTS(cmocka_unit_test(damage_anywhere_costs_at_most_two_lines_a_fault),
          cmocka_unit_test(so_does_damage_to_the_framing),
          cmocka_unit_test(the_last_lines_of_a_counted_stream_are_counted_and_asked_for_again),
          cmocka_unit_test(damaged_commands_are_sent_again))
