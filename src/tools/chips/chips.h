/* Lists the catalog, or describes one part with the figures that its model rests on. */
#ifndef AFEKIT_TOOLS_CHIPS_CHIPS_H
#define AFEKIT_TOOLS_CHIPS_CHIPS_H

#include "tools/common/job.h"

typedef struct afe_chips_request {
    const char *part; /* a chip or a sensor; NULL for the list */
} afe_chips_request;

bool afe_tool_chips(const afe_chips_request *request, afe_job *job, afe_error *error);

#endif
