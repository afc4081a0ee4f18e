/* The report of a capture. */
#ifndef AFEKIT_TOOLS_CAPTURE_SUMMARY_H
#define AFEKIT_TOOLS_CAPTURE_SUMMARY_H

#include "base/frame.h"
#include "report/report.h"
#include "tools/capture/acquisition.h"
#include "tools/capture/peak.h"

typedef enum afe_capture_end {
    AFE_CAPTURE_COMPLETE,
    AFE_CAPTURE_CANCELLED,
    AFE_CAPTURE_CAMERA_FAILED,
    AFE_CAPTURE_OUTPUT_FAILED
} afe_capture_end;

typedef struct afe_capture_result {
    uint64_t lines;
    afe_capture_end end;
    afe_error failure;
    afe_frame first_lines; /* whole, as they came */
    afe_peak peak;         /* of the first */

    const char *output; /* the file's name, or NULL */
    bool has_page, has_doctor;
} afe_capture_result;

/* For a camera that has just been opened, before any line. */
void afe_report_open_camera(afe_report *report, const afe_acquisition *camera);

/* The doctor changes the result's `first_lines`. */
bool afe_report_capture(afe_report *report, const afe_acquisition *camera,
                        const afe_capture_result *result, afe_error *error);

#endif
