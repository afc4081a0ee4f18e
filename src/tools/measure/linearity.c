#include "tools/measure/linearity.h"

#include <math.h>

enum { MIN_CODES = 4 };

void afe_measure_linearity(afe_linearity *result, const uint32_t *histogram, unsigned first_code,
                           unsigned last_code, afe_level_fn *level_of, const void *context)
{
    afe_linearity *r = result;
    uint64_t under = 0;
    uint64_t within = 0;

    for (unsigned code = 0; code <= last_code; code++)
        *(code < first_code ? &under : &within) += histogram[code];
    r->first_code = first_code;
    r->first_level = level_of(context, under);
    const double span = level_of(context, under + within) - r->first_level;
    r->count = last_code >= first_code + MIN_CODES && span > 0 ? last_code - first_code + 1 : 0;
    if (r->count == 0)
        return;

    r->lsb = span / (double)r->count;
    r->hits_per_code = (double)within / (double)r->count;
    r->dnl_min = r->dnl_max = r->inl_min = r->inl_max = 0;
    r->missing_codes = 0;
    for (size_t i = 0; i < r->count; i++) {
        const double edge = level_of(context, under);
        under += histogram[first_code + i];
        r->dnl[i] = (level_of(context, under) - edge) / r->lsb - 1;
        r->inl[i] = (edge - r->first_level) / r->lsb - (double)i;
        r->dnl_min = fmin(r->dnl_min, r->dnl[i]);
        r->dnl_max = fmax(r->dnl_max, r->dnl[i]);
        r->inl_min = fmin(r->inl_min, r->inl[i]);
        r->inl_max = fmax(r->inl_max, r->inl[i]);
        r->missing_codes += histogram[first_code + i] == 0;
    }
}
