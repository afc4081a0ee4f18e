/* What to measure, and where the results go. */
#ifndef AFEKIT_TOOLS_MEASURE_REQUEST_H
#define AFEKIT_TOOLS_MEASURE_REQUEST_H

#include "format/frame/frame_file.h"
#include "sim/config.h"

enum { AFE_MAX_MEASURED_PARTS = 10000 };

/* The error for a request with no subject, or with several. */
/* clang-format off */
#define AFE_GIVE_ONE_SUBJECT \
    "give one of an EMVA 1288 descriptor, " AFE_ARG("ramp") " FILE, " \
    AFE_ARG("sine") " FILE and " AFE_ARG("chip") " CHIP"
/* clang-format on */

typedef struct afe_measure_request {
    /* The subject is one of these four. */
    const char *descriptor; /* an EMVA 1288 file that lists a camera's frames */
    const char *ramp;       /* a file of a converter's codes, as is the next */
    const char *sine;
    const char *chip; /* the name of a chip to simulate */

    afe_frame_hints hints; /* for a ramp or a sine */

    /* For a chip. */
    afe_config config;
    uint64_t seed; /* of the first part */
    size_t parts;  /* up to AFE_MAX_MEASURED_PARTS; 0 stands for 1 */
    bool ideal;

    const char *output; /* a CSV file */
    const char *report; /* an HTML file */
} afe_measure_request;

#endif
