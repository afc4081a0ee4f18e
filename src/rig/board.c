/* Builds a board. readout.c runs it. */
#include "rig/board.h"

#include "base/quantity.h"
#include "rig/pairing.h"

#include <stdlib.h>

#define START_PERIOD_PS AFE_NS(1000)

static const afe_param param_rows[AFE_BOARD_PARAM_COUNT] = {
    [AFE_BOARD_PIXEL_RATE] = {"pixel_rate", 0, "Hz", 0, 50e6, AFE_ASSUMED,
                              "at each output; 0 is the top speed"},
    [AFE_BOARD_SENSOR_DELAY] = {"sensor_delay", 0, "s", -1e-3, 1e-3, AFE_ASSUMED,
                                "of the sensor's clocks behind the chip's"},
    [AFE_BOARD_DC_INPUT] = {"dc_input", 0, "V", -1, 6, AFE_ASSUMED,
                            "on the pin that SHA mode subtracts"},
    [AFE_BOARD_HARDWARE_SPI] = {"hardware_spi", 0, NULL, 0, 1, AFE_ASSUMED,
                                "1: whole frames; 0: bit-banged"},
};

const afe_param_table afe_board_params = {param_rows, AFE_BOARD_PARAM_COUNT};

static float input_voltage(void *context, unsigned input, int64_t time_ps)
{
    afe_board *board = context;
    if (input == AFE_DC_INPUT)
        return (float)board->params[AFE_BOARD_DC_INPUT];

    const afe_feed *feed = &board->feeds[input];
    if (!feed->connected)
        return 0;
    return afe_feed_voltage(feed, afe_sensor_voltage(board->sensor, feed->output, time_ps));
}

/*
 * The outputs go to the channels in use, in order. A CIS goes to all three, so that each colour
 * has its own gain and offset.
 */
static void connect_sensor(afe_board *board)
{
    const afe_sensor *sensor = board->sensor;
    const bool to_all = sensor->kind->colour == AFE_LED_PER_COLOUR;
    const float chip_polarity = afe_option_or(&board->socket.device, AFE_OPTION_CDS, 0) ? -1 : 1;
    unsigned output = 0;

    board->row_channels = to_all ? AFE_USE_RGB : board->plan.format.channels;
    for (unsigned input = 0; input < AFE_VIDEO_INPUTS; input++) {
        if (!(board->row_channels >> input & 1U))
            continue;

        afe_feed *feed = &board->feeds[input];
        *feed = (afe_feed){.connected = true, .output = to_all ? 0 : output++, .gain = 1};
        /* Where the two disagree, an inverting buffer with a trimmer for the sensor's DC level. */
        if (sensor->kind->polarity != chip_polarity) {
            feed->gain = -1;
            feed->bias_v = sensor->outputs[feed->output].dc_v;
        }
    }
}

static bool choose_period(const afe_board *board, int64_t *period_ps, afe_error *error)
{
    const double rate_hz = board->params[AFE_BOARD_PIXEL_RATE];
    const double slowest_hz = 1e3;

    if (rate_hz > 0 && rate_hz < slowest_hz)
        return afe_fail(error, "pixel_rate is under %s",
                        afe_format_quantity(slowest_hz, "Hz").text);
    *period_ps =
        rate_hz > 0
            ? AFE_NS(llround(1e9 / rate_hz))
            : AFE_NS(board->socket.chip->top_period_ns[board->plan.format.channel_count - 1]);
    return true;
}

