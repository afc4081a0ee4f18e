/* Gives the codes that a chip would make of a sensor's waveform, and finds where to sample it. */
#ifndef AFEKIT_TOOLS_DIGITIZE_DIGITIZE_H
#define AFEKIT_TOOLS_DIGITIZE_DIGITIZE_H

#include "sim/config.h"
#include "tools/common/job.h"

typedef struct afe_digitize_request {
    const char *waveform;
    const char *channel;   /* a name, or a number from 1; NULL for the first voltage */
    double sample_rate_hz; /* for a file with no time base */
    bool invert;
    const char *sensor; /* may be NULL */
    bool list;          /* only list the waveform's channels */

    /* What is not given of these is found from the waveform. */
    double pixel_rate_hz;
    afe_optional phase_s;     /* the start of any pixel */
    afe_optional reference_s; /* the sampling clocks' edges, from a pixel's start */
    afe_optional video_s;
    afe_optional black_v; /* of a sensor that holds its output */

    const char *chip; /* NULL for the default */
    afe_config config;
    bool ideal;
    uint64_t seed;

    bool sweep;         /* report signal and noise against the two sampling times */
    const char *output; /* the codes, as a CSV list or a picture */
    const char *report; /* an HTML file */
} afe_digitize_request;

bool afe_tool_digitize(const afe_digitize_request *request, afe_job *job, afe_error *error);

#endif
