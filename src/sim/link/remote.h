/*
 * Puts a link between a front end and its host. Settings go out over the side channel, and codes
 * come back as video.
 */
#ifndef AFEKIT_SIM_LINK_REMOTE_H
#define AFEKIT_SIM_LINK_REMOTE_H

#include "sim/link/transport.h"

typedef struct afe_remote {
    afe_transport transport;
    afe_bus bus;            /* for the host's driver */
    const afe_bus *far_bus; /* to the chip, for the camera's controller */
    bool port_is_shared;    /* the host has raised AFE_LINE_ENABLE */
    uint8_t *bytes;
} afe_remote;

/* Carries up to `max_codes` at a time. `far_bus` need not work until the host first uses `bus`. */
afe_remote *afe_remote_open(const afe_link_setup *setup, const afe_bus *far_bus, size_t max_codes,
                            afe_error *error);
void afe_remote_close(afe_remote *remote);

/* Adds a finding if the link cannot carry this many codes a second. */
void afe_remote_check_rate(afe_remote *remote, double codes_per_s);

/* Sends the codes over the link, and overwrites them with what arrives. */
void afe_remote_carry(afe_remote *remote, uint16_t *codes, size_t count, unsigned bits);

#endif
