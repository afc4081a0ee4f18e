/* afekit's own protocol: what the camera is, its exposure, and its lines. */
#include "tools/camera/packets.h"

#include <ctype.h>

/* A stream's last lines may be lost, with no later one to show it. It is asked for again after
 * this. */
#define PATIENCE_S 0.5

/* The fields of a description before its names. */
enum { DESCRIPTION_BYTES = 37 };

static uint32_t take_number(afe_packet *packet, uint8_t byte_count)
{
    const uint32_t value = afe_packet_number(packet->fields, byte_count);

    packet->fields += byte_count;
    packet->field_bytes -= byte_count;
    return value;
}

/* A name goes into reports and headers, so only plain characters are kept. */
static void take_name(afe_packet *packet, char *name, size_t size)
{
    size_t length = 0;

    for (int c = 0; packet->field_bytes > 0 && (c = (int)take_number(packet, 1)) != 0;) {
        if (length + 1 < size)
            name[length++] = (char)(c <= '~' && isprint(c) ? c : '?');
    }
    name[length] = '\0';
}

static afe_span take_span(afe_packet *packet)
{
    const size_t first = take_number(packet, 4);

    return (afe_span){first, take_number(packet, 4)};
}

static bool lies_in_line(afe_span span, const afe_camera_info *info)
{
    return span.first <= info->samples && span.count <= info->samples - span.first &&
           span.first % info->colours == 0 && span.count % info->colours == 0;
}

static bool greet(afe_connection *c, afe_error *error)
{
    afe_camera_info *info = &c->info;
    afe_packet_state *state = c->state;
    afe_packet reply;

    if (c->setup.bits > 0 || c->setup.samples > 0 || c->setup.master_clock_hz > 0)
        return afe_fail(error,
                        "%s, %s and %s are for the other protocols; this board describes itself",
                        AFE_ARG("bits"), AFE_ARG("width"), AFE_ARG("master_clock"));
    if (!afe_require(c, &(afe_board_command){.type = AFE_PACKET_DESCRIBE}, "to describe itself",
                     DESCRIPTION_BYTES, &reply, error))
        return false;
    info->samples = take_number(&reply, 4);
    info->shielded = take_span(&reply);
    info->lit = take_span(&reply);
    info->exposure_s = take_number(&reply, 4) / 1e6;
    info->shortest_exposure_s = take_number(&reply, 4) / 1e6;
    info->readout_s = take_number(&reply, 4) / 1e6;
    info->most_averaged = take_number(&reply, 2);
    info->bits = take_number(&reply, 1);
    info->colours = take_number(&reply, 1);
    state->flags = (uint8_t)take_number(&reply, 1);
    info->light_lowers_codes = state->flags & AFE_LIGHT_LOWERS_CODES;
    take_name(&reply, info->sensor, sizeof info->sensor);
    take_name(&reply, info->chip, sizeof info->chip);

    return (info->samples <= AFE_MAX_LINE_SAMPLES && info->lit.count > 0 && info->bits >= 1 &&
            info->bits <= 16 && (info->colours == 1 || info->colours == 3) &&
            lies_in_line((afe_span){0, info->samples}, info) && lies_in_line(info->lit, info) &&
            lies_in_line(info->shielded, info)) ||
           afe_fail(error,
                    "the board describes an impossible line; look for a fault in its firmware");
}

static bool set_exposure(afe_connection *c, double exposure_s, afe_error *error)
{
    /* The board may first finish the line that is under way. */
    const afe_board_command command = {AFE_PACKET_SET_EXPOSURE,
                                       .value = (uint32_t)llround(exposure_s * 1e6),
                                       .value_bytes = 4, .work_s = c->info.exposure_s};
    afe_packet reply;

    if (!afe_require(c, &command, "that exposure", 4, &reply, error))
        return false;
    c->info.exposure_s = take_number(&reply, 4) / 1e6;
    return true;
}

