/* A board with its firmware: takes the rows of a picture, and gives those of its scan. */
#ifndef AFEKIT_SIM_SCANNER_SCANNER_H
#define AFEKIT_SIM_SCANNER_SCANNER_H

#include "sim/scanner/calibrator.h"
#include "sim/scanner/picture.h"

typedef struct afe_scanner_setup {
    afe_imager_setup imager;
    size_t height;
    bool calibrate;
    bool raw;                 /* put out the active pixels' codes, and not sRGB */
    unsigned input_channels;  /* 1 or 3 */
    unsigned output_channels; /* 1 or 3; 0 for as many as there are */
    unsigned output_depth;    /* 8 or 16 */
} afe_scanner_setup;

typedef struct afe_scanner {
    afe_scanner_setup setup;
    afe_imager *imager;
    afe_calibrator calibrator;
    afe_picture picture;
    const char *why_pins; /* why the line engine was asked for and not used; else NULL */
    size_t output_width;
    unsigned output_channels;
    unsigned code_channels; /* codes for each pixel */
    double psnr_db;         /* after the scan */
} afe_scanner;

afe_scanner *afe_scanner_open(const afe_scanner_setup *setup, afe_error *error);
void afe_scanner_close(afe_scanner *scanner);

/* Each callback gets its rows in order, but from any thread. The two may run at the same time. */
typedef struct afe_row_stream {
    const uint16_t *(*read)(void *context,
                            afe_error *error); /* NULL, with the reason, on failure */
    bool (*write)(void *context, size_t y, const uint16_t *row, afe_error *error);
    void *context;
} afe_row_stream;

/* Scans every row. The result is the same for any number of threads. */
bool afe_scan_page(afe_scanner *scanner, afe_row_stream rows, unsigned threads, afe_error *error);

/* A real sensor has its own width. A generic one is as wide as the picture, or a pixel more. */
static inline bool afe_scanner_needs_optics(const afe_scanner *scanner)
{
    return scanner->imager->board.sensor->kind->layout.active > 0;
}

#endif
