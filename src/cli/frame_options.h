#ifndef AFEKIT_CLI_FRAME_OPTIONS_H
#define AFEKIT_CLI_FRAME_OPTIONS_H

#include "cli/option.h"

/* How to read a raw frame, for an afe_frame_hints. `doctor` and `measure` share these options. */
extern const cli_option cli_frame_options[];

#endif
