/* Reads lines and bands from an imager, with either engine. */
#include "sim/imager/imager.h"
#include "sim/kernels.h"
#include "sim/playback.h"

static const afe_rule undefined_data = {
    "bus-undefined", AFE_SEVERITY_ERROR, NULL, "the host latched a data bus that carried no code",
    "Wake the chip, enable its outputs, and leave them their output delay."};

static void read_by_pins(afe_imager *imager, const afe_plan *plan)
{
    afe_host *host = &imager->board.host;
    const int64_t start_ps = host->time_ps;
    afe_unpacker unpacker;

    afe_unpack_begin(&unpacker, &plan->format, imager->line, imager->board.sensor->length);
    if (afe_sequence_play(&plan->pixels, host, &unpacker) > imager->board.sensor->layout.dummy)
        afe_flag(&imager->findings, &undefined_data, start_ps);
}

static const float *through_buffer(const afe_feed *feed, const float *sensor_v, float *buffered_v,
                                   size_t count)
{
    if (!feed->connected)
        return buffered_v; /* never written, so all zeros */
    if (feed->gain == 1 && feed->bias_v == 0)
        return sensor_v;
    for (size_t i = 0; i < count; i++)
        buffered_v[i] = afe_feed_voltage(feed, sensor_v[i]);
    return buffered_v;
}

static void read_by_line(afe_imager *imager, const afe_plan *plan)
{
    afe_model *chip = imager->board.chip;
    const size_t length = plan->clocked.count;
    const size_t channels = plan->format.channel_count;
    afe_analog_line levels = {.count = length, .gates = plan->gates};
    uint16_t *planes[AFE_VIDEO_INPUTS];

    /* This comes first, because a sensor's line may start only at one of its pixel clocks. */
    afe_sequence_skip(&plan->pixels, &imager->board.host, plan->stepped_pixels);
    if (plan->stepped_pixels < length)
        afe_sensor_skip(imager->board.sensor, length - plan->stepped_pixels);

    for (size_t input = 0; input < AFE_VIDEO_INPUTS; input++) {
        const afe_feed *feed = &imager->board.feeds[input];
        const afe_sensor_output *output = &imager->board.sensor->outputs[feed->output];
        float *buffered_v = imager->buffered_v + 2 * input * length;

        levels.video[input] = through_buffer(feed, output->video_v, buffered_v, length);
        levels.reference[input] =
            imager->board.sensor->kind->has_reference
                ? through_buffer(feed, output->reference_v, buffered_v + length, length)
                : levels.video[input];
        planes[input] = imager->planes + input * length;
    }
    chip->part->frontend->convert_line(chip, &levels, planes);

    if (channels == 3)
        AFE_SIM_KERNEL(interleave)
    ((const uint16_t *[]){planes[0], planes[1], planes[2]}, imager->line, length);
    for (size_t channel = 0; channels < 3 && channel < channels; channel++) {
        for (size_t i = 0; i < length; i++)
            imager->line[i * channels + channel] = imager->planes[channel * length + i];
    }
}

static void read_line(afe_imager *imager, const afe_plan *plan, uint64_t first_pins)
{
    afe_host *host = &imager->board.host;
    const int64_t end_ps = host->time_ps + imager->line_ps;

    /* Real firmware drops the lines that pass while it writes registers. Here they never start. */
    afe_sensor_ignore_pause(imager->board.sensor, host->time_ps - imager->line_end_ps);
    afe_host_drive(host, first_pins & ~host->pins.level, first_pins & host->pins.level);
    afe_sequence_play(&plan->start, host, NULL);
    /* If the link lost a setting, the chip may be in a mode that no trial run has checked. */
    if (imager->remote && imager->remote->transport.gave_up)
        imager->engine = AFE_ENGINE_PINS;
    if (imager->engine == AFE_ENGINE_PINS)
        read_by_pins(imager, plan);
    else
        read_by_line(imager, plan);
    if (host->time_ps < end_ps)
        afe_host_wait_until(host, end_ps);
    imager->line_end_ps = host->time_ps;
    if (imager->faults.chosen)
        afe_faults_apply_to_line(&imager->faults, &plan->format, imager->line, imager->board.sensor,
                                 imager->faulty_lines++);
}

bool afe_imager_inject(afe_imager *imager, const afe_faults *faults, afe_error *error)
{
    imager->faults = *faults;
    afe_faults_apply_to_sensor(faults, imager->board.sensor);
    return afe_faults_check(faults, &imager->plan.format, error);
}

