#include "base/median.h"

/* Hoare's partition: none up to the returned place is over any behind it. */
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
        const double kept = values[low];
        values[low] = values[high];
        values[high] = kept;
    }
}

double afe_quantile(double *values, size_t count, double share)
{
    if (count == 0)
        return 0;

    const size_t rank = share < 1 ? (size_t)(share * (double)count) : count - 1;
    for (size_t low = 0, high = count - 1; low < high;) {
        const size_t split = partition(values, low, high);
        if (rank <= split)
            high = split;
        else
            low = split + 1;
    }
    return values[rank];
}
