#ifndef AFEKIT_TOOLS_CAMERA_BAUD_H
#define AFEKIT_TOOLS_CAMERA_BAUD_H

#include <stdbool.h>

/* Any rate, such as an Arduino's 250000, and not only those that POSIX names. On failure errno says
 * why. */
bool afe_set_baud(int file, unsigned baud);

#endif
