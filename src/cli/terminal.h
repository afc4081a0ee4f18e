/* Progress and Ctrl-C. */
#ifndef AFEKIT_CLI_TERMINAL_H
#define AFEKIT_CLI_TERMINAL_H

#include "tools/common/context.h"

/*
 * Shows progress on a terminal once the work has taken a while, and notices on standard error. From
 * the first time that a tool asks whether to continue, Ctrl-C and its kin only cancel the work, so
 * that drafts can be removed.
 */
afe_context cli_context(void);

/* Erases the line of progress, or the live view. */
void cli_progress_end(void);

bool cli_is_interrupted(void);
void cli_forget_interrupt(void);

/* If a signal cancelled the work, lets it end the program now. */
void cli_pass_on_interrupt(void);

#endif
