/* Sets an imager up: its board, its buffers and its clock plans. readout.c runs it. */
#include "sim/imager/imager.h"

#include "base/quantity.h"
#include "sim/pairing.h"

#include <stdlib.h>

#define START_PERIOD_PS AFE_NS(1000)
#define MIN_PIXEL_RATE_HZ 1e3

/* Long beside any part's own delays, so that those leave the edges in their planned order. */
#define ROOMY_PERIOD_NS 1200

/*
 * Designs the buffer between a sensor's output and the chip. It gives the signal the polarity that
 * the chip needs, keeps it within range, and trims its DC level.
 */
static afe_feed feed_from(const afe_imager *imager, unsigned output)
{
    const afe_sensor *sensor = imager->board.sensor;
    const afe_hookup *hookup = &imager->board.hookup;
    const afe_buffer_choices *buffer = &hookup->buffer;
    const float swing_v = (float)(sensor->model.params[AFE_SENSOR_SATURATION] +
                                  sensor->model.params[AFE_SENSOR_PEDESTAL]);
    const bool board_sets_black = imager->board.params[AFE_BOARD_DC_INPUT] == 0;
    afe_feed feed = {
        .connected = true, .output = output, .gain = sensor->kind->polarity * hookup->polarity};

    if (buffer->is_absent)
        return (afe_feed){.connected = true, .output = output, .gain = 1};
    if (hookup->max_swing_v > 0 && swing_v > hookup->max_swing_v)
        feed.gain *= hookup->max_swing_v / swing_v;
    if (buffer->gain > 0)
        feed.gain *= buffer->gain;
    else if (swing_v > 0 && swing_v < buffer->min_swing_v)
        feed.gain *= buffer->min_swing_v / swing_v;
    if (feed.gain < 0 || buffer->removes_dc || imager->board.sensor_info->needs_level_shift)
        feed.bias_v = -feed.gain * sensor->outputs[output].dc_v;
    feed.bias_v += board_sets_black ? hookup->black_v : 0;
    feed.bias_v += buffer->lift_v;
    return feed;
}

/*
 * The outputs go to the channels in use, in order. A CIS goes to all three, so that each colour
 * has its own gain and offset.
 */
static void connect_sensor(afe_imager *imager)
{
    const afe_colour_scheme colour = imager->board.sensor->kind->colour;
    const bool to_all = colour == AFE_LED_PER_COLOUR;
    const unsigned inputs = to_all ? AFE_USE_RGB : imager->plan.format.channels;
    unsigned output = 0;

    for (unsigned input = 0; input < AFE_VIDEO_INPUTS; input++) {
        if (inputs >> input & 1U)
            imager->board.feeds[input] = feed_from(imager, to_all ? 0 : output++);
    }
    if (imager->board.dc_input_v == 0 && imager->board.hookup.needs_dc_input)
        imager->board.dc_input_v = imager->board.hookup.black_v;

    imager->light_lowers_codes =
        imager->board.hookup.buffer.is_absent &&
        imager->board.sensor->kind->polarity * imager->board.hookup.polarity < 0;
    imager->band_channels = colour == AFE_STRIPE_PER_COLOUR ? AFE_USE_RGB : (uint8_t)inputs;
    imager->band_rows = colour == AFE_BAYER ? 2 : 1;
    imager->band_length =
        imager->board.sensor->width *
        (colour == AFE_BAYER ? 2 : afe_sensor_colours(imager->board.sensor->kind));
}

static bool choose_period(const afe_imager *imager, afe_plan *plan, afe_error *error)
{
    const double rate_hz = imager->board.params[AFE_BOARD_PIXEL_RATE];
    const unsigned channels = plan->format.channel_count;
    const afe_part_info *chip = imager->board.chip_info;
    const uint16_t *top_ns = chip->top_period_ns;
    const unsigned factor = imager->board.hookup.period_factor;
    const double chip_ns =
        fmax(factor > 1 ? factor * channels * top_ns[0] : top_ns[channels - 1],
             chip->needed_period_ps ? (double)chip->needed_period_ps(plan) / 1000 : 0);
    const double sensor_ns = fmax(imager->board.sensor_info->top_period_ns[0],
                                  (double)imager->board.sensor->top_period_ps / 1000);

    if (rate_hz > 0 && rate_hz < MIN_PIXEL_RATE_HZ)
        return afe_fail(error, "a pixel_rate of %s is under 1 kHz",
                        afe_format_quantity(rate_hz, "Hz").text);
    plan->start.period_ps = START_PERIOD_PS;
    plan->pixels.period_ps = AFE_NS(
        rate_hz > 0
            ? llround(1e9 / rate_hz)
            : llround(fmax(fmax(chip_ns, sensor_ns), plan->runs_freely ? ROOMY_PERIOD_NS : 0)));
    return true;
}

static bool plan_clocks(afe_imager *imager, afe_plan *plan, bool runs_freely, afe_error *error)
{
    const int64_t delay_ps = afe_seconds_to_ps(imager->board.params[AFE_BOARD_SENSOR_DELAY]);

    *plan = (afe_plan){.device = &imager->board.device,
                       .chip = imager->board.chip,
                       .sensor = imager->board.sensor,
                       .family_params = imager->board.family_params,
                       .black_row = plan == &imager->black_plan,
                       .runs_freely = runs_freely};
    (void)afe_get_format(plan->device, &plan->format);
    if (!choose_period(imager, plan, error))
        return false;
    if (llabs(delay_ps) > plan->pixels.period_ps / 2)
        return afe_fail(error, "sensor_delay is more than half the pixel period of %s",
                        afe_format_quantity((double)plan->pixels.period_ps * 1e-12, "s").text);

    imager->board.chip_info->plan(plan);
    plan->reference_ps += delay_ps;
    plan->video_ps += delay_ps;
    imager->board.sensor_info->plan(plan);
    return !plan->unknown_name ||
           afe_fail(error, "a clock plan names '%s', which its part does not have",
                    plan->unknown_name);
}

