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

/* The standard deviation of a normal distribution, over its median absolute deviation. */
#define AFE_SIGMA_PER_MAD 1.4826

/* A standard deviation that outliers leave alone. Overwrites the values. `median` may be NULL. */
double afe_robust_sigma(double *values, size_t count, double *median);

#endif
