#ifndef AFEKIT_BASE_MEDIAN_H
#define AFEKIT_BASE_MEDIAN_H

#include <stddef.h>

/* The value that this fraction of the values lie below, or 0 if there are none. Reorders them. */
double afe_quantile(double *values, size_t count, double fraction);

/* Of an even count, it is the higher of the two middle values. */
static inline double afe_median(double *values, size_t count)
{
    return afe_quantile(values, count, 0.5);
}

#endif
