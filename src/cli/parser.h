/* Reads a command's words by its table of options, and prints that table as help. */
#ifndef AFEKIT_CLI_PARSER_H
#define AFEKIT_CLI_PARSER_H

#include "cli/command.h"

/* The options that are the program's own, and no part of a request. */
typedef struct cli_choices {
    bool json;
    bool help;
} cli_choices;

bool cli_parse_words(const cli_command *command, int argc, char **argv, void *request,
                     cli_choices *choices, afe_error *error);

void cli_print_help(const cli_command *command);

#endif
