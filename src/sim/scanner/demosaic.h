/* From a Bayer mosaic, with red at the top left, to three colours a pixel. */
#ifndef AFEKIT_SIM_SCANNER_DEMOSAIC_H
#define AFEKIT_SIM_SCANNER_DEMOSAIC_H

#include <stddef.h>
#include <stdint.h>

#define AFE_DEMOSAIC_REACH 2

/* Mirrors an index that lies up to the reach outside an even count, keeping its colour. */
size_t afe_mirror(ptrdiff_t index, size_t count);

/* `rows` are five of white-balanced linear light, of even width, with row `y` in the middle. */
void afe_demosaic_row(const uint16_t *const *rows, size_t y, size_t width, uint16_t *rgb);

#endif
