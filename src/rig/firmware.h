/* What a scanner's firmware does before the first page: the driver's calibration and shading. */
#ifndef AFEKIT_RIG_FIRMWARE_H
#define AFEKIT_RIG_FIRMWARE_H

#include "rig/board.h"

#include <afekit/shading.h>

typedef struct afe_firmware {
    afe_board *board;
    afe_calibration calibration;          /* no acquisitions until it has run */
    afe_levels levels[AFE_CHANNEL_COUNT]; /* at the final registers, on the last shading lines */
    unsigned clipped_low;                 /* a bit for each channel, on those same lines */
    unsigned clipped_high;
    afe_shading shading; /* until it has run, full scale is white */
    uint16_t *band;
    uint16_t *sorted;
} afe_firmware;

/* Close it even if this fails. */
bool afe_firmware_open(afe_firmware *firmware, afe_board *board, afe_error *error);
void afe_firmware_close(afe_firmware *firmware);

/* Levels out of reach are a finding, not an error: the scan shows what they do. */
bool afe_firmware_calibrate(afe_firmware *firmware, const afe_request *request, afe_error *error);

#endif
