/* Reports what a replay covered: the rules that passed, those not checked, and its assumptions. */
#ifndef AFEKIT_TOOLS_CHECK_COVERAGE_H
#define AFEKIT_TOOLS_CHECK_COVERAGE_H

#include "report/report.h"
#include "tools/check/replay.h"

/* Adds "margins", "unchecked" and "notes". Returns the last, for more. */
afe_item *afe_report_coverage(afe_item *root, const afe_replay *replay);

#endif
