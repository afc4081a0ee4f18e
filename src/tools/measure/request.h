/* What to measure, and where the results go. */
#ifndef AFEKIT_TOOLS_MEASURE_REQUEST_H
#define AFEKIT_TOOLS_MEASURE_REQUEST_H

#include "format/frame/frame_file.h"
#include "sim/config.h"

enum { AFE_MAX_MEASURED_PARTS = 10000 };

/* The error for a request with no subject, or with several. */
/* clang-format off */
#define AFE_GIVE_ONE_SUBJECT \
    "give one of frames, an EMVA 1288 descriptor, " AFE_ARG("ramp") " FILE, " \
    AFE_ARG("sine") " FILE and " AFE_ARG("chip") " CHIP"
/* clang-format on */

typedef struct afe_file_list {
    const char *const *names;
    size_t count;
} afe_file_list;

/* What one exposure is. */
typedef enum afe_repeats { AFE_REPEATS_UNKNOWN, AFE_REPEATS_LINES, AFE_REPEATS_FRAMES } afe_repeats;

typedef struct afe_measure_request {
    /* The subject is one of these four. */
    afe_file_list files; /* a camera's exposures, or one EMVA 1288 descriptor that lists them */
    const char *ramp;    /* a file of a converter's codes, as is the next */
    const char *sine;
    const char *chip; /* the name of a chip to simulate */

    afe_frame_hints hints; /* for exposures, a ramp or a sine */

    /* For exposures. */
    afe_file_list darks; /* more of them, taken without light */
    const char *sensor;  /* the name of a linear sensor, whose shielded pixels give black */
    afe_repeats repeats;

    /* For a chip. */
    afe_config config;
    uint64_t seed; /* of the first part */
    size_t parts;  /* up to AFE_MAX_MEASURED_PARTS; 0 stands for 1 */
    bool ideal;

    const char *output; /* a CSV file */
    const char *report; /* an HTML file */
} afe_measure_request;

#endif
