#include "sim/board.h"

#include "sim/pairing.h"

/* The tables that a parameter is looked up in, in this order. */
enum { CHIP, SENSOR, BOARD, FAMILY, LINK, TABLE_COUNT };

static float feed_input(void *context, unsigned input, int64_t time_ps)
{
    afe_board *board = context;
    if (input == AFE_DC_INPUT)
        return board->dc_input_v;

    const afe_feed *feed = &board->feeds[input];
    if (!feed->connected)
        return 0;
    return afe_feed_voltage(feed, afe_sensor_voltage(board->sensor, feed->output, time_ps));
}

static afe_param_table params_of(const afe_part_info *info)
{
    return info ? info->part->params : (afe_param_table){0};
}

static bool sort_params(afe_board *board, const afe_board_setup *setup, afe_param_values *values,
                        afe_error *error)
{
    static const afe_config no_config;
    afe_param_table tables[TABLE_COUNT] = {[CHIP] = params_of(setup->chip),
                                           [SENSOR] = params_of(setup->sensor),
                                           [LINK] = params_of(setup->link)};

    if (setup->host == AFE_HOST_CONFIGURED) {
        /* Without a sensor, the caller supplies the signal and its timing. */
        tables[BOARD] = setup->sensor
                            ? afe_board_params
                            : (afe_param_table){&afe_board_params.rows[AFE_BOARD_DC_INPUT], 1};
        tables[FAMILY] = setup->chip->family->params;
    }
    if (!afe_config_params(setup->config ? setup->config : &no_config,
                           setup->host == AFE_HOST_EXTERNAL ? NULL : setup->chip, tables,
                           TABLE_COUNT, values, error))
        return false;

    afe_params_resolve(afe_board_params, values[BOARD].items, values[BOARD].count, board->params);
    afe_params_resolve(tables[FAMILY], values[FAMILY].items, values[FAMILY].count,
                       board->family_params);
    board->dc_input_v = (float)board->params[AFE_BOARD_DC_INPUT];
    board->link_params = values[LINK];
    return true;
}

static void inform_driver(const afe_part_info *chip, const double *params, afe_device *device)
{
    if (chip->family->inform_driver)
        chip->family->inform_driver(device, params);
}

/* The wiring depends on the mode, which the driver can tell before any part exists. */
static bool choose_hookup(afe_board *board, const afe_board_setup *setup,
                          const afe_param_values *given, afe_error *error)
{
    const afe_part_info *chip = setup->chip;
    afe_device device = afe_offline_device(chip->driver);
    double params[AFE_MAX_PARAMS];

    afe_params_resolve(chip->part->params, given->items, given->count, params);
    inform_driver(chip, params, &device);
    board->config = setup->config;
    if (!afe_pairing_program(chip, setup->sensor, setup->config, &device, error))
        return false;
    if (afe_get_format(&device, &board->format) != AFE_OK)
        return afe_fail(
            error, "the registers leave the chip in no defined mode; 'afekit regs' explains them");
    chip->family->hook_up(&device, board->family_params, &board->hookup);
    return true;
}

static bool create_chip(afe_board *board, const afe_board_setup *setup, afe_param_values *params,
                        afe_error *error)
{
    afe_model_setup specimen = setup->specimen;

    if (board->hookup.strap.name)
        params->items[params->count++] = board->hookup.strap;
    if (params->count > 0) {
        for (size_t i = 0; i < specimen.param_count && params->count < AFE_COUNT(params->items);
             i++)
            params->items[params->count++] = specimen.params[i];
        specimen.params = params->items;
        specimen.param_count = params->count;
    }
    if (!specimen.analog) {
        specimen.analog = feed_input;
        specimen.analog_context = board;
    }
    board->chip = afe_model_create(setup->chip->part, &specimen);
    return board->chip || afe_fail_memory(error);
}

static bool create_sensor(afe_board *board, const afe_board_setup *setup,
                          const afe_param_values *params, afe_error *error)
{
    const afe_model_setup specimen = {.ideal = setup->specimen.ideal,
                                      .seed = setup->specimen.seed,
                                      .params = params->items,
                                      .param_count = params->count};

    board->sensor = afe_sensor_create(setup->sensor->part, &specimen, setup->picture_width);
    return board->sensor || afe_fail_memory(error);
}

/* The pins that the host first drives high, of those of a part that begin at pin `base`. */
static uint64_t first_high(const afe_board *board, const afe_part *part, const char *rest_high,
                           unsigned base)
{
    const afe_pins *first = &board->first_levels;
    const uint64_t chosen = first->driven >> base & (AFE_PIN(part->pin_count) - 1);

    return (afe_part_pins(part, rest_high) & ~chosen) | (first->level >> base & chosen);
}

