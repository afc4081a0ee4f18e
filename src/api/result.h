/* Makes a result, by running some work as a job. */
#ifndef AFEKIT_API_RESULT_H
#define AFEKIT_API_RESULT_H

#include "api/request.h"

typedef bool afe_work_fn(const afe_request *request, void *context, afe_job *job, afe_error *error);

afe_result *afe_result_of(afe_request *request, afe_work_fn *work, void *context);

#endif
