/* A board with its firmware: calibrates, then turns each row of a picture into its scan. */
#ifndef AFEKIT_RIG_SCANNER_H
#define AFEKIT_RIG_SCANNER_H

#include "rig/board.h"
#include "rig/picture.h"

#include <afekit/shading.h>

typedef struct afe_scanner_setup {
    afe_board_setup board;
    bool calibrate;
    bool raw;                 /* put out the active pixels' codes, and not sRGB */
    unsigned input_channels;  /* 1 or 3 */
    unsigned output_channels; /* 1 or 3; 0 for as many as the sensor has colours */
    unsigned output_depth;    /* 8 or 16 */
} afe_scanner_setup;

typedef struct afe_scanner {
    afe_board *board;
    const char *why_pins; /* why the line engine was asked for and not used; else NULL */
    bool raw;
    size_t output_width;

    afe_calibration calibration;          /* no acquisitions if it was not asked for */
    afe_levels levels[AFE_CHANNEL_COUNT]; /* at the final registers, from the shading lines */
    afe_shading shading;
    afe_picture picture;

    float *light[3];
    uint16_t *codes;
    uint16_t *linear;
    uint16_t *output;
} afe_scanner;

/* A calibration that fails is a finding, not an error: the scan shows what it does. */
afe_scanner *afe_scanner_open(const afe_scanner_setup *setup, afe_error *error);
void afe_scanner_close(afe_scanner *scanner);

/* The result lasts until the next call. NULL, with the reason, if the driver fails. */
const uint16_t *afe_scanner_scan_row(afe_scanner *scanner, const uint16_t *input, afe_error *error);

#endif
