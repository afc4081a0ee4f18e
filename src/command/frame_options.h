#ifndef AFEKIT_COMMAND_FRAME_OPTIONS_H
#define AFEKIT_COMMAND_FRAME_OPTIONS_H

#include "command/option.h"

/* How to read a raw frame, for an afe_frame_hints. `doctor` and `measure` share these options. */
extern const afe_command_option afe_frame_option_rows[];

#endif
