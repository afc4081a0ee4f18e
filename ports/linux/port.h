#ifndef AFEKIT_PORTS_LINUX_PORT_H
#define AFEKIT_PORTS_LINUX_PORT_H

#include <afekit/linux.h>

/* Indices of a port's settings. The first four, GPIO line numbers, are the values of afe_line. */
enum { PORT_SPEED = AFE_LINE_ENABLE + 1, PORT_KEYS };

struct afe_linux_port {
    int device;
    long settings[PORT_KEYS]; /* -1 where none was given */
    int lines[AFE_LINE_ENABLE + 1];
    bool is_output[AFE_LINE_ENABLE + 1];
    afe_bus bus;
    afe_i2c_bus i2c;
};

/* Each fills in the port's callbacks. On failure it returns false and sets errno. */
bool afe_linux_attach_spi(afe_linux_port *port);
bool afe_linux_attach_gpio(afe_linux_port *port);
bool afe_linux_attach_i2c(afe_linux_port *port);

#endif
