#include "camera.h"

#include <afekit/calibrate.h>

/* So that a host that floods the board cannot keep it from its lines for ever. */
enum { MOST_BYTES_AT_A_TIME = 256 };

enum { MOST_AVERAGED = 4096 };

/* A command's fields, and the reply that is under way. */
typedef struct exchange {
    const uint8_t *fields;
    uint8_t type, tag;
    afe_packet_writer writer;
} exchange;

/* Nothing that was gathered under the old settings may go into a line. */
static void start_afresh(afe_camera *camera)
{
    const afe_camera_board *board = camera->board;

    camera->summed = 0;
    if (board->drop_lines)
        board->drop_lines(board->context);
}

uint32_t afe_camera_set_exposure(afe_camera *camera, uint32_t exposure_us)
{
    camera->exposure_us = camera->board->set_exposure(camera->board->context, exposure_us);
    camera->summed = 0;
    return camera->exposure_us;
}

void afe_camera_init(afe_camera *camera, const afe_camera_board *board, uint32_t exposure_us)
{
    *camera = (afe_camera){.board = board, .average = 1};
    (void)afe_camera_set_exposure(camera, exposure_us);
}

static uint16_t most_averaged(const afe_camera_board *board)
{
    uint16_t count = 1;

    for (int bits = board->bits; bits < 8 * board->sum_bytes && count < MOST_AVERAGED; bits++)
        count = (uint16_t)(2 * count);
    return count;
}

afe_status afe_camera_set_average(afe_camera *camera, uint16_t line_count)
{
    if (line_count == 0 || line_count > most_averaged(camera->board))
        return AFE_ERROR_RANGE;
    camera->average = line_count;
    camera->summed = 0;
    return AFE_OK;
}

bool afe_camera_take_line(afe_camera *camera)
{
    const afe_camera_board *board = camera->board;
    const bool is_last = camera->summed + 1 == camera->average;
    uint8_t *bytes = board->sums;

    if (!board->read_line(board->context, false))
        return false;
    for (size_t i = 0; camera->average > 1 && i < board->sample_count; i++) {
        uint32_t sum =
            board->line[i] + (camera->summed > 0 ? afe_packet_number(bytes, board->sum_bytes) : 0);

        if (is_last)
            board->line[i] = (uint16_t)((sum + camera->average / 2U) / camera->average);
        for (uint8_t byte = 0; byte < board->sum_bytes; byte++, sum >>= 8)
            *bytes++ = (uint8_t)sum;
    }
    camera->summed = is_last ? 0 : (uint16_t)(camera->summed + 1);
    return is_last;
}

static void send_line(afe_camera *camera)
{
    const afe_camera_board *board = camera->board;
    afe_packet_writer writer = {.send = board->send, .context = board->context};

    afe_packet_begin(&writer, AFE_PACKET_LINE, camera->stream_tag);
    afe_packet_put(&writer, camera->line_number++, 4);
    for (size_t i = 0; i < board->sample_count; i++)
        afe_packet_put(&writer, board->line[i], 2);
    afe_packet_end(&writer);
    camera->lines_left -= camera->lines_left != AFE_ENDLESS_LINES;
}

/* Starts the reply. Its fields follow only if the status is AFE_OK. */
static bool reply(exchange *e, afe_status status)
{
    afe_packet_begin(&e->writer, AFE_PACKET_REPLY | e->type, e->tag);
    afe_packet_put(&e->writer, (uint32_t)status, 1);
    return status == AFE_OK;
}

static void put_name(afe_packet_writer *writer, const char *name)
{
    do
        afe_packet_put(writer, (uint8_t)*name, 1);
    while (*name++);
}

static void describe(afe_camera *camera, exchange *e)
{
    const afe_camera_board *board = camera->board;
    const size_t places[] = {board->sample_count, board->first_shielded, board->shielded_count,
                             board->first_lit, board->lit_count};

    (void)reply(e, AFE_OK);
    for (size_t i = 0; i < sizeof places / sizeof places[0]; i++)
        afe_packet_put(&e->writer, (uint32_t)places[i], 4);
    afe_packet_put(&e->writer, camera->exposure_us, 4);
    afe_packet_put(&e->writer, board->shortest_exposure_us, 4);
    afe_packet_put(&e->writer, board->readout_us, 4);
    afe_packet_put(&e->writer, most_averaged(board), 2);
    afe_packet_put(&e->writer, board->bits, 1);
    afe_packet_put(&e->writer, board->colours, 1);
    afe_packet_put(&e->writer,
                   (board->light_lowers_codes ? AFE_LIGHT_LOWERS_CODES : 0U) |
                       (board->device ? AFE_HAS_FRONT_END : 0U) |
                       (board->set_light ? AFE_HAS_LIGHT_SWITCH : 0U),
                   1);
    put_name(&e->writer, board->sensor);
    put_name(&e->writer, board->chip);
}

static void set_level(afe_camera *camera, exchange *e)
{
    const afe_camera_board *board = camera->board;
    const bool is_for_all = e->fields[0] == AFE_EVERY_CHANNEL;
    const int32_t wanted = (int32_t)afe_packet_number(e->fields + 1, 4);
    afe_status status = AFE_ERROR_ARGUMENT;
    int32_t actual = 0;

    for (unsigned channel = 0; channel < AFE_CHANNEL_COUNT; channel++) {
        if (is_for_all ? !((unsigned)board->channels >> channel & 1U) : channel != e->fields[0])
            continue;
        status = (e->type == AFE_PACKET_SET_GAIN ? afe_set_gain : afe_set_offset)(
            board->device, (afe_channel)channel, wanted, &actual);
        if (status != AFE_OK)
            break;
    }
    if (reply(e, status))
        afe_packet_put(&e->writer, (uint32_t)actual, 4);
}

