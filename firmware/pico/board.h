/* A line camera on an RP2040, apart from how its bytes reach the host. clocks.h has the wiring. */
#ifndef AFEKIT_FIRMWARE_PICO_BOARD_H
#define AFEKIT_FIRMWARE_PICO_BOARD_H

#include "src/camera.h"

/* With a front end, this pin is high while the lamp should be on. Calibration needs it. */
#define BOARD_LAMP_PIN 27

/* Starts the clocks and the camera. `set_lamp` moves the lamp's pin. */
void board_start(afe_camera *camera, int (*receive)(void *context), afe_send_fn *send,
                 void (*set_lamp)(bool is_on));

#endif
