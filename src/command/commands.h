#ifndef AFEKIT_COMMAND_COMMANDS_H
#define AFEKIT_COMMAND_COMMANDS_H

#include "command/command.h"

/* In the order of --help, and then NULL. */
extern const afe_command *const afe_commands[];

const afe_command *afe_find_command(const char *name, afe_error *error);

#endif
