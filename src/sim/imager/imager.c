/* Builds a board. readout.c runs it. */
#include "sim/imager/imager.h"

#include "base/quantity.h"
#include "catalog/offline_device.h"
#include "sim/imager/pairing.h"

#include <stdlib.h>

#define START_PERIOD_PS AFE_NS(1000)
#define SLOWEST_HZ 1e3

static const afe_param param_rows[AFE_IMAGER_PARAM_COUNT] = {
    [AFE_IMAGER_PIXEL_RATE] = {"pixel_rate", 0, "Hz", 0, 50e6, AFE_ASSUMED,
                               "at each output, from 1 kHz; 0 is the top speed"},
    [AFE_IMAGER_SENSOR_DELAY] = {"sensor_delay", 0, "s", -1e-3, 1e-3, AFE_ASSUMED,
                                 "of the sensor's clocks behind the chip's"},
    [AFE_IMAGER_DC_INPUT] = {"dc_input", 0, "V", -1, 6, AFE_ASSUMED,
                             "on OFFSET or VDCEXT; 0 is what the mode needs"},
    [AFE_IMAGER_HARDWARE_SPI] = {"hardware_spi", 0, NULL, 0, 1, AFE_ASSUMED,
                                 "1: whole frames; 0: bit-banged"},
};

const afe_param_table afe_imager_params = {param_rows, AFE_IMAGER_PARAM_COUNT};

static float input_voltage(void *context, unsigned input, int64_t time_ps)
{
    afe_imager *board = context;
    if (input == AFE_DC_INPUT)
        return board->dc_input_v;

    const afe_feed *feed = &board->feeds[input];
    if (!feed->connected)
        return 0;
    return afe_feed_voltage(feed, afe_sensor_voltage(board->sensor, feed->output, time_ps));
}

/* A buffer turns the signal the chip's way, keeps it within range, and trims its DC level. */
static afe_feed feed_from(const afe_imager *board, unsigned output)
{
    const afe_sensor *sensor = board->sensor;
    const afe_hookup *hookup = &board->hookup;
    const float swing_v = (float)(sensor->model.params[AFE_SENSOR_SATURATION] +
                                  sensor->model.params[AFE_SENSOR_PEDESTAL]);
    const bool board_sets_black = board->params[AFE_IMAGER_DC_INPUT] == 0;
    afe_feed feed = {
        .connected = true, .output = output, .gain = sensor->kind->polarity * hookup->polarity};

    if (hookup->max_swing_v > 0 && swing_v > hookup->max_swing_v)
        feed.gain *= hookup->max_swing_v / swing_v;
    if (feed.gain < 0)
        feed.bias_v = -feed.gain * sensor->outputs[output].dc_v;
    feed.bias_v += board_sets_black ? hookup->black_v : 0;
    return feed;
}

/*
 * The outputs go to the channels in use, in order. A CIS goes to all three, so that each colour
 * has its own gain and offset.
 */
static void connect_sensor(afe_imager *board)
{
    const afe_colour_scheme colour = board->sensor->kind->colour;
    const bool to_all = colour == AFE_LED_PER_COLOUR;
    const unsigned inputs = to_all ? AFE_USE_RGB : board->plan.format.channels;
    unsigned output = 0;

    for (unsigned input = 0; input < AFE_VIDEO_INPUTS; input++) {
        if (inputs >> input & 1U)
            board->feeds[input] = feed_from(board, to_all ? 0 : output++);
    }
    board->dc_input_v = (float)board->params[AFE_IMAGER_DC_INPUT];
    if (board->dc_input_v == 0 && board->hookup.needs_dc_input)
        board->dc_input_v = board->hookup.black_v;

    board->band_channels = colour == AFE_STRIPE_PER_COLOUR ? AFE_USE_RGB : (uint8_t)inputs;
    board->band_rows = colour == AFE_BAYER ? 2 : 1;
    board->band_length =
        board->sensor->width * (colour == AFE_BAYER ? 2 : afe_sensor_colours(board->sensor->kind));
}

