/* Reads lines from a camera on a serial port into a file. */
#ifndef AFEKIT_TOOLS_CAPTURE_CAPTURE_H
#define AFEKIT_TOOLS_CAPTURE_CAPTURE_H

#include "tools/capture/acquisition.h"
#include "tools/common/job.h"

typedef struct afe_capture_request {
    afe_acquisition_request camera;
    afe_optional lines; /* 0 for no end. By default 1, or no end if `is_live` */
    bool is_live;       /* show each line to the job's context */
    bool wants_doctor;
    const char *output;
    const char *report; /* an HTML file */
} afe_capture_request;

/* Once a line has come, a failure is a finding, and the output keeps every whole line. */
bool afe_tool_capture(const afe_capture_request *request, afe_job *job, afe_error *error);

/* The same, on a camera that is open already and stays so. */
bool afe_capture_from(afe_acquisition *camera, const afe_capture_request *request, afe_job *job,
                      afe_error *error);

#endif
