#include "sim/scanner/optics.h"

#include <stdint.h>

void afe_resample(const float *from, size_t from_count, float *to, size_t to_count)
{
    if (from_count <= to_count) {
        for (size_t i = 0; i < to_count; i++)
            to[i] = from[(uint64_t)i * from_count / to_count];
        return;
    }

    for (size_t i = 0, next = 0; i < to_count; i++) {
        const size_t first = next;
        float sum = 0;
        for (; next < from_count && (uint64_t)next * to_count / from_count == i; next++)
            sum += from[next];
        to[i] = sum / (float)(next - first);
    }
}
