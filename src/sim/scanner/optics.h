/* Scales a picture's row to a sensor of another width, and back. */
#ifndef AFEKIT_SIM_SCANNER_OPTICS_H
#define AFEKIT_SIM_SCANNER_OPTICS_H

#include "sim/scanner/picture.h"

/* Shrinks a row by averaging runs of values, or stretches it by repeating them. */
void afe_resample(const float *from, size_t from_count, float *to, size_t to_count);

/*
 * Spreads a row of the picture over a sensor of fixed width, as light for each of its colours.
 * `spare` has room for three rows of the picture.
 */
void afe_project_row(const afe_picture *picture, const uint16_t *input, float *const *light,
                     size_t sensor_width, float *spare);

#endif
