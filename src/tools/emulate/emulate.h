/* A simulated camera on a pseudo-terminal. It serves until the work is cancelled. */
#ifndef AFEKIT_TOOLS_EMULATE_EMULATE_H
#define AFEKIT_TOOLS_EMULATE_EMULATE_H

#include "tools/common/job.h"
#include "tools/emulate/wire_faults.h"

typedef struct afe_emulate_request {
    const char *input; /* NULL for the test chart */
    const char *port;  /* the link to make */
    const char *protocol;
    const char *chip;
    const char *sensor;
    afe_config config;
    afe_emulated_faults faults;
    uint64_t seed;
    bool ideal;
    bool fast; /* lines take no time */
} afe_emulate_request;

bool afe_tool_emulate(const afe_emulate_request *request, afe_job *job, afe_error *error);

#endif