static void connect_host(afe_board *board, const afe_board_setup *setup)
{
    afe_host *host = &board->host;

    afe_host_init(host, board->chip, &setup->chip->family->wiring,
                  first_high(board, board->chip->part, board->hookup.rest_high, 0));
    if (board->params[AFE_BOARD_HARDWARE_SPI] != 0)
        host->bus = afe_host_spi_bus(host);
    host->sensor = board->sensor ? &board->sensor->model : NULL;
    host->probe = setup->probe;
    host->probe_context = setup->probe_context;
    afe_host_drive(host, 0, 0); /* shows the probe the pins at rest */

    board->device = afe_offline_device(setup->chip->driver);
    board->device.bus = &host->bus;
}

bool afe_board_open(afe_board *board, const afe_board_setup *setup, afe_error *error)
{
    afe_param_values values[TABLE_COUNT];

    *board = (afe_board){.chip_info = setup->chip,
                         .sensor_info = setup->sensor,
                         .first_levels = setup->first_levels,
                         .hookup = {.rest_high = setup->chip ? setup->chip->rest_high : NULL,
                                    .polarity = 1,
                                    .period_factor = 1}};
    if (!setup->chip && setup->host != AFE_HOST_EXTERNAL)
        return afe_fail(error, "a board with a host of its own needs a chip");
    if (!sort_params(board, setup, values, error) ||
        (setup->host == AFE_HOST_CONFIGURED &&
         !choose_hookup(board, setup, &values[CHIP], error)) ||
        (setup->sensor && !create_sensor(board, setup, &values[SENSOR], error)) ||
        (setup->chip && !create_chip(board, setup, &values[CHIP], error)))
        return false;
    if (setup->host != AFE_HOST_EXTERNAL)
        connect_host(board, setup);
    return true;
}

static void rest_sensor_pins(afe_board *board)
{
    const afe_part *part = board->sensor_info->part;
    const uint64_t high =
        first_high(board, part, board->sensor_info->rest_high, AFE_SENSOR_PIN_BASE);
    const uint64_t low = (AFE_PIN(part->pin_count) - 1) & ~high & ~part->sensor->logic_outputs;

    afe_host_drive(&board->host, high << AFE_SENSOR_PIN_BASE, low << AFE_SENSOR_PIN_BASE);
}

bool afe_board_start(afe_board *board, const afe_bus *bus, afe_error *error)
{
    const afe_status status =
        afe_init(&board->device, board->chip_info->driver, bus ? bus : &board->host.bus);

    if (status != AFE_OK)
        return afe_fail(error, "%s", afe_status_text(status));
    inform_driver(board->chip_info, board->chip->params, &board->device);
    if (board->sensor)
        rest_sensor_pins(board);
    return !board->config || afe_pairing_program(board->chip_info, board->sensor_info,
                                                 board->config, &board->device, error);
}

static void store_word(afe_model *chip, unsigned slot, unsigned word, afe_slot_set *written)
{
    chip->part->frontend->store(chip, slot, word);
    *written |= afe_slots_written(chip->part->frontend, slot);
}

bool afe_board_preset(afe_board *board, const afe_config *config, afe_slot_set *written,
                      afe_error *error)
{
    const afe_part_info *info = board->chip_info;

    if (config->registers.count == 0 && config->settings.count == 0)
        return true;
    if (!info || !info->family)
        return afe_fail(error, "%s needs the " AFE_ARG("chip") " to be a front end",
                                   config->registers.count > 0 ? AFE_ARG("reg") : AFE_ARG("set"));
    for (size_t i = 0; i < config->registers.count; i++) {
        afe_register_word given;
        if (!afe_parse_register(info->part, config->registers.items[i], &given, error))
            return false;
        store_word(board->chip, given.slot, given.word, written);
    }
    if (config->settings.count == 0)
        return true;

    afe_device device = afe_offline_device(info->driver);
    if (!afe_config_program(config, info, &device, error))
        return false;
    for (unsigned slot = 0; slot < info->part->frontend->register_count; slot++) {
        if (afe_written_word(&device, slot) != afe_frontend_register(board->chip, slot))
            store_word(board->chip, slot, afe_written_word(&device, slot), written);
    }
    return true;
}

void afe_board_close(afe_board *board)
{
    afe_model_destroy(board->chip);
    afe_model_destroy(board->sensor ? &board->sensor->model : NULL);
    board->chip = NULL;
    board->sensor = NULL;
}

void afe_board_findings(const afe_board *board, afe_findings *findings)
{
    if (board->sensor)
        afe_findings_merge(findings, &board->sensor->model.findings);
    if (board->chip)
        afe_findings_merge(findings, &board->chip->findings);
}
