/* Tries a schedule on the models, which judge it as they would anyone's clocks. */
#ifndef AFEKIT_TOOLS_CLOCKS_TRIAL_H
#define AFEKIT_TOOLS_CLOCKS_TRIAL_H

#include "tools/clocks/design.h"
#include "tools/common/job.h"

/* Reads two lines of a grey ramp, and adds what the models find. Writes the job's trace. */
bool afe_try_design(const afe_design *design, afe_job *job, afe_findings *findings,
                    afe_error *error);

#endif
