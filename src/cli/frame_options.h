/* The options that say how to read a raw frame, which `doctor` and `measure` share. */
#ifndef AFEKIT_CLI_FRAME_OPTIONS_H
#define AFEKIT_CLI_FRAME_OPTIONS_H

#include "cli/cli.h"
#include "format/frame/frame_file.h"

/* Above any command's own. */
enum {
    FRAME_BITS = 2 * CLI_FIRST_LONG_OPTION,
    FRAME_WIDTH,
    FRAME_CHANNELS,
    FRAME_COLUMN,
    FRAME_SKIP,
    FRAME_BIG_ENDIAN
};

/* clang-format off */
#define FRAME_OPTIONS \
    {"bits", required_argument, NULL, FRAME_BITS}, \
    {"channels", required_argument, NULL, FRAME_CHANNELS}, \
    {"column", required_argument, NULL, FRAME_COLUMN}, \
    {"skip", required_argument, NULL, FRAME_SKIP}, \
    {"big-endian", no_argument, NULL, FRAME_BIG_ENDIAN}
/* clang-format on */

#define FRAME_HELP                                                                                 \
    "  --bits N            of a code; up to 8, a headerless file has a byte for each\n"            \
    "  --channels 3        grey values are red, green and blue in turn\n"                          \
    "  --column N          take this column of a text file, counted from 1\n"                      \
    "  --skip BYTES        pass over the start of a headerless file\n"                             \
    "  --big-endian        a headerless file has the high byte first\n"

bool cli_take_frame_option(afe_frame_hints *hints, int option, const char *value, afe_error *error);

#endif
