/* The camera firmware's core on a simulated board, with a picture in front of its sensor. */
#ifndef AFEKIT_TOOLS_EMULATE_SIMULATED_CAMERA_H
#define AFEKIT_TOOLS_EMULATE_SIMULATED_CAMERA_H

#include "firmware/core/camera.h"
#include "sim/imager/imager.h"
#include "tools/common/scene.h"

/* The exposure at which the picture's white gives the sensor's parameter `white`. */
#define AFE_NOMINAL_EXPOSURE_US 10000

/* It must not move once it is open. */
typedef struct afe_simulated_camera {
    afe_camera core;
    afe_camera_board board; /* the caller sets `receive` and `send`, whose context is this struct */
    afe_imager *imager;
    afe_scene scene;
    afe_camera_light light;
    float *exposed; /* the row in view, scaled by the exposure */
    uint16_t *band;

    bool keeps_time;     /* a line takes as long as a real one would */
    double due_s;        /* when the next one is ready, by afe_monotonic_s() */
    bool is_line_wanted; /* set whenever the core asks for one */
    uint64_t lines;      /* of the picture, that the core has completed */
} afe_simulated_camera;

/* Close the camera even if this fails. */
bool afe_simulated_camera_open(afe_simulated_camera *camera, afe_imager_setup setup,
                               afe_image_reader *picture, const afe_image_info *info,
                               afe_error *error);
void afe_simulated_camera_close(afe_simulated_camera *camera);

/* Holds the next line back for this long. */
void afe_delay_line(afe_simulated_camera *camera, double delay_s);

#endif
