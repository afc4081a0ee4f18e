/* Lays a picture's row across a sensor of another width, and back. */
#ifndef AFEKIT_SIM_SCANNER_OPTICS_H
#define AFEKIT_SIM_SCANNER_OPTICS_H

#include <stddef.h>

/* Each value of the shorter row goes with a run of the longer one: it is their mean, or their
 * source. */
void afe_resample(const float *from, size_t from_count, float *to, size_t to_count);

#endif