static void switch_light(afe_camera *camera, exchange *e)
{
    const afe_camera_board *board = camera->board;
    const afe_status status = e->fields[0] > AFE_CAMERA_SCENE ? AFE_ERROR_ARGUMENT : AFE_OK;

    if (reply(e, board->set_light ? status : AFE_ERROR_UNSUPPORTED))
        board->set_light(board->context, (afe_camera_light)e->fields[0]);
}

/* The lit samples are read into their own place in the board's line, which is `lit`. */
static afe_status acquire(void *context, afe_light light, uint16_t *lit) /* NOLINT: a callback */
{
    afe_camera *camera = context;
    const afe_camera_board *board = camera->board;

    (void)lit;
    board->set_light(board->context, light == AFE_DARK ? AFE_CAMERA_DARK : AFE_CAMERA_WHITE);
    start_afresh(camera);
    return board->read_line(board->context, true) ? AFE_OK : AFE_ERROR_TIMEOUT;
}

static void calibrate(afe_camera *camera, exchange *e)
{
    const afe_camera_board *board = camera->board;
    const afe_line_source source = {.acquire = acquire,
                                    .context = camera,
                                    .line = board->line + board->first_lit,
                                    .sample_count = board->lit_count,
                                    .channels = board->channels};
    afe_calibration result;

    if (!board->set_light) {
        (void)reply(e, AFE_ERROR_UNSUPPORTED);
        return;
    }

    const afe_status status = afe_calibrate(board->device, &source, NULL, &result);
    board->set_light(board->context, AFE_CAMERA_SCENE);
    if (!reply(e, status))
        return;
    for (unsigned channel = 0; channel < AFE_CHANNEL_COUNT; channel++) {
        afe_packet_put(&e->writer, result.levels[channel].black, 2);
        afe_packet_put(&e->writer, result.levels[channel].white, 2);
    }
}

static void start_stream(afe_camera *camera, exchange *e)
{
    camera->lines_left = afe_packet_number(e->fields, 4);
    camera->line_number = 0;
    camera->stream_tag = e->tag;
    start_afresh(camera);
    (void)reply(e, AFE_OK);
}

static void change_exposure(afe_camera *camera, exchange *e)
{
    (void)afe_camera_set_exposure(camera, afe_packet_number(e->fields, 4));
    (void)reply(e, AFE_OK);
    afe_packet_put(&e->writer, camera->exposure_us, 4);
}

static void change_average(afe_camera *camera, exchange *e)
{
    (void)reply(e, afe_camera_set_average(camera, (uint16_t)afe_packet_number(e->fields, 2)));
}

static void write_register(afe_camera *camera, exchange *e)
{
    (void)reply(e, afe_write_register(camera->board->device, e->fields[0],
                                      (uint16_t)afe_packet_number(e->fields + 1, 2)));
}

static const struct command {
    void (*carry_out)(afe_camera *camera, exchange *e);
    uint8_t field_bytes;
    bool needs_device;
} commands[] = {
    [AFE_PACKET_DESCRIBE] = {describe, 0, false},
    [AFE_PACKET_SEND_LINES] = {start_stream, 4, false},
    [AFE_PACKET_SET_EXPOSURE] = {change_exposure, 4, false},
    [AFE_PACKET_SET_AVERAGE] = {change_average, 2, false},
    [AFE_PACKET_SET_GAIN] = {set_level, 5, true},
    [AFE_PACKET_SET_OFFSET] = {set_level, 5, true},
    [AFE_PACKET_WRITE_REGISTER] = {write_register, 3, true},
    [AFE_PACKET_SET_LIGHT] = {switch_light, 1, false},
    [AFE_PACKET_CALIBRATE] = {calibrate, 0, true},
};

static afe_status check_command(const afe_camera_board *board, const uint8_t *packet,
                                uint8_t length)
{
    const uint8_t type = packet[1];

    if (packet[0] != AFE_PROTOCOL_VERSION || type < AFE_PACKET_DESCRIBE ||
        type >= sizeof commands / sizeof commands[0] ||
        (commands[type].needs_device && !board->device))
        return AFE_ERROR_UNSUPPORTED;
    return length < AFE_PACKET_HEAD_BYTES + commands[type].field_bytes ? AFE_ERROR_ARGUMENT
                                                                       : AFE_OK;
}

static void obey(afe_camera *camera, uint8_t length)
{
    const afe_camera_board *board = camera->board;
    const uint8_t *packet = camera->reader.bytes;
    const afe_status status = check_command(board, packet, length);
    exchange e = {packet + AFE_PACKET_HEAD_BYTES,
                  packet[1],
                  packet[2],
                  {.send = board->send, .context = board->context}};

    /* A port that echoes would otherwise make the board answer its own packets for ever. */
    if (e.type >= AFE_PACKET_LINE)
        return;
    camera->lines_left = 0;
    if (status == AFE_OK)
        commands[e.type].carry_out(camera, &e);
    else
        (void)reply(&e, status);
    afe_packet_end(&e.writer);
}

void afe_camera_poll(afe_camera *camera)
{
    const afe_camera_board *board = camera->board;

    for (unsigned count = 0; count < MOST_BYTES_AT_A_TIME; count++) {
        const int byte = board->receive(board->context);
        if (byte < 0)
            break;

        const uint8_t length = afe_command_take(&camera->reader, (uint8_t)byte);
        if (length > 0)
            obey(camera, length);
    }
    if (camera->lines_left > 0 && afe_camera_take_line(camera))
        send_line(camera);
}