static bool plan_clocks(afe_board *board, const afe_sensor_type *sensor, afe_error *error)
{
    afe_plan *plan = &board->plan;
    const afe_model *chip = board->socket.bench.chip;
    const afe_param *latency = afe_param_find(chip->part->params, "latency");
    const int64_t delay_ps = afe_seconds_to_ps(board->params[AFE_BOARD_SENSOR_DELAY]);

    *plan = (afe_plan){.device = &board->socket.device, .chip = chip, .sensor = board->sensor};
    (void)afe_get_format(plan->device, &plan->format);
    /* The host is told of a part whose latency is not the driver's. */
    if (latency)
        plan->format.latency = (uint8_t)(plan->format.latency - latency->value +
                                         chip->params[latency - chip->part->params.rows]);

    plan->start.period_ps = START_PERIOD_PS;
    if (!choose_period(board, &plan->pixels.period_ps, error))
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

static bool allocate(afe_board *board, afe_error *error)
{
    const afe_sensor *sensor = board->sensor;

    board->colours = afe_sensor_colours(sensor->kind);
    board->row_length = sensor->width * board->colours;
    board->line = calloc(sensor->length, AFE_VIDEO_INPUTS * sizeof *board->line);
    board->planes = calloc(sensor->length, AFE_VIDEO_INPUTS * sizeof *board->planes);
    board->buffered_v = calloc(sensor->length * 2, AFE_VIDEO_INPUTS * sizeof *board->buffered_v);
    board->white_scene = calloc(sensor->width, sizeof *board->white_scene);
    if (!board->line || !board->planes || !board->buffered_v || !board->white_scene)
        return afe_fail_memory(error);

    for (size_t i = 0; i < sensor->width; i++)
        board->white_scene[i] = 1;
    return true;
}

static afe_model_setup specimen(const afe_board_setup *setup, const afe_param_values *params)
{
    return (afe_model_setup){.ideal = setup->ideal,
                             .seed = setup->seed,
                             .params = params->items,
                             .param_count = params->count};
}

static bool build(afe_board *board, const afe_board_setup *setup, afe_error *error)
{
    const afe_sensor_type *type =
        afe_pairing_choose(setup->chip, setup->sensor, setup->request, error);
    if (!type)
        return false;

    enum { CHIP, SENSOR, BOARD, TABLES };
    const afe_param_table tables[] = {setup->chip->part->params, type->part->params,
                                      afe_board_params};
    afe_param_values values[TABLES];
    if (!afe_request_params(setup->request, tables, TABLES, values, error))
        return false;
    afe_params_resolve(afe_board_params, values[BOARD].items, values[BOARD].count, board->params);

    const afe_model_setup sensor_setup = specimen(setup, &values[SENSOR]);
    board->sensor = afe_sensor_create(type->part, &sensor_setup, setup->picture_width);
    if (!board->sensor)
        return afe_fail_memory(error);

    afe_socket_setup socket_setup = {.model = specimen(setup, &values[CHIP]),
                                     .hardware_spi = board->params[AFE_BOARD_HARDWARE_SPI] != 0,
                                     .probe = setup->probe,
                                     .probe_context = setup->probe_context};
    socket_setup.model.analog = input_voltage;
    socket_setup.model.analog_context = board;
    if (!afe_socket_open(&board->socket, setup->chip, &socket_setup, error))
        return false;
    board->socket.bench.sensor = &board->sensor->model;
    afe_bench_drive(&board->socket.bench, 0,
                    (AFE_PIN(type->part->pin_count) - 1) << AFE_SENSOR_PIN_BASE);

    if (!afe_pairing_program(setup->chip, type, setup->request, &board->socket.device, error) ||
        !plan_clocks(board, type, error))
        return false;
    connect_sensor(board);
    return allocate(board, error);
}

afe_board *afe_board_open(const afe_board_setup *setup, afe_error *error)
{
    afe_board *board = calloc(1, sizeof *board);
    if (!board) {
        afe_error_set(error, "out of memory");
        return NULL;
    }

    board->engine = setup->engine;
    if (build(board, setup, error))
        return board;
    afe_board_close(board);
    return NULL;
}

void afe_board_close(afe_board *board)
{
    if (!board)
        return;
    afe_socket_close(&board->socket);
    afe_model_destroy((afe_model *)board->sensor);
    free(board->line);
    free(board->planes);
    free(board->buffered_v);
    free(board->white_scene);
    free(board);
}

void afe_board_findings(const afe_board *board, afe_findings *findings)
{
    findings->count = 0;
    /* In the order of the signal, so that a cause comes before its effects. */
    afe_findings_merge(findings, &board->sensor->model.findings);
    afe_findings_merge(findings, &board->socket.bench.chip->findings);
    afe_findings_merge(findings, &board->findings);
}
