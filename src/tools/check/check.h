/*
 * Replays a logic capture into the models of a chip and a sensor. Reports the register accesses and
 * the timing, and recovers the codes.
 */
#ifndef AFEKIT_TOOLS_CHECK_CHECK_H
#define AFEKIT_TOOLS_CHECK_CHECK_H

#include "sim/config.h"
#include "tools/common/job.h"

typedef struct afe_check_request {
    const char *capture;
    double sample_rate_hz; /* 0 to take it from the file */
    bool list;             /* only list the capture's channels */

    const char *chip; /* NULL for the one that the capture names; else the default, if no sensor */
    const char *sensor;
    afe_assignments pins;   /* each is PIN=CHANNEL */
    afe_assignments delays; /* each is PIN=TIME, from the probe to the pin */
    afe_config config;      /* the registers and settings are those at the start */
    size_t width;           /* pixels in a line; 0 to detect the lines */

    const char *output; /* the codes, as a picture or a CSV list */
    const char *report; /* an HTML file */
} afe_check_request;

bool afe_tool_check(const afe_check_request *request, afe_job *job, afe_error *error);

#endif
