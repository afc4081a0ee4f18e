/* A chip's model under its real driver, with nothing between them but pins. */
#ifndef AFEKIT_SIM_SOCKET_H
#define AFEKIT_SIM_SOCKET_H

#include "sim/config.h"

/* It points into itself: open it where it will stay. */
typedef struct afe_socket {
    const afe_chip *chip;
    afe_bench bench;
    afe_device device;
} afe_socket;

typedef struct afe_socket_setup {
    afe_model_setup model;
    const char *rest_high;   /* in place of the wiring's, unless NULL */
    const afe_bus *host_bus; /* what the driver talks to, if not the bench itself */
    bool hardware_spi;
    bool keep_power_on_state; /* leave out afe_init()'s writes */
    afe_probe_fn *probe;
    void *probe_context;
} afe_socket_setup;

/* Powers the chip up and runs afe_init(). */
bool afe_socket_open(afe_socket *socket, const afe_chip *chip, const afe_socket_setup *setup,
                     afe_error *error);

/* Also safe on a zeroed socket, and after a failed open. */
void afe_socket_close(afe_socket *socket);

#endif
