/* Where -o sends recovered codes: to a list, or into a picture. */
#ifndef AFEKIT_CLI_CODES_H
#define AFEKIT_CLI_CODES_H

#include "cli/cli.h"
#include "tools/common/picture_builder.h"

/* Zeroed, it takes samples and keeps none. */
typedef struct cli_codes {
    afe_output output;
    const afe_image_format *format; /* NULL for a list */
    FILE *list;
    afe_picture_builder mosaic;
    bool has_colours;
} cli_codes;

/* `name` may be NULL. Close it even if this fails. */
bool cli_codes_open(cli_codes *codes, const char *name, bool wants_picture, afe_error *error);
void cli_codes_close(cli_codes *codes);

/* `codes` is a cli_codes. */
void cli_codes_take(void *codes, const afe_sample *sample);

/* Completes the draft. Where no picture comes of the samples, that fails only if -o wants one. */
bool cli_codes_finish(cli_codes *codes, const afe_sensor_class *sensor, afe_error *error);

#endif