static bool choose_period(const afe_imager *board, const afe_sensor_type *sensor, afe_plan *plan,
                          afe_error *error)
{
    const double rate_hz = board->params[AFE_IMAGER_PIXEL_RATE];
    const unsigned channels = plan->format.channel_count;
    const uint16_t *top_ns = board->socket.chip->top_period_ns;
    const unsigned factor = board->hookup.period_factor;
    const unsigned chip_ns = factor > 1 ? factor * channels * top_ns[0] : top_ns[channels - 1];

    if (rate_hz > 0 && rate_hz < SLOWEST_HZ)
        return afe_fail(error, "a pixel_rate of %s is under 1 kHz",
                        afe_format_quantity(rate_hz, "Hz").text);
    plan->start.period_ps = START_PERIOD_PS;
    plan->pixels.period_ps = AFE_NS(rate_hz > 0 ? llround(1e9 / rate_hz)
                                                : llround(fmax(chip_ns, sensor->top_period_ns)));
    return true;
}

static bool plan_clocks(afe_imager *board, const afe_sensor_type *sensor, afe_plan *plan,
                        afe_error *error)
{
    const int64_t delay_ps = afe_seconds_to_ps(board->params[AFE_IMAGER_SENSOR_DELAY]);

    *plan = (afe_plan){.device = &board->socket.device,
                       .chip = board->socket.bench.chip,
                       .sensor = board->sensor,
                       .family_params = board->family_params,
                       .black_row = plan == &board->black_plan};
    (void)afe_get_format(plan->device, &plan->format);
    if (!choose_period(board, sensor, plan, error))
        return false;
    if (llabs(delay_ps) > plan->pixels.period_ps / 2)
        return afe_fail(error, "sensor_delay is more than half the pixel period of %s",
                        afe_format_quantity((double)plan->pixels.period_ps * 1e-12, "s").text);

    board->socket.chip->family->plan(plan);
    plan->reference_ps += delay_ps;
    plan->video_ps += delay_ps;
    sensor->plan(plan);
    return true;
}

static bool allocate(afe_imager *board, afe_error *error)
{
    const size_t length = board->plan.clocked.count;
    const size_t scene_length = board->sensor->width * board->band_rows;

    board->line = calloc(length, AFE_VIDEO_INPUTS * sizeof *board->line);
    board->planes = calloc(length, AFE_VIDEO_INPUTS * sizeof *board->planes);
    board->buffered_v = calloc(length * 2, AFE_VIDEO_INPUTS * sizeof *board->buffered_v);
    board->white_scene = calloc(scene_length, sizeof *board->white_scene);
    if (!board->line || !board->planes || !board->buffered_v || !board->white_scene)
        return afe_fail_memory(error);

    for (size_t i = 0; i < scene_length; i++)
        board->white_scene[i] = 1;
    return true;
}

static afe_model_setup specimen(const afe_imager_setup *setup, const afe_param_values *params)
{
    return (afe_model_setup){.ideal = setup->ideal,
                             .seed = setup->seed,
                             .params = params->items,
                             .param_count = params->count};
}

/* The wiring depends on the mode, which a dry run of the driver tells before any part exists. */
static void plan_hookup(afe_imager *board, const afe_imager_setup *setup,
                        const afe_sensor_type *sensor, afe_param_values *chip_params)
{
    afe_device planned = afe_offline_device(setup->chip->driver);
    afe_error ignored;

    (void)afe_pairing_program(setup->chip, sensor, setup->request, &planned, &ignored);
    board->hookup = (afe_hookup){.polarity = 1, .period_factor = 1};
    setup->chip->family->hook_up(&planned, board->family_params, &board->hookup);
    if (board->hookup.strap.name)
        chip_params->items[chip_params->count++] = board->hookup.strap;
}

static bool open_link(afe_imager *board, const afe_imager_setup *setup,
                      const afe_param_values *params, afe_error *error)
{
    afe_link_setup link = *setup->link;

    link.parts = specimen(setup, params);
    link.by_edges = setup->engine == AFE_ENGINE_PINS;
    board->remote = afe_remote_open(&link, &board->socket.bench.bus,
                                    board->sensor->width * AFE_VIDEO_INPUTS, error);
    return board->remote != NULL;
}

