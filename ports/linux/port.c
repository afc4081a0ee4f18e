#include "port.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define SERIAL_LINES (1U << AFE_LINE_LOAD | 1U << AFE_LINE_CLOCK | 1U << AFE_LINE_DATA)

static const char *const keys[PORT_KEYS] = {"load", "clock", "data", "enable", "speed"};

static const struct kind {
    const char *name;
    unsigned allowed, required; /* a bit for each key */
    const char *example;
    bool (*attach)(afe_linux_port *port);
} kinds[] = {
    {"spidev", 1U << PORT_SPEED, 0, "/dev/spidev0.0[,speed=1000000]", afe_linux_attach_spi},
    {"gpiochip", SERIAL_LINES | 1U << AFE_LINE_ENABLE, SERIAL_LINES,
     "/dev/gpiochip0,load=17,clock=27,data=22[,enable=25]", afe_linux_attach_gpio},
    {"i2c", 0, 0, "/dev/i2c-1", afe_linux_attach_i2c},
};

static void delay_ns(void *context, uint16_t duration_ns)
{
    struct timespec left = {.tv_nsec = duration_ns};

    (void)context;
    while (nanosleep(&left, &left) != 0 && errno == EINTR)
        ;
}

static const struct kind *kind_of(const char *path)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;

    for (size_t i = 0; i < sizeof kinds / sizeof kinds[0]; i++) {
        if (strncmp(name, kinds[i].name, strlen(kinds[i].name)) == 0)
            return &kinds[i];
    }
    return NULL;
}

/* `text` is ",KEY=NUMBER" any number of times. */
static bool read_settings(afe_linux_port *port, const struct kind *kind, const char *text)
{
    unsigned given = 0;

    while (*text++ == ',') {
        const size_t length = strcspn(text, "=,");
        size_t key = 0;
        char *end = NULL;

        while (key < PORT_KEYS &&
               (strlen(keys[key]) != length || strncmp(text, keys[key], length) != 0))
            key++;
        if (key == PORT_KEYS || text[length] != '=')
            return false;
        port->settings[key] = strtol(text + length + 1, &end, 10);
        if (end == text + length + 1 || (*end && *end != ',') || port->settings[key] < 0 ||
            port->settings[key] > INT_MAX)
            return false;
        given |= 1U << key;
        text = end;
    }
    return (given & ~kind->allowed) == 0 && (~given & kind->required) == 0;
}

static bool attach(afe_linux_port *port, const char *spec, char *why, size_t why_size)
{
    const size_t length = strcspn(spec, ",");
    char path[PATH_MAX];

    snprintf(path, sizeof path, "%.*s", (int)length, spec);
    const struct kind *kind = kind_of(path);
    if (!kind) {
        snprintf(why, why_size, "%s is none of /dev/spidevB.C, /dev/gpiochipN and /dev/i2c-N",
                 path);
        return false;
    }
    if (!read_settings(port, kind, spec + length)) {
        snprintf(why, why_size, "'%s' is not of the form %s", spec, kind->example);
        return false;
    }
    port->device = open(path, O_RDWR | O_CLOEXEC);
    if (port->device >= 0 && kind->attach(port))
        return true;
    snprintf(why, why_size, "%s: %s", path, strerror(errno));
    return false;
}

afe_linux_port *afe_linux_open(const char *spec, char *why, size_t why_size)
{
    afe_linux_port *port = malloc(sizeof *port);
    if (!port) {
        snprintf(why, why_size, "out of memory");
        return NULL;
    }

    *port = (afe_linux_port){.device = -1,
                             .settings = {-1, -1, -1, -1, -1},
                             .lines = {-1, -1, -1, -1},
                             .bus = {.context = port, .delay_ns = delay_ns},
                             .i2c = {.context = port, .delay_ns = delay_ns}};
    if (attach(port, spec, why, why_size))
        return port;
    afe_linux_close(port);
    return NULL;
}

void afe_linux_close(afe_linux_port *port)
{
    if (!port)
        return;
    for (size_t line = 0; line <= AFE_LINE_ENABLE; line++) {
        if (port->lines[line] >= 0)
            close(port->lines[line]);
    }
    if (port->device >= 0)
        close(port->device);
    free(port);
}

const afe_bus *afe_linux_bus(const afe_linux_port *port)
{
    return port->i2c.transfer ? NULL : &port->bus;
}

const afe_i2c_bus *afe_linux_i2c(const afe_linux_port *port)
{
    return port->i2c.transfer ? &port->i2c : NULL;
}
