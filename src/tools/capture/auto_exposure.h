#ifndef AFEKIT_TOOLS_CAPTURE_AUTO_EXPOSURE_H
#define AFEKIT_TOOLS_CAPTURE_AUTO_EXPOSURE_H

#include "tools/camera/connection.h"

/* Sets the exposure that brings a steady scene's peak to 80 % of saturation, or warns why it
 * cannot. */
bool afe_choose_exposure(afe_connection *connection, afe_findings *findings, afe_error *error);

#endif
