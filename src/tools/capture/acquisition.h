/* A camera on a serial port, set up as a user has asked and ready to give rows. */
#ifndef AFEKIT_TOOLS_CAPTURE_ACQUISITION_H
#define AFEKIT_TOOLS_CAPTURE_ACQUISITION_H

#include "tools/capture/correction.h"
#include "tools/common/job.h"

/* Zeroed, these leave the camera as it is, which at first averages no lines. */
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
    afe_correction_request correction;
} afe_acquisition_request;

/* It must not move once it is open. */
typedef struct afe_acquisition {
    afe_port port;
    char name[PATH_MAX]; /* of the port */
    afe_connection *connection;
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
 * For another job on an open camera. What the request does not give stays as it was, except that
 * its three corrections go together. Lost lines are counted from 0 again.
 */
bool afe_acquisition_resume(afe_acquisition *acquisition, const afe_acquisition_request *request,
                            const afe_job *job, afe_error *error);

#endif
