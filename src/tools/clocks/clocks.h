/* Plans the clocks of a sensor and a front end, tries them on the models, and writes code. */
#ifndef AFEKIT_TOOLS_CLOCKS_CLOCKS_H
#define AFEKIT_TOOLS_CLOCKS_CLOCKS_H

#include "sim/config.h"
#include "tools/common/job.h"

typedef struct afe_clocks_request {
    const char *sensor;
    const char *chip;
    afe_config config;
    unsigned width; /* of a generic sensor */

    afe_optional pixel_rate_hz; /* by default the fastest */
    afe_optional clock_hz;
    afe_optional exposure_s;
    afe_assignments delays;
    afe_assignments inverted; /* each is a list of pins */

    const char *target; /* the kind of code to write */
    const char *output; /* a folder */
    const char *trace;  /* a VCD file */
    const char *report; /* an HTML file */
} afe_clocks_request;

bool afe_tool_clocks(const afe_clocks_request *request, afe_job *job, afe_error *error);

#endif
