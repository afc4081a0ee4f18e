/* Parses a command's words, runs its tool, and prints the report or the error. */
#ifndef AFEKIT_CLI_RUN_H
#define AFEKIT_CLI_RUN_H

#include "command/command.h"

enum { EXIT_DONE = 0, EXIT_FINDINGS = 1, EXIT_CANNOT_RUN = 2 };

/* Returns the exit status. With EXIT_CANNOT_RUN it has set the error. */
int cli_run_command(const afe_command *command, int argc, char **argv, afe_error *error);

/* The last thing that a program does: prints the error if there is one, and returns the status. */
int cli_finish(const char *program, int status, afe_error *error);

#endif
