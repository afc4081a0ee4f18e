#include "sim/socket.h"

#include "catalog/offline_device.h"

bool afe_socket_open(afe_socket *socket, const afe_chip *chip, const afe_socket_setup *setup,
                     afe_error *error)
{
    *socket = (afe_socket){.chip = chip};
    afe_model *model = afe_model_create(chip->part, &setup->model);
    if (!model)
        return afe_fail_memory(error);

    afe_wiring wiring = chip->family->wiring;
    if (setup->rest_high)
        wiring.rest_high = setup->rest_high;
    afe_bench_init(&socket->bench, model, &wiring, setup->hardware_spi);
    socket->bench.probe = setup->probe;
    socket->bench.probe_context = setup->probe_context;
    afe_bench_drive(&socket->bench, 0, 0); /* shows the probe the pins at rest */

    if (setup->keep_power_on_state) {
        socket->device = afe_offline_device(chip->driver);
        socket->device.bus = &socket->bench.bus;
        return true;
    }
    const afe_status status = afe_init(&socket->device, chip->driver,
                                       setup->host_bus ? setup->host_bus : &socket->bench.bus);
    return status == AFE_OK || afe_fail(error, "%s", afe_status_text(status));
}

void afe_socket_close(afe_socket *socket)
{
    afe_model_destroy(socket->bench.chip);
    socket->bench.chip = NULL;
}
