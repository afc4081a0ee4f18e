#include "base/median.h"

#include <math.h>

/* Hoare's partition. No value up to the returned index is greater than any value after it. */
static size_t partition(double *values, size_t low, size_t high)
{
    const double pivot = values[low + (high - low) / 2];

    for (;; low++, high--) {
        while (values[low] < pivot)
            low++;
        while (values[high] > pivot)
            high--;
        if (low >= high)
            return high;
        const double swapped = values[low];
        values[low] = values[high];
        values[high] = swapped;
    }
}

double afe_quantile(double *values, size_t count, double fraction)
{
    if (count == 0)
        return 0;

    const size_t rank = fraction < 1 ? (size_t)(fraction * (double)count) : count - 1;
    for (size_t low = 0, high = count - 1; low < high;) {
        const size_t split = partition(values, low, high);
        if (rank <= split)
            high = split;
        else
            low = split + 1;
    }
    return values[rank];
}

double afe_robust_sigma(double *values, size_t count, double *median)
{
    const double middle = afe_median(values, count);

    if (median)
        *median = middle;
    for (size_t i = 0; i < count; i++)
        values[i] = fabs(values[i] - middle);
    return afe_median(values, count) * AFE_SIGMA_PER_MAD;
}
