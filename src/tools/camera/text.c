/* Lines of decimal numbers, which a sketch prints without being asked. */
#include "tools/camera/protocol.h"

/* A line must have this many numbers to be taken for pixels, unless its length is given. */
enum { MIN_SAMPLES = 8 };

/* The first line may be cut, and two more show the length. Each gets the whole timeout. */
enum { LINES_TO_LEARN = 3 };

/* For this long, those lines still count as new. */
#define FRESH_S 0.1

typedef struct text_state {
    uint32_t top_code;
    double greeted_s;
    bool has_line_start; /* a line's end has come, so the next is whole */
    bool has_begun;      /* the first line of numbers has come, which is no loss if it is cut */
    size_t waiting;      /* how many of `held` have not been handed over */
    uint16_t held[2][AFE_MAX_LINE_SAMPLES];

    /* The line that is coming in. */
    size_t count;
    uint32_t number;
    bool is_in_number, has_comma, is_spoilt;
} text_state;

/* A line that has ended. */
typedef struct text_line {
    size_t count; /* of its numbers, even if it is spoilt */
    bool is_sound;
} text_line;

static void end_number(text_state *t, uint16_t *codes)
{
    if (!t->is_in_number)
        return;
    t->is_spoilt |= t->number > t->top_code || t->count >= AFE_MAX_LINE_SAMPLES;
    if (!t->is_spoilt)
        codes[t->count] = (uint16_t)t->number;
    t->count++;
    t->number = 0;
    t->is_in_number = t->has_comma = false;
}

/* Returns whether the byte ends a line. */
static bool take_byte(text_state *t, uint8_t byte, uint16_t *codes)
{
    if (byte >= '0' && byte <= '9') {
        t->number = t->number > UINT16_MAX ? t->number : 10 * t->number + (uint32_t)(byte - '0');
        t->is_in_number = true;
        return false;
    }
    end_number(t, codes);
    if (byte == ',' || byte == ';') {
        t->is_spoilt |= t->has_comma; /* a number is missing */
        t->has_comma = true;
    } else if (byte != ' ' && byte != '\t' && byte != '\r' && byte != '\n') {
        t->is_spoilt = true;
    }
    return byte == '\r' || byte == '\n';
}

static afe_arrival await_line(afe_connection *c, double deadline_s, uint16_t *codes,
                              text_line *line, afe_error *error)
{
    text_state *t = c->state;
    afe_arrival arrival = AFE_ARRIVED;
    size_t grown = t->count;

    while ((arrival = afe_await_input(c, deadline_s, error)) == AFE_ARRIVED) {
        while (c->input_start < c->input_end) {
            if (!take_byte(t, c->input[c->input_start++], codes))
                continue;
            *line = (text_line){t->count, t->has_line_start && !t->is_spoilt};
            t->has_line_start = true;
            t->count = 0;
            t->has_comma = t->is_spoilt = false;
            if (line->count > 0)
                return AFE_ARRIVED;
        }
        /* A slow port takes long over a line, which is no fault while the line grows. */
        if (t->count > grown && t->count >= MIN_SAMPLES && !t->is_spoilt)
            deadline_s = fmax(deadline_s, afe_now_s(c) + c->setup.timeout_s);
        grown = t->count;
    }
    return arrival;
}

/* A message with a number or two in it is no line, and two lines may have run together. */
static uint64_t lines_in(text_line line, size_t samples)
{
    return line.count * 4 < samples
               ? 0
               : (uint64_t)fmax(1, round((double)line.count / (double)samples));
}

/* Two sound lines in a row with one length give the length, and are the first two that are read. */
static bool greet(afe_connection *c, afe_error *error)
{
    text_state *t = c->state;
    double deadline_s = afe_now_s(c) + c->setup.timeout_s;
    size_t samples = c->setup.samples;
    text_line before = {0};
    uint64_t seen = 0;

    t->top_code = c->setup.bits > 0 ? (1U << c->setup.bits) - 1 : UINT16_MAX;

    while (samples == 0) {
        text_line line;
        const afe_arrival arrival = await_line(c, deadline_s, t->held[1], &line, error);

        if (arrival != AFE_ARRIVED)
            return arrival == AFE_TIMED_OUT && afe_fail_to_answer(c, error);
        if (line.count < MIN_SAMPLES)
            continue;
        if (++seen <= LINES_TO_LEARN)
            deadline_s = afe_now_s(c) + c->setup.timeout_s;
        if (line.is_sound && before.is_sound && line.count == before.count) {
            samples = line.count;
            t->waiting = 2;
        } else if (line.is_sound) {
            memcpy(t->held[0], t->held[1], line.count * sizeof **t->held);
        }
        before = line;
    }
    t->greeted_s = afe_now_s(c);
    t->has_begun = seen > 0;
    c->lost_lines = seen > LINES_TO_LEARN ? seen - LINES_TO_LEARN : 0;
    c->info = (afe_camera_info){.samples = samples,
                                .lit = {0, samples},
                                .colours = 1,
                                .bits = c->setup.bits,
                                .most_averaged = 1};
    return true;
}

static bool read_line(afe_connection *c, uint64_t lines_wanted, afe_error *error)
{
    enum { BYTES_PER_SAMPLE = 7 };
    text_state *t = c->state;
    const size_t samples = c->info.samples;
    const double deadline_s =
        afe_now_s(c) + c->setup.timeout_s + afe_line_time_s(c, BYTES_PER_SAMPLE * samples);
    size_t other_count = 0;

    (void)lines_wanted;
    while (t->waiting == 0) {
        text_line line;
        const afe_arrival arrival = await_line(c, deadline_s, t->held[1], &line, error);

        if (arrival == AFE_TIMED_OUT && other_count > 0)
            return afe_fail(error, "the board's lines have %zu numbers, and not the %s of %zu",
                            other_count, AFE_ARG("width"), samples);
        if (arrival != AFE_ARRIVED)
            return arrival == AFE_TIMED_OUT && afe_fail_to_answer(c, error);
        other_count = line.is_sound ? line.count : other_count;
        t->waiting = line.is_sound && line.count == samples;
        c->lost_lines += t->waiting == 0 && t->has_begun ? lines_in(line, samples) : 0;
        t->has_begun |= line.count >= MIN_SAMPLES || t->waiting > 0;
    }
    memcpy(c->line, t->held[2 - t->waiting--], samples * sizeof *c->line);
    afe_forget_strays(c);
    return true;
}

/* The port's buffer may have overflowed meanwhile, which would join the halves of two lines. */
static void drop_waiting_lines(afe_connection *c)
{
    text_state *t = c->state;

    if (t->waiting > 0 && afe_now_s(c) < t->greeted_s + FRESH_S)
        return;
    afe_drop_input(c);
    t->waiting = 0;
    t->has_line_start = t->has_begun = false;
}

const afe_protocol afe_text_protocol = {"text", sizeof(text_state), greet, read_line,
                                        .drop_waiting_lines = drop_waiting_lines};