/* Copies the last line's active codes to every `step`th place. */
static void keep_active(const afe_imager *imager, uint16_t *codes, size_t step)
{
    const afe_sensor_layout *layout = &imager->board.sensor->layout;
    const size_t channels = imager->plan.format.channel_count;
    const uint16_t *active = imager->line + afe_first_active(layout) * channels;

    for (size_t i = 0; i < layout->active * channels; i++)
        codes[i * step] = active[i];
}

static void set_scene(afe_imager *imager, const float *const *scene, size_t row)
{
    for (unsigned colour = 0; colour < 3; colour++)
        imager->board.sensor->scene[colour] =
            scene ? scene[colour] + row * imager->board.sensor->width : NULL;
}

static bool is_settled(const afe_imager *imager)
{
    const afe_device *now = &imager->board.device;
    bool is_same = imager->in_frame;

    for (unsigned slot = 0; is_same && slot < imager->board.chip->part->frontend->register_count;
         slot++)
        is_same = afe_written_word(now, slot) == afe_written_word(&imager->settled_device, slot);
    return is_same;
}

void afe_imager_begin_frame(afe_imager *imager)
{
    const afe_plan *plan = &imager->black_plan;
    const size_t rows = imager->board.sensor->layout.black_rows;
    const size_t settling = is_settled(imager) ? 0 : plan->settling_lines;
    /* An area sensor has only so many black rows, so settling may take several frames. */
    const size_t lines = rows > 0 ? (settling / rows + 1) * rows : settling;

    set_scene(imager, NULL, 0);
    for (size_t line = 0; line < lines; line++)
        read_line(imager, plan, rows > 0 && line % rows == 0 ? plan->frame_pins : 0);
    imager->settled_device = imager->board.device;
    imager->in_frame = true;
}

/* The timing generator beside the chip selects each colour, so these writes bypass any link. */
static afe_status read_each_colour(afe_imager *imager, uint16_t *band)
{
    afe_device *device = &imager->board.device;
    const afe_bus *host_bus = device->bus;
    afe_status status = AFE_OK;

    device->bus = &imager->board.host.bus;
    for (unsigned colour = 0; status == AFE_OK && colour < 3; colour++) {
        status = imager->board.chip_info->family->select_colour(device, colour);
        read_line(imager, &imager->plan, imager->plan.colour_pins[colour]);
        keep_active(imager, band + colour, 3);
    }
    device->bus = host_bus;
    return status;
}

static afe_status read_rows(afe_imager *imager, const float *const *scene, uint16_t *band)
{
    for (size_t row = 0; row < imager->band_rows; row++) {
        set_scene(imager, scene, row);
        if (imager->board.sensor->kind->colour == AFE_LED_PER_COLOUR)
            return read_each_colour(imager, band);
        read_line(imager, &imager->plan, 0);
        keep_active(imager, band + row * imager->board.sensor->width, 1);
    }
    return AFE_OK;
}

afe_status afe_imager_read_band(afe_imager *imager, const float *const *scene, uint16_t *band)
{
    if (!is_settled(imager))
        afe_imager_begin_frame(imager);

    const afe_status status = read_rows(imager, scene, band);
    if (imager->remote)
        afe_remote_carry(imager->remote, band, imager->band_length,
                         imager->faults.chosen ? 16 : imager->plan.format.bits);
    return status;
}

afe_status afe_imager_read_strip(afe_imager *imager, afe_light light, uint16_t *band)
{
    const float *const white[] = {imager->white_scene, imager->white_scene, imager->white_scene};

    return afe_imager_read_band(imager, light == AFE_WHITE ? white : NULL, band);
}

void afe_imager_invert_band(const afe_imager *imager, const uint16_t *band, uint16_t *inverted)
{
    const unsigned top_code = (1U << imager->plan.format.bits) - 1;

    for (size_t i = 0; i < imager->band_length; i++)
        inverted[i] = (uint16_t)(top_code - band[i]);
}

void afe_imager_sort_by_colour(afe_imager *imager, uint16_t *band)
{
    const size_t half = imager->band_length / 2;

    if (imager->board.sensor->kind->colour != AFE_BAYER)
        return;
    memcpy(imager->planes, band, imager->band_length * sizeof *band);
    for (size_t i = 0; i < imager->band_length; i++)
        band[i % 2 * half + i / 2] = imager->planes[i];
}

static afe_status acquire(void *imager, afe_light light, uint16_t *band)
{
    const afe_status status = afe_imager_read_strip(imager, light, band);

    afe_imager_sort_by_colour(imager, band);
    return status;
}

afe_line_source afe_imager_level_source(afe_imager *imager, uint16_t *band)
{
    return (afe_line_source){.acquire = acquire,
                             .context = imager,
                             .line = band,
                             .sample_count = imager->band_length,
                             .channels = imager->band_channels};
}
