/* Reads rows from a board, with either engine. */
#include "rig/board.h"

static const afe_rule undefined_data = {"bus-undefined", AFE_SEVERITY_ERROR, NULL,
                                        "the host latched a data bus that carried no code",
                                        "Wake the chip, and enable its outputs."};

static void read_by_pins(afe_board *board)
{
    afe_bench *bench = &board->socket.bench;
    const int64_t start_ps = bench->time_ps;
    afe_unpacker unpacker;

    afe_unpack_begin(&unpacker, &board->plan.format, board->line, board->sensor->length);
    if (afe_sequence_play(&board->plan.pixels, bench, &unpacker) > 0)
        afe_report(&board->findings, &undefined_data, start_ps);
}

static const float *through_buffer(const afe_feed *feed, const float *sensor_v, float *buffered_v,
                                   size_t count)
{
    if (!feed->connected)
        return buffered_v; /* still zero */
    if (feed->gain == 1 && feed->bias_v == 0)
        return sensor_v;
    for (size_t i = 0; i < count; i++)
        buffered_v[i] = afe_feed_voltage(feed, sensor_v[i]);
    return buffered_v;
}

static void read_by_line(afe_board *board)
{
    afe_model *chip = board->socket.bench.chip;
    const size_t length = board->sensor->length;
    const size_t channels = board->plan.format.channel_count;
    afe_analog_line levels = {.pixel_count = length, .period_count = board->plan.clocked.count};
    uint16_t *planes[AFE_VIDEO_INPUTS];

    for (size_t input = 0; input < AFE_VIDEO_INPUTS; input++) {
        const afe_feed *feed = &board->feeds[input];
        const afe_sensor_output *output = &board->sensor->outputs[feed->output];
        float *buffered_v = board->buffered_v + 2 * input * length;

        levels.reference[input] = through_buffer(feed, output->reference_v, buffered_v, length);
        levels.video[input] = through_buffer(feed, output->video_v, buffered_v + length, length);
        planes[input] = board->planes + input * length;
    }
    chip->part->frontend->convert_line(chip, &levels, planes);
    afe_sequence_skip(&board->plan.pixels, &board->socket.bench);

    for (size_t channel = 0; channel < channels; channel++) {
        for (size_t i = 0; i < length; i++)
            board->line[i * channels + channel] = board->planes[channel * length + i];
    }
}

/* Leaves the line's active codes at every `step`th place of `row`. */
static void read_line(afe_board *board, uint64_t lamp, uint16_t *row, size_t step)
{
    const afe_sensor_layout *layout = &board->sensor->layout;
    const size_t channels = board->plan.format.channel_count;
    const uint16_t *active = board->line + afe_first_active(layout) * channels;

    afe_bench_drive(&board->socket.bench, lamp, 0);
    afe_sequence_play(&board->plan.start, &board->socket.bench, NULL);
    if (board->engine == AFE_ENGINE_PINS)
        read_by_pins(board);
    else
        read_by_line(board);

    for (size_t i = 0; i < layout->active * channels; i++)
        row[i * step] = active[i];
}

afe_status afe_board_read_row(afe_board *board, const float *const *scene, uint16_t *row)
{
    for (unsigned colour = 0; colour < 3; colour++)
        board->sensor->scene[colour] = scene ? scene[colour] : NULL;

    if (board->sensor->kind->colour != AFE_LED_PER_COLOUR) {
        read_line(board, 0, row, 1);
        return AFE_OK;
    }
    for (unsigned colour = 0; colour < 3; colour++) {
        const afe_setting channel = {AFE_OPTION_CHANNELS, 1 << colour};
        const afe_status status = afe_configure(&board->socket.device, &channel, 1);
        if (status != AFE_OK)
            return status;
        read_line(board, board->plan.lamps[colour], row + colour, 3);
    }
    return AFE_OK;
}

static afe_status acquire(void *context, afe_light light, uint16_t *row)
{
    afe_board *board = context;
    const float *const white[] = {board->white_scene, board->white_scene, board->white_scene};

    return afe_board_read_row(board, light == AFE_WHITE ? white : NULL, row);
}

afe_line_source afe_board_line_source(afe_board *board, uint16_t *row)
{
    return (afe_line_source){.acquire = acquire,
                             .context = board,
                             .line = row,
                             .sample_count = board->row_length,
                             .channels = board->row_channels};
}
