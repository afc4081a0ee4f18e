/* Reads a command's words by its table of options, and prints that table as help. */
#ifndef AFEKIT_CLI_PARSER_H
#define AFEKIT_CLI_PARSER_H

#include "cli/words.h"
#include "command/command.h"

/* The options that are the program's own, and no part of a request. */
typedef struct cli_choices {
    bool json;
    bool help;
} cli_choices;

/* The request may point into files of options, which are listed in `command_line` to be freed. */
bool cli_parse_words(const afe_command *command, cli_words *command_line, void *request,
                     cli_choices *choices, afe_error *error);

void cli_print_help(const afe_command *command);

#endif
