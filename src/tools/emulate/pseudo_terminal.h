/* The board's end of a pseudo-terminal, whose other end looks like a serial port. */
#ifndef AFEKIT_TOOLS_EMULATE_PSEUDO_TERMINAL_H
#define AFEKIT_TOOLS_EMULATE_PSEUDO_TERMINAL_H

#include "tools/common/context.h"

#include <stdint.h>

typedef struct afe_pseudo_terminal {
    int master, watcher; /* the second tells when the port is opened */
    char device[64];
    const char *link; /* NULL until it is made */
    bool has_host;    /* a program has the port open */
} afe_pseudo_terminal;

/* Makes `link` point to the port. Close the terminal even if this fails. */
bool afe_pseudo_terminal_open(afe_pseudo_terminal *terminal, const char *link, afe_error *error);
void afe_pseudo_terminal_close(afe_pseudo_terminal *terminal);

/* Waits for a byte, or for the port to be opened. Returns whether it has been since the last call.
 */
bool afe_pseudo_terminal_wait(afe_pseudo_terminal *terminal, double most_s);

/* The next byte, or -1. */
int afe_pseudo_terminal_read(const afe_pseudo_terminal *terminal);

/* Waits for a slow host, as a USB port does. Drops the bytes if it leaves, or the work is
 * cancelled. */
void afe_pseudo_terminal_write(afe_pseudo_terminal *terminal, const uint8_t *bytes, size_t count,
                               const afe_context *context);

/* Gives the host up to a second to read what has been written, which closing would throw away. */
void afe_pseudo_terminal_drain(const afe_pseudo_terminal *terminal);

#endif
