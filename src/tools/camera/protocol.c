#include "tools/camera/protocol.h"

#include "base/quantity.h"

#include <inttypes.h>

/* How often a wait looks whether it has been cancelled. */
#define LONGEST_WAIT_S 0.1

/* A board may empty the sensor, and drop the lines under way, before the one that counts. */
enum { LINES_OF_DELAY = 3 };

enum { BITS_PER_BYTE = 10, BYTES_TO_CLASSIFY = 4096 };

static void count_strays(afe_connection *c)
{
    for (size_t i = 0; i < c->input_end && c->stray_bytes + i < BYTES_TO_CLASSIFY; i++)
        c->stray_text_bytes += (c->input[i] >= ' ' && c->input[i] <= '~') || c->input[i] == '\r' ||
                               c->input[i] == '\n' || c->input[i] == '\t';
    c->stray_bytes += c->input_end;
}

afe_arrival afe_await_input(afe_connection *c, double deadline_s, afe_error *error)
{
    while (c->input_start == c->input_end) {
        const double left_s = deadline_s - afe_now_s(c);

        c->is_cancelled = !afe_context_continue(&c->setup.context, error);
        if (c->is_cancelled)
            return AFE_BROKEN_OFF;
        if (left_s <= 0)
            return AFE_TIMED_OUT;
        c->input_start = 0;
        c->input_end = sizeof c->input;
        if (!c->port->read(c->port, c->input, &c->input_end, fmin(left_s, LONGEST_WAIT_S), error))
            return AFE_BROKEN_OFF;
        count_strays(c);
    }
    return AFE_ARRIVED;
}

void afe_drop_input(afe_connection *c)
{
    enum { MOST_READS = 64 }; /* a fast board never stops */
    afe_error ignored;        /* the next read tells if the board has gone */
    size_t count = 1;

    for (int reads = 0; count > 0 && reads < MOST_READS; reads++) {
        count = sizeof c->input;
        (void)c->port->read(c->port, c->input, &count, 0, &ignored);
    }
    c->input_start = c->input_end = 0;
}

double afe_line_time_s(const afe_connection *c, size_t byte_count)
{
    return (c->info.exposure_s + c->info.readout_s) * (c->board_average + LINES_OF_DELAY) +
           (double)byte_count * BITS_PER_BYTE / c->port->baud;
}

bool afe_fail_to_answer(const afe_connection *c, afe_error *error)
{
    const double classified = fmin((double)c->stray_bytes, BYTES_TO_CLASSIFY);
    const bool is_text = (double)c->stray_text_bytes > 0.95 * classified;

    if (c->stray_bytes == 0)
        return afe_fail(error,
                        "the board is silent, and %s have passed; check that its firmware runs, "
                        "speaks the %s '%s', and has a %s of %u",
                        afe_format_quantity(c->setup.timeout_s, "s").text,
                        AFE_ARG("protocol"), c->protocol->name, AFE_ARG("baud"), c->port->baud);
    if (is_text && c->protocol != &afe_text_protocol)
        return afe_fail(error, "the board sends text; give %s text", AFE_ARG("protocol"));
    if (is_text)
        return afe_fail(
            error,
            "the board's text has no lines of equally many whole numbers from 0 to 65535; "
            "look at it in a serial monitor, or give a slow board a longer %s",
            AFE_ARG("timeout"));
    return afe_fail(error,
                    "%" PRIu64 " bytes have come, but nothing in the %s '%s'; check that, that "
                    "the board has a %s of %u, and that no other program reads the port",
                    c->stray_bytes,
                    AFE_ARG("protocol"), c->protocol->name, AFE_ARG("baud"), c->port->baud);
}
