/* The board's end of each protocol. A server reads and sends through the camera's callbacks. */
#ifndef AFEKIT_TOOLS_EMULATE_SERVER_H
#define AFEKIT_TOOLS_EMULATE_SERVER_H

#include "tools/camera/rossel.h"
#include "tools/common/context.h"
#include "tools/emulate/simulated_camera.h"

/* Zeroed but for its first members, it is a board whose port has just been opened. */
typedef struct afe_server {
    afe_simulated_camera *camera;
    const afe_context *context;
    bool is_old_firmware;

    bool has_started;
    uint8_t command[AFE_ROSSEL_COMMAND_BYTES];
    size_t command_bytes;
    bool is_line_due, is_streaming;
    double line_s;
} afe_server;

typedef struct afe_served_protocol {
    const char *name;
    /* The board that usually speaks it. NULL leaves the choice as it is for `scan`. */
    const char *sensor, *chip;
    const char *param; /* of a plain converter */
    size_t samples;    /* that a line must have; 0 for any number */
    /* Obeys what has come, and sends a line if one is due. */
    void (*serve)(afe_server *server);
} afe_served_protocol;

/* NULL stands for afekit's own. */
const afe_served_protocol *afe_find_served_protocol(const char *name, afe_error *error);

#endif
