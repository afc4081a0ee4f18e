/* Puts a cause into words, and at the head of the findings that it explains. */
#ifndef AFEKIT_TOOLS_CHECK_CAUSE_WORDING_H
#define AFEKIT_TOOLS_CHECK_CAUSE_WORDING_H

#include "report/report.h"
#include "tools/check/cause/cause.h"

/* Adds "intended_writes", and then the findings: the cause if there is one, its symptoms, the rest.
 */
void afe_report_cause(afe_item *root, const afe_cause *cause, const afe_replay *replay,
                      const afe_findings *findings);

#endif
