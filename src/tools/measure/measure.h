/* Measures a camera from flat frames, a converter from its codes, or a simulated chip. */
#ifndef AFEKIT_TOOLS_MEASURE_MEASURE_H
#define AFEKIT_TOOLS_MEASURE_MEASURE_H

#include "tools/common/job.h"
#include "tools/measure/request.h"

bool afe_tool_measure(const afe_measure_request *request, afe_job *job, afe_error *error);

#endif