static bool set_average(afe_connection *c, afe_error *error)
{
    const afe_board_command command = {AFE_PACKET_SET_AVERAGE, .value = c->board_average,
                                       .value_bytes = 2};
    afe_packet reply;

    return afe_require(c, &command, "to average", 0, &reply, error);
}

/* A count keeps a board from streaming on for ever if the command to stop is lost. */
static void ask_for_lines(afe_connection *c, uint64_t count)
{
    afe_packet_state *state = c->state;
    const uint32_t lines =
        count > 0 && count < AFE_ENDLESS_LINES ? (uint32_t)count : AFE_ENDLESS_LINES;

    afe_send_command(c,
                     &(afe_board_command){AFE_PACKET_SEND_LINES, .value = lines, .value_bytes = 4});
    state->next_number = 0;
    state->stream_end = lines;
    state->has_stream_begun = false;
}

static bool take_line(afe_connection *c, afe_packet *packet)
{
    afe_packet_state *state = c->state;

    if (packet->type != AFE_PACKET_LINE ||
        packet->field_bytes != AFE_LINE_NUMBER_BYTES + 2 * c->info.samples)
        return false;

    const uint32_t number = take_number(packet, AFE_LINE_NUMBER_BYTES);
    const uint32_t skipped = number - state->next_number;
    if (skipped > INT32_MAX) /* it has come before */
        return false;
    c->lost_lines += skipped + state->unconfirmed_losses;
    state->unconfirmed_losses = 0;
    state->next_number = number + 1;
    if (state->stream_end != AFE_ENDLESS_LINES && state->next_number >= state->stream_end)
        state->stream_end = 0;
    for (size_t i = 0; i < c->info.samples; i++)
        c->line[i] = (uint16_t)(packet->fields[2 * i] | packet->fields[2 * i + 1] << 8);
    return true;
}

/* A stream with a count that has begun and fallen silent has sent all its lines. */
static void give_stream_up(afe_connection *c)
{
    afe_packet_state *state = c->state;

    if (state->stream_end != AFE_ENDLESS_LINES && state->has_stream_begun)
        state->unconfirmed_losses += state->stream_end - state->next_number;
    state->stream_end = 0;
}

static bool read_line(afe_connection *c, uint64_t lines_wanted, afe_error *error)
{
    afe_packet_state *state = c->state;
    const double line_s = afe_line_time_s(c, 2 * c->info.samples);
    const double deadline_s = afe_now_s(c) + line_s + c->setup.timeout_s;
    double patience_s = line_s + PATIENCE_S;
    afe_packet packet;

    for (;;) {
        if (state->stream_end == 0)
            ask_for_lines(c, lines_wanted);

        const uint64_t strays = c->stray_bytes;
        /* A stream that has begun and shows no damage may only be slow. */
        const double wait_s = state->has_stream_begun && strays == 0
                                  ? fmax(patience_s, line_s + c->setup.timeout_s / 2)
                                  : patience_s;
        const afe_arrival arrival =
            afe_await_packet(c, fmin(deadline_s, afe_now_s(c) + wait_s), &packet, error);
        if (arrival == AFE_BROKEN_OFF)
            return false;
        state->has_stream_begun |=
            arrival == AFE_ARRIVED || c->stray_bytes > strays + c->info.samples;
        if (arrival == AFE_ARRIVED && take_line(c, &packet))
            return true;
        if (afe_now_s(c) >= deadline_s)
            return afe_fail_to_answer(c, error);
        if (arrival == AFE_TIMED_OUT && c->stray_bytes == strays) {
            give_stream_up(c);
            patience_s *=
                2; /* the board may be slower than it says, and asking starts its mean again */
        }
    }
}

static void stop(afe_connection *c)
{
    if (((afe_packet_state *)c->state)->stream_end != 0)
        afe_send_command(c, &(afe_board_command){AFE_PACKET_SEND_LINES, .value_bytes = 4});
}

const afe_protocol afe_own_protocol = {
    "afekit", sizeof(afe_packet_state), greet, read_line, set_exposure, set_average, stop, stop};
