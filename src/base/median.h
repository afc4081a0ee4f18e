#ifndef AFEKIT_BASE_MEDIAN_H
#define AFEKIT_BASE_MEDIAN_H

#include <stddef.h>

/* Sorts the values, of which there must be some. Of two in the middle, the higher. */
double afe_median(double *values, size_t count);

#endif
