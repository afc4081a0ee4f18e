/* What a scanner's firmware does before the first page: the driver's calibration and shading. */
#ifndef AFEKIT_SIM_SCANNER_CALIBRATOR_H
#define AFEKIT_SIM_SCANNER_CALIBRATOR_H

#include "sim/imager/imager.h"

#include <afekit/shading.h>

typedef struct afe_calibrator {
    afe_imager *imager;
    afe_calibration calibration;          /* all zeros until afe_calibrator_run() */
    bool has_levels;                      /* afe_calibrator_run() has measured the next three */
    afe_levels levels[AFE_CHANNEL_COUNT]; /* at the final registers, on the last shading lines */
    unsigned clipped_low;                 /* a bit for each channel, on those same lines */
    unsigned clipped_high;
    afe_shading shading; /* before afe_calibrator_run(), maps full scale to white */
    uint16_t *band;
    uint16_t *sorted;
} afe_calibrator;

/* Close it even if this fails. */
bool afe_calibrator_open(afe_calibrator *calibrator, afe_imager *imager, afe_error *error);
void afe_calibrator_close(afe_calibrator *calibrator);

/* An unreachable level is a finding and not an error, so the scan still shows its effect. */
bool afe_calibrator_run(afe_calibrator *calibrator, const afe_config *config, afe_error *error);

#endif
