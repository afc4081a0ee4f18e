/* A board with its firmware: takes the rows of a picture, and gives those of its scan. */
#ifndef AFEKIT_RIG_SCANNER_H
#define AFEKIT_RIG_SCANNER_H

#include "rig/firmware.h"
#include "rig/picture.h"

/* Gives the next row of the picture, or NULL with the reason. */
typedef const uint16_t *afe_row_fn(void *context, afe_error *error);

typedef struct afe_scanner_setup {
    afe_board_setup board;
    size_t height;
    afe_row_fn *read_row;
    void *read_context;
    bool calibrate;
    bool raw;                 /* put out the active pixels' codes, and not sRGB */
    unsigned input_channels;  /* 1 or 3 */
    unsigned output_channels; /* 1 or 3; 0 for as many as there are */
    unsigned output_depth;    /* 8 or 16 */
} afe_scanner_setup;

/* Demosaicing looks two rows ahead, so a few are kept at each stage. */
#define AFE_SCANNER_ROWS 8

typedef struct afe_scanner {
    afe_scanner_setup setup;
    afe_board *board;
    afe_firmware firmware;
    afe_picture picture;
    const char *why_pins; /* why the line engine was asked for and not used; else NULL */
    size_t output_width;
    unsigned output_channels;
    unsigned code_channels; /* codes for each pixel */

    size_t rows_scanned;
    size_t rows_given;
    uint16_t *inputs; /* these three have AFE_SCANNER_ROWS rows each */
    uint16_t *codes;
    uint16_t *linear;
    float *light;     /* a band for each colour */
    float *stretched; /* a row of the picture, then one of the sensor */
    uint16_t *developed;
    uint16_t *output;
} afe_scanner;

afe_scanner *afe_scanner_open(const afe_scanner_setup *setup, afe_error *error);
void afe_scanner_close(afe_scanner *scanner);

/* The result lasts until the next call. NULL, with the reason, if the input or the driver fails. */
const uint16_t *afe_scanner_next_row(afe_scanner *scanner, afe_error *error);

#endif
