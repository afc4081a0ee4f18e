#ifndef AFEKIT_BASE_MEDIAN_H
#define AFEKIT_BASE_MEDIAN_H

#include <stddef.h>

/* The value that this share of the others lie under. It shuffles them. Of none, 0. */
double afe_quantile(double *values, size_t count, double share);

/* Of two in the middle, the higher. */
static inline double afe_median(double *values, size_t count)
{
    return afe_quantile(values, count, 0.5);
}

#endif
