/* The options that describe a link, for `link` and for `scan --link`. */
#ifndef AFEKIT_CLI_LINK_OPTIONS_H
#define AFEKIT_CLI_LINK_OPTIONS_H

#include "cli/cli.h"
#include "sim/link/transport.h"

enum {
    LINK_CABLE = 2 * CLI_FIRST_LONG_OPTION,
    LINK_LENGTH,
    LINK_PCLK,
    LINK_TXCN,
    LINK_EQUALIZER,
    LINK_TUNE
};

/* clang-format off */
#define LINK_OPTIONS \
    {"cable", required_argument, NULL, LINK_CABLE}, \
    {"length-m", required_argument, NULL, LINK_LENGTH}, \
    {"pclk", required_argument, NULL, LINK_PCLK}, \
    {"txcn", required_argument, NULL, LINK_TXCN}, \
    {"equalizer", required_argument, NULL, LINK_EQUALIZER}, \
    {"tune", no_argument, NULL, LINK_TUNE}
/* clang-format on */

typedef struct link_arguments {
    afe_link_setup setup;
    bool has_any;
    bool has_length;
    bool has_settings;
} link_arguments;

bool cli_take_link_option(link_arguments *given, int option, const char *value, afe_error *error);

/* Fills in what was not given. */
bool cli_finish_link_options(link_arguments *given, afe_error *error);

#endif
