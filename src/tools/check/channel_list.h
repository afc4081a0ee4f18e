/* Reports what channels a capture has. */
#ifndef AFEKIT_TOOLS_CHECK_CHANNEL_LIST_H
#define AFEKIT_TOOLS_CHECK_CHANNEL_LIST_H

#include "format/capture/capture.h"
#include "report/report.h"

/* Reads the whole capture, to count each channel's edges. Takes the capture over in any case. */
bool afe_report_capture_channels(afe_item *root, afe_capture *capture, afe_error *error);

#endif
