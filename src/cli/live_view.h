/* Draws a camera's line on standard error as it changes. */
#ifndef AFEKIT_CLI_LIVE_VIEW_H
#define AFEKIT_CLI_LIVE_VIEW_H

#include "tools/capture/peak.h"

/* Off a terminal it prints only the figures, twice a second. */
void cli_show_line(void *user, const afe_line_view *view);

/* Erases the drawing, if there is one. */
void cli_end_live_view(void);

#endif
