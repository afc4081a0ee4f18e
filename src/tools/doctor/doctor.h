/* Names what is wrong with a camera's raw frames, and can write a repaired one. */
#ifndef AFEKIT_TOOLS_DOCTOR_DOCTOR_H
#define AFEKIT_TOOLS_DOCTOR_DOCTOR_H

#include "format/frame/frame_file.h"
#include "sim/config.h"
#include "tools/common/job.h"

typedef struct afe_doctor_request {
    const char *const *files;
    size_t file_count;
    afe_frame_hints hints;
    const char *sensor; /* gives the layout of a line, and the polarity */
    const char *scene;  /* "dark" or "white", if the frames are known to be that */
    const char *chip;   /* proposes register words for this chip */
    afe_config config;  /* the chip's registers and settings when the frames were taken */
    const char *output; /* the repaired frame */
    const char *report; /* an HTML file */
} afe_doctor_request;

bool afe_tool_doctor(const afe_doctor_request *request, afe_job *job, afe_error *error);

#endif