static bool choose_line_time(afe_imager *imager, afe_error *error)
{
    const int64_t wanted_ps = afe_seconds_to_ps(imager->board.params[AFE_BOARD_LINE_TIME]);
    const int64_t clocked_ps = afe_sequence_duration_ps(&imager->plan.start) +
                               afe_sequence_duration_ps(&imager->plan.pixels);

    if (wanted_ps > 0 && wanted_ps < clocked_ps)
        return afe_fail(error, "line_time is shorter than the %s that a line's clocks take",
                        afe_format_quantity((double)clocked_ps * 1e-12, "s").text);
    imager->line_ps = wanted_ps > 0 ? wanted_ps : clocked_ps;
    afe_sensor_assume_running(imager->board.sensor, imager->line_ps - imager->plan.unexposed_ps);
    return true;
}

static bool allocate(afe_imager *imager, afe_error *error)
{
    const size_t length = imager->plan.clocked.count;
    const size_t scene_length = imager->board.sensor->width * imager->band_rows;

    imager->line = calloc(length, AFE_VIDEO_INPUTS * sizeof *imager->line);
    imager->planes = calloc(length, AFE_VIDEO_INPUTS * sizeof *imager->planes);
    imager->buffered_v = calloc(length * 2, AFE_VIDEO_INPUTS * sizeof *imager->buffered_v);
    imager->white_scene = calloc(scene_length, sizeof *imager->white_scene);
    if (!imager->line || !imager->planes || !imager->buffered_v || !imager->white_scene)
        return afe_fail_memory(error);

    for (size_t i = 0; i < scene_length; i++)
        imager->white_scene[i] = 1;
    return true;
}

static bool open_link(afe_imager *imager, const afe_imager_setup *setup, afe_error *error)
{
    afe_board *board = &imager->board;
    afe_link_setup link = *setup->link;

    link.parts = (afe_model_setup){.ideal = setup->ideal,
                                   .seed = setup->seed,
                                   .params = board->link_params.items,
                                   .param_count = board->link_params.count};
    link.by_edges = setup->engine == AFE_ENGINE_PINS;
    imager->remote =
        afe_remote_open(&link, &board->host.bus, board->sensor->width * AFE_VIDEO_INPUTS, error);
    return imager->remote != NULL;
}

static bool start_board(afe_imager *imager, const afe_imager_setup *setup, afe_error *error)
{
    const afe_board_setup board_setup = {
        .chip = setup->chip,
        .sensor = afe_pairing_choose(setup->chip, setup->sensor, setup->config, error),
        .link = setup->link ? &afe_isl34341_info : NULL,
        .picture_width = setup->picture_width,
        .host = AFE_HOST_CONFIGURED,
        .config = setup->config,
        .specimen = {.ideal = setup->ideal, .seed = setup->seed},
        .first_levels = setup->first_levels,
        .probe = setup->probe,
        .probe_context = setup->probe_context};

    if (!board_setup.sensor || !afe_board_open(&imager->board, &board_setup, error))
        return false;
    if (setup->link && !setup->leave_link_out && !open_link(imager, setup, error))
        return false;
    return afe_board_start(&imager->board, imager->remote ? &imager->remote->bus : NULL, error);
}

/*
 * Gives the driver the ADC's true range, which firmware knows from its board's supply and
 * references.
 */
static void set_full_scale(afe_imager *imager)
{
    const afe_model *chip = imager->board.chip;

    (void)afe_set_full_scale(
        &imager->board.device,
        (uint16_t)lround(1e3 * chip->part->frontend->channel(chip, 0, 0).range_v));
}

static bool build(afe_imager *imager, const afe_imager_setup *setup, afe_error *error)
{
    if (!start_board(imager, setup, error))
        return false;
    set_full_scale(imager);
    if (!plan_clocks(imager, &imager->plan, setup->runs_freely, error) ||
        !plan_clocks(imager, &imager->black_plan, setup->runs_freely, error) ||
        !choose_line_time(imager, error))
        return false;
    connect_sensor(imager);
    if (imager->remote)
        afe_remote_check_rate(imager->remote, imager->plan.format.channel_count * 1e12 /
                                                  (double)imager->plan.pixels.period_ps);
    return allocate(imager, error);
}

afe_imager *afe_imager_open(const afe_imager_setup *setup, afe_error *error)
{
    afe_imager *imager = calloc(1, sizeof *imager);
    if (!imager) {
        afe_error_set(error, "out of memory");
        return NULL;
    }

    imager->engine = setup->engine;
    if (build(imager, setup, error))
        return imager;
    afe_imager_close(imager);
    return NULL;
}

void afe_imager_close(afe_imager *imager)
{
    if (!imager)
        return;
    afe_board_close(&imager->board);
    afe_remote_close(imager->remote);
    free(imager->line);
    free(imager->planes);
    free(imager->buffered_v);
    free(imager->white_scene);
    free(imager);
}

void afe_imager_findings(const afe_imager *imager, afe_findings *findings)
{
    findings->count = 0;
    afe_board_findings(&imager->board, findings);
    if (imager->remote)
        afe_link_findings(imager->remote->transport.link, findings);
    afe_findings_merge(findings, &imager->findings);
}
