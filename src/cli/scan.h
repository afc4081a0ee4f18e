/* afekit scan, in three parts: its options, the work, and the summary. */
#ifndef AFEKIT_CLI_SCAN_H
#define AFEKIT_CLI_SCAN_H

#include "cli/link_options.h"
#include "format/image/image.h"
#include "sim/scanner/scanner.h"

typedef struct scan_arguments {
    const char *input; /* NULL for the test chart */
    const char *output;
    const char *trace;
    const afe_image_format *format;
    const afe_chip *chip;
    const afe_sensor_type *sensor;
    afe_config request;
    afe_faults faults;
    link_arguments link;
    bool uses_link;
    afe_engine engine;
    uint64_t seed;
    uint64_t threads; /* 0 to go by the machine */
    unsigned depth;
    bool ideal;
    bool raw;
    bool no_calibrate;
    bool json;
} scan_arguments;

int cli_scan_run(void *state, afe_error *error);
int cli_scan_summarize(const scan_arguments *given, const afe_scanner *scanner,
                       const afe_image_info *written, afe_error *error);

#endif
