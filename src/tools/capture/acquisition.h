/* A camera on a serial port, set up as a user has asked and ready to give rows. */
#ifndef AFEKIT_TOOLS_CAPTURE_ACQUISITION_H
#define AFEKIT_TOOLS_CAPTURE_ACQUISITION_H

#include "tools/capture/correction.h"
#include "tools/common/job.h"

/* Zeroed, these leave the camera as it is. */
typedef struct afe_camera_settings {
    const char *exposure; /* a time, or "auto" */
    unsigned average;
    bool calibrate;
    const char *light; /* "dark", "white" or "scene" */
    afe_config config; /* register words, gains and offsets */
} afe_camera_settings;

typedef struct afe_acquisition_request {
    const char *port;
    unsigned baud; /* 0 for the usual */
    afe_connection_setup connection;
    afe_camera_settings settings;
    const char *dark, *white; /* name files or arrays of lines; or are NULL */
    bool is_lit_only;
} afe_acquisition_request;

/* What a job may choose for itself alone. */
typedef struct afe_reading_options {
    unsigned average;
    afe_camera_light light;
    double timeout_s;
    bool is_lit_only;
    afe_reference dark, white;
} afe_reading_options;

/* It must not move once it is open. */
typedef struct afe_acquisition {
    afe_port port;
    char name[PATH_MAX]; /* of the port */
    afe_connection *connection;
    afe_reading_options usual; /* as the camera was opened */
    afe_correction correction;
    afe_camera_light light;
    afe_findings findings; /* of the last setting up */
    char calibration_problem[160];
} afe_acquisition;

/* Close it even if this fails. That turns the light on again, if it was switched. */
bool afe_acquisition_open(afe_acquisition *acquisition, const afe_acquisition_request *request,
                          const afe_job *job, afe_error *error);
void afe_acquisition_close(afe_acquisition *acquisition);

/*
 * For another job on an open camera. The board keeps an exposure, a gain or a register that the
 * request sets. Its other options hold until afe_acquisition_pause(), which must follow in any
 * case.
 */
bool afe_acquisition_resume(afe_acquisition *acquisition, const afe_acquisition_request *request,
                            const afe_job *job, afe_error *error);
void afe_acquisition_pause(afe_acquisition *acquisition);

#endif
