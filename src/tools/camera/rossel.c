/*
 * Esben Rossel's protocol. Nothing marks where its lines begin, so each is asked for on its own. A
 * line counts only if it has exactly the right length, and no code has too many bits.
 */
#include "tools/camera/rossel.h"

#include "format/bytes.h"
#include "tools/camera/protocol.h"

#define USUAL_EXPOSURE_S 10e-3

/* USB serial bridges hold bytes back for up to 16 ms. A longer silence ends a whole line. */
#define END_GAP_S 0.02

/* A line that is not whole gets longer, so that the rest of one that has stalled is not
 * taken for the start of the next. */
#define SHORT_LINE_GAP_S 1.0

/* A board starts its line within a few ICG periods. */
#define START_S 0.3
enum { PERIODS_OF_DELAY = 4 };

/* A burst of this length is a stream, whose gaps are too short to see. */
enum { STREAM_BYTES = 3 * AFE_ROSSEL_LINE_BYTES };

typedef struct rossel {
    uint32_t sh_period, icg_period;
    /* The first UART firmware answers only to 1. Later ones take that as a wish for a stream. */
    uint8_t mode;
    bool has_answered;
    uint8_t bytes[AFE_ROSSEL_LINE_BYTES];
} rossel;

static double clock_hz(const afe_connection *c)
{
    return c->setup.master_clock_hz > 0 ? c->setup.master_clock_hz : AFE_ROSSEL_CLOCK_HZ;
}

static bool set_exposure(afe_connection *c, double exposure_s, afe_error *error)
{
    rossel *r = c->state;

    (void)error;
    r->sh_period =
        (uint32_t)fmax(AFE_ROSSEL_LEAST_SH, fmin(UINT32_MAX, round(exposure_s * clock_hz(c))));
    r->icg_period = r->sh_period * ((AFE_ROSSEL_LEAST_ICG - 1) / r->sh_period + 1);
    c->info.exposure_s = r->sh_period / clock_hz(c);
    return true;
}

/* The board cannot be asked, and speaks only when it is told to. */
static bool greet(afe_connection *c, afe_error *error)
{
    const afe_sensor_layout *layout = &afe_tcd1304_part.sensor->layout;

    c->info = (afe_camera_info){.sensor = "tcd1304",
                                .samples = AFE_ROSSEL_SAMPLES,
                                .shielded = {layout->dummy, layout->shielded},
                                .lit = {afe_first_active(layout), layout->active},
                                .colours = 1,
                                .bits = c->setup.bits > 0 ? c->setup.bits : AFE_ROSSEL_BITS,
                                .light_lowers_codes = true,
                                .shortest_exposure_s = AFE_ROSSEL_LEAST_SH / clock_hz(c),
                                .most_averaged = AFE_ROSSEL_MOST_AVERAGED};
    return set_exposure(c, USUAL_EXPOSURE_S, error);
}

static void ask(afe_connection *c, uint8_t mode)
{
    const rossel *r = c->state;
    uint8_t command[AFE_ROSSEL_COMMAND_BYTES] = {'E', 'R', [AFE_ROSSEL_MODE_AT] = mode,
                                                 (uint8_t)c->board_average};

    afe_put_big(command + AFE_ROSSEL_SH_AT, r->sh_period, 4);
    afe_put_big(command + AFE_ROSSEL_ICG_AT, r->icg_period, 4);
    c->port->write(c->port, command, sizeof command);
}

/* Takes bytes up to a silence, or the deadline, and counts them. False if the port has failed. */
static bool take_burst(afe_connection *c, double start_s, double deadline_s, size_t *count,
                       afe_error *error)
{
    rossel *r = c->state;
    afe_arrival arrival = AFE_ARRIVED;

    for (double until_s = start_s;
         *count < STREAM_BYTES &&
         (arrival = afe_await_input(c, fmin(until_s, deadline_s), error)) == AFE_ARRIVED;) {
        for (; c->input_start < c->input_end; c->input_start++, ++*count)
            r->bytes[*count % sizeof r->bytes] = c->input[c->input_start];
        until_s = afe_now_s(c) + (*count < sizeof r->bytes ? SHORT_LINE_GAP_S : END_GAP_S);
    }
    /* A line that was whole when the board went is kept. The next read then fails. */
    return arrival != AFE_BROKEN_OFF || *count == sizeof r->bytes;
}

static bool unpack(afe_connection *c)
{
    const rossel *r = c->state;
    unsigned all_bits = 0;

    for (size_t i = 0; i < AFE_ROSSEL_SAMPLES; i++)
        all_bits |= c->line[i] = (uint16_t)(r->bytes[2 * i] | r->bytes[2 * i + 1] << 8);
    return all_bits >> c->info.bits == 0;
}

static bool read_line(afe_connection *c, uint64_t lines_wanted, afe_error *error)
{
    rossel *r = c->state;
    const double wait_s = r->icg_period / clock_hz(c) * (c->board_average + PERIODS_OF_DELAY);
    const double sending_s = afe_line_time_s(c, sizeof r->bytes) - afe_line_time_s(c, 0);
    /* Until a board has answered, there must be time to try both modes. */
    const double deadline_s =
        afe_now_s(c) + c->setup.timeout_s + (r->has_answered ? 1 : 2) * wait_s;
    uint64_t lost = 0;

    (void)lines_wanted;
    while (afe_now_s(c) < deadline_s) {
        size_t count = 0;

        ask(c, r->mode);
        if (!take_burst(c, fmin(deadline_s, afe_now_s(c) + wait_s + START_S),
                        deadline_s + sending_s, &count, error))
            return false;
        if (count == sizeof r->bytes && unpack(c)) {
            c->lost_lines += lost;
            r->has_answered = true;
            afe_forget_strays(c);
            return true;
        }
        lost += count > 0 || r->has_answered;
        if (count == 0 && !r->has_answered)
            r->mode = !r->mode;
        if (count >= STREAM_BYTES)
            r->mode = 0;
    }
    (void)afe_fail_to_answer(c, error);
    if (c->stray_bytes == 0 && wait_s > 1)
        afe_error_append(error, "; a slower board needs its %s", AFE_ARG("master_clock"));
    return false;
}

/* The first firmware cannot average, and only a line tells which firmware this is. */
static bool set_average(afe_connection *c, afe_error *error)
{
    const rossel *r = c->state;
    const unsigned count = c->board_average;

    c->board_average = 1;
    if (count > 1 && !r->has_answered && !read_line(c, 1, error))
        return false;
    if (r->mode == 0)
        c->board_average = count;
    else
        c->host_average *= count;
    return true;
}

/* In case mode 1 has started a stream. */
static void stop(afe_connection *c)
{
    if (((const rossel *)c->state)->mode != 0)
        ask(c, 0);
}

const afe_protocol afe_rossel_protocol = {"rossel",     sizeof(rossel), greet, read_line,
                                          set_exposure, set_average,    stop,  afe_drop_input};
