/* Streams a picture's rows from a file, through a simulated scanner, to another file. */
#ifndef AFEKIT_TOOLS_SCAN_SCAN_H
#define AFEKIT_TOOLS_SCAN_SCAN_H

#include "sim/config.h"
#include "sim/imager/faults.h"
#include "tools/common/link_options.h"

typedef struct afe_scan_request {
    const char *input; /* NULL for the test chart */
    const char *output;
    const char *format; /* NULL to go by the output's name */
    unsigned depth;     /* 8 or 16; 0 for the input's */
    const char *trace;  /* a VCD file */
    const char *report; /* an HTML file */

    const char *chip;
    const char *sensor;
    const char *link; /* the chip at each end of a cable; NULL for no cable */
    afe_link_options link_options;
    afe_config config;
    afe_faults faults;
    uint64_t seed;
    bool ideal;

    bool raw;
    bool no_calibrate;
    const char *engine; /* "line" or "pins" */
    unsigned threads;   /* 0 to go by the machine */
} afe_scan_request;

bool afe_tool_scan(const afe_scan_request *request, afe_job *job, afe_error *error);

#endif
