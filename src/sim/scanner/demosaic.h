/* From a Bayer mosaic, with red at the top left, to three colours a pixel. */
#ifndef AFEKIT_SIM_SCANNER_DEMOSAIC_H
#define AFEKIT_SIM_SCANNER_DEMOSAIC_H

#include <stddef.h>
#include <stdint.h>

#define AFE_DEMOSAIC_REACH 2

/*
 * Reflects an index that is up to AFE_DEMOSAIC_REACH outside 0..count - 1 back into that range.
 * `count` is even, and the result has the same Bayer colour.
 */
size_t afe_mirror(ptrdiff_t index, size_t count);

/* Interpolates row `y`, the middle of five `rows` of white-balanced linear light and even width. */
void afe_demosaic_row(const uint16_t *const *rows, size_t y, size_t width, uint16_t *rgb);

#endif
