/* The stream of bytes to a camera, and its clock. It is a serial port, except in tests. */
#ifndef AFEKIT_TOOLS_CAMERA_PORT_H
#define AFEKIT_TOOLS_CAMERA_PORT_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>
#include <termios.h>

#define AFE_USUAL_BAUD 115200

typedef struct afe_port afe_port;

struct afe_port {
    /* Waits at most this long, and gives a `count` of 0 if nothing came. False if the board is
     * gone. */
    bool (*read)(afe_port *port, uint8_t *bytes, size_t *count, double wait_s, afe_error *error);
    /* What does not fit the port's buffer is dropped, as if it had been damaged on the way. */
    void (*write)(afe_port *port, const uint8_t *bytes, size_t count);
    double (*now_s)(afe_port *port);
    unsigned baud;
    int file;
};

/* Takes the port for this program alone, as 8N1 with no flow control. Close
 * it even if this fails. */
bool afe_port_open(afe_port *port, const char *path, unsigned baud, double timeout_s,
                   afe_error *error);
void afe_port_close(afe_port *port);

/* Settings that pass every byte as it is. */
void afe_make_raw(struct termios *settings);

#endif
