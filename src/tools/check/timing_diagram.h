/* Draws one pixel's clocks, and each rule's pins around its first violation. */
#ifndef AFEKIT_TOOLS_CHECK_TIMING_DIAGRAM_H
#define AFEKIT_TOOLS_CHECK_TIMING_DIAGRAM_H

#include "report/report.h"
#include "tools/check/replay.h"

/* Adds the pixel's plot, and one for each finding of the replay that has a snapshot. */
void afe_report_timing_diagrams(afe_item *parent, const afe_replay *replay);

#endif
