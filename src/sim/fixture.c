#include "sim/fixture.h"

#include "catalog/offline_device.h"

static const afe_param board_params[] = {
    {"dc_input", 0, "V", -1, 6, AFE_ASSUMED, "on OFFSET or VDCEXT"}};

bool afe_fixture_open(afe_fixture *fixture, const afe_chip *chip, const afe_config *request,
                      afe_model_setup model, afe_error *error)
{
    const afe_param_table tables[] = {chip->part->params, {board_params, 1}};
    afe_param_values values[2];
    afe_device planned = afe_offline_device(chip->driver);

    *fixture = (afe_fixture){.hookup = {.polarity = 1, .period_factor = 1}};
    if (!afe_config_params(request, chip, tables, 2, values, error) ||
        !afe_config_program(request, chip, &planned, error))
        return false;
    if (afe_get_format(&planned, &fixture->format) != AFE_OK)
        return afe_fail(
            error, "the registers leave the chip in no defined mode; 'afekit regs' explains them");
    afe_params_resolve(tables[1], values[1].items, values[1].count, &fixture->dc_input_v);
    afe_params_resolve(chip->family->params, NULL, 0, fixture->family_params);
    chip->family->hook_up(&planned, fixture->family_params, &fixture->hookup);
    if (fixture->hookup.strap.name)
        values[0].items[values[0].count++] = fixture->hookup.strap;

    model.params = values[0].items;
    model.param_count = values[0].count;
    const afe_socket_setup setup = {.model = model, .rest_high = fixture->hookup.rest_high};
    return afe_socket_open(&fixture->socket, chip, &setup, error) &&
           afe_config_program(request, chip, &fixture->socket.device, error);
}
