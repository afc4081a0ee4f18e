/* Scales a picture's row to a sensor of another width, and back. */
#ifndef AFEKIT_SIM_SCANNER_OPTICS_H
#define AFEKIT_SIM_SCANNER_OPTICS_H

#include <stddef.h>

/* Shrinks a row by averaging runs of values, or stretches it by repeating them. */
void afe_resample(const float *from, size_t from_count, float *to, size_t to_count);

#endif
