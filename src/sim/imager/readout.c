/* Reads lines and bands from a board, with either engine. */
#include "sim/imager/imager.h"
#include "sim/kernels.h"

static const afe_rule undefined_data = {
    "bus-undefined", AFE_SEVERITY_ERROR, NULL, "the host latched a data bus that carried no code",
    "Wake the chip, enable its outputs, and leave them their output delay."};

static void read_by_pins(afe_imager *board, const afe_plan *plan)
{
    afe_bench *bench = &board->socket.bench;
    const int64_t start_ps = bench->time_ps;
    afe_unpacker unpacker;

    afe_unpack_begin(&unpacker, &plan->format, board->line, board->sensor->length);
    if (afe_sequence_play(&plan->pixels, bench, &unpacker) > board->sensor->layout.dummy)
        afe_flag(&board->findings, &undefined_data, start_ps);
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

static void read_by_line(afe_imager *board, const afe_plan *plan)
{
    afe_model *chip = board->socket.bench.chip;
    const size_t length = plan->clocked.count;
    const size_t channels = plan->format.channel_count;
    afe_analog_line levels = {.count = length, .gates = plan->gates};
    uint16_t *planes[AFE_VIDEO_INPUTS];

    for (size_t input = 0; input < AFE_VIDEO_INPUTS; input++) {
        const afe_feed *feed = &board->feeds[input];
        const afe_sensor_output *output = &board->sensor->outputs[feed->output];
        float *buffered_v = board->buffered_v + 2 * input * length;

        levels.video[input] = through_buffer(feed, output->video_v, buffered_v, length);
        levels.reference[input] =
            board->sensor->kind->has_reference
                ? through_buffer(feed, output->reference_v, buffered_v + length, length)
                : levels.video[input];
        planes[input] = board->planes + input * length;
    }
    chip->part->frontend->convert_line(chip, &levels, planes);
    afe_sensor_skip(board->sensor, length);
    afe_sequence_skip(&plan->pixels, &board->socket.bench);

    if (channels == 3)
        AFE_SIM_KERNEL(interleave)
    ((const uint16_t *[]){planes[0], planes[1], planes[2]}, board->line, length);
    for (size_t channel = 0; channels < 3 && channel < channels; channel++) {
        for (size_t i = 0; i < length; i++)
            board->line[i * channels + channel] = board->planes[channel * length + i];
    }
}

static void read_line(afe_imager *board, const afe_plan *plan, uint64_t first_pins)
{
    afe_bench_drive(&board->socket.bench, first_pins, 0);
    afe_sequence_play(&plan->start, &board->socket.bench, NULL);
    /* A chip that has not had its settings may be in a mode that no rehearsal has seen. */
    if (board->remote && board->remote->transport.gave_up)
        board->engine = AFE_ENGINE_PINS;
    if (board->engine == AFE_ENGINE_PINS)
        read_by_pins(board, plan);
    else
        read_by_line(board, plan);
    if (board->faults.chosen)
        afe_faults_apply_to_line(&board->faults, &plan->format, board->line, board->sensor,
                                 board->faulty_lines++);
}

bool afe_imager_inject(afe_imager *board, const afe_faults *faults, afe_error *error)
{
    board->faults = *faults;
    afe_faults_apply_to_sensor(faults, board->sensor);
    return afe_faults_check(faults, &board->plan.format, error);
}

/* Copies the last line's active codes to every `step`th place. */
static void keep_active(const afe_imager *board, uint16_t *codes, size_t step)
{
    const afe_sensor_layout *layout = &board->sensor->layout;
    const size_t channels = board->plan.format.channel_count;
    const uint16_t *active = board->line + afe_first_active(layout) * channels;

    for (size_t i = 0; i < layout->active * channels; i++)
        codes[i * step] = active[i];
}

static void show(afe_imager *board, const float *const *scene, size_t row)
{
    for (unsigned colour = 0; colour < 3; colour++)
        board->sensor->scene[colour] = scene ? scene[colour] + row * board->sensor->width : NULL;
}

static bool is_settled(const afe_imager *board)
{
    return board->in_frame && memcmp(board->settled_registers, board->socket.device.registers,
                                     sizeof board->settled_registers) == 0;
}

void afe_imager_begin_frame(afe_imager *board)
{
    const afe_plan *plan = &board->black_plan;
    const size_t rows = board->sensor->layout.black_rows;
    const size_t settling = is_settled(board) ? 0 : plan->settling_lines;
    /* An area sensor has only so many black rows, so settling may take several frames. */
    const size_t lines = rows > 0 ? (settling / rows + 1) * rows : settling;

    show(board, NULL, 0);
    for (size_t line = 0; line < lines; line++)
        read_line(board, plan, rows > 0 && line % rows == 0 ? plan->frame_pins : 0);
    memcpy(board->settled_registers, board->socket.device.registers,
           sizeof board->settled_registers);
    board->in_frame = true;
}

/* Stepping through the colours is the timing generator's job, beside the chip, link or no link. */
static afe_status read_each_colour(afe_imager *board, uint16_t *band)
{
    afe_device *device = &board->socket.device;
    const afe_bus *host_bus = device->bus;
    afe_status status = AFE_OK;

    device->bus = &board->socket.bench.bus;
    for (unsigned colour = 0; status == AFE_OK && colour < 3; colour++) {
        status = board->socket.chip->family->select_colour(device, colour);
        read_line(board, &board->plan, board->plan.colour_pins[colour]);
        keep_active(board, band + colour, 3);
    }
    device->bus = host_bus;
    return status;
}

static afe_status read_rows(afe_imager *board, const float *const *scene, uint16_t *band)
{
    for (size_t row = 0; row < board->band_rows; row++) {
        show(board, scene, row);
        if (board->sensor->kind->colour == AFE_LED_PER_COLOUR)
            return read_each_colour(board, band);
        read_line(board, &board->plan, 0);
        keep_active(board, band + row * board->sensor->width, 1);
    }
    return AFE_OK;
}

afe_status afe_imager_read_band(afe_imager *board, const float *const *scene, uint16_t *band)
{
    if (!is_settled(board))
        afe_imager_begin_frame(board);

    const afe_status status = read_rows(board, scene, band);
    if (board->remote)
        afe_remote_carry(board->remote, band, board->band_length,
                         board->faults.chosen ? 16 : board->plan.format.bits);
    return status;
}

afe_status afe_imager_read_strip(afe_imager *board, afe_light light, uint16_t *band)
{
    const float *const white[] = {board->white_scene, board->white_scene, board->white_scene};

    return afe_imager_read_band(board, light == AFE_WHITE ? white : NULL, band);
}

void afe_imager_sort_by_colour(afe_imager *board, uint16_t *band)
{
    const size_t half = board->band_length / 2;

    if (board->sensor->kind->colour != AFE_BAYER)
        return;
    memcpy(board->planes, band, board->band_length * sizeof *band);
    for (size_t i = 0; i < board->band_length; i++)
        band[i % 2 * half + i / 2] = board->planes[i];
}

static afe_status acquire(void *board, afe_light light, uint16_t *band)
{
    const afe_status status = afe_imager_read_strip(board, light, band);

    afe_imager_sort_by_colour(board, band);
    return status;
}

afe_line_source afe_imager_level_source(afe_imager *board, uint16_t *band)
{
    return (afe_line_source){.acquire = acquire,
                             .context = board,
                             .line = band,
                             .sample_count = board->band_length,
                             .channels = board->band_channels};
}