static bool fit_parts(afe_imager *board, const afe_imager_setup *setup, const afe_sensor_type *type,
                      afe_error *error)
{
    enum { CHIP, SENSOR, BOARD, FAMILY, LINK, TABLES };
    const afe_param_table tables[] = {
        setup->chip->part->params, type->part->params, afe_imager_params,
        setup->chip->family->params, setup->link ? afe_isl34341_part.params : (afe_param_table){0}};
    afe_param_values values[TABLES];

    if (!afe_config_params(setup->request, setup->chip, tables, TABLES, values, error))
        return false;
    afe_params_resolve(tables[BOARD], values[BOARD].items, values[BOARD].count, board->params);
    afe_params_resolve(tables[FAMILY], values[FAMILY].items, values[FAMILY].count,
                       board->family_params);
    plan_hookup(board, setup, type, &values[CHIP]);

    const afe_model_setup sensor_setup = specimen(setup, &values[SENSOR]);
    board->sensor = afe_sensor_create(type->part, &sensor_setup, setup->picture_width);
    if (!board->sensor)
        return afe_fail_memory(error);

    if (setup->link && !setup->leave_link_out && !open_link(board, setup, &values[LINK], error))
        return false;

    afe_socket_setup socket_setup = {.host_bus = board->remote ? &board->remote->bus : NULL,
                                     .model = specimen(setup, &values[CHIP]),
                                     .rest_high = board->hookup.rest_high,
                                     .hardware_spi = board->params[AFE_IMAGER_HARDWARE_SPI] != 0,
                                     .probe = setup->probe,
                                     .probe_context = setup->probe_context};
    socket_setup.model.analog = input_voltage;
    socket_setup.model.analog_context = board;
    if (!afe_socket_open(&board->socket, setup->chip, &socket_setup, error))
        return false;

    const uint64_t high = afe_part_pins(type->part, type->rest_high);
    board->socket.bench.sensor = &board->sensor->model;
    afe_bench_drive(&board->socket.bench, high << AFE_SENSOR_PIN_BASE,
                    (AFE_PIN(type->part->pin_count) - 1 - high) << AFE_SENSOR_PIN_BASE);
    return true;
}

/* The firmware knows its board's supply and references. */
static void tell_full_scale(afe_imager *board)
{
    const afe_model *chip = board->socket.bench.chip;

    (void)afe_set_full_scale(
        &board->socket.device,
        (uint16_t)lround(1e3 * chip->part->frontend->channel(chip, 0, 0).range_v));
}

static bool build(afe_imager *board, const afe_imager_setup *setup, afe_error *error)
{
    const afe_sensor_type *type =
        afe_pairing_choose(setup->chip, setup->sensor, setup->request, error);

    if (!type || !fit_parts(board, setup, type, error) ||
        !afe_pairing_program(setup->chip, type, setup->request, &board->socket.device, error))
        return false;
    tell_full_scale(board);
    if (!plan_clocks(board, type, &board->plan, error) ||
        !plan_clocks(board, type, &board->black_plan, error))
        return false;
    connect_sensor(board);
    if (board->remote)
        afe_remote_check_rate(board->remote, board->plan.format.channel_count * 1e12 /
                                                 (double)board->plan.pixels.period_ps);
    return allocate(board, error);
}

afe_imager *afe_imager_open(const afe_imager_setup *setup, afe_error *error)
{
    afe_imager *board = calloc(1, sizeof *board);
    if (!board) {
        afe_error_set(error, "out of memory");
        return NULL;
    }

    board->engine = setup->engine;
    if (build(board, setup, error))
        return board;
    afe_imager_close(board);
    return NULL;
}

void afe_imager_close(afe_imager *board)
{
    if (!board)
        return;
    afe_socket_close(&board->socket);
    afe_remote_close(board->remote);
    afe_model_destroy((afe_model *)board->sensor);
    free(board->line);
    free(board->planes);
    free(board->buffered_v);
    free(board->white_scene);
    free(board);
}

void afe_imager_findings(const afe_imager *board, afe_findings *findings)
{
    findings->count = 0;
    /* In the order of the signal, so that a cause comes before its effects. */
    afe_findings_merge(findings, &board->sensor->model.findings);
    afe_findings_merge(findings, &board->socket.bench.chip->findings);
    if (board->remote)
        afe_link_findings(board->remote->transport.link, findings);
    afe_findings_merge(findings, &board->findings);
}
