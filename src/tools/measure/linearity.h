/* DNL and INL by the histogram method of IEEE 1241, with INL against the line through the ends. */
#ifndef AFEKIT_TOOLS_MEASURE_LINEARITY_H
#define AFEKIT_TOOLS_MEASURE_LINEARITY_H

#include "tools/common/scale.h"

typedef struct afe_linearity {
    unsigned first_code;
    size_t count;          /* 0 if too few codes were covered */
    double dnl[AFE_CODES]; /* in LSB, from the first code on */
    double inl[AFE_CODES]; /* of each code's lower edge */
    double first_level;    /* the first code's lower edge, in the input's units */
    double lsb;            /* the mean width of a code, in the same units */

    double dnl_min, dnl_max, inl_min, inl_max;
    size_t missing_codes;
    double hits_per_code;
} afe_linearity;

/* Returns the input level under which this many of the samples lie. */
typedef double afe_level_fn(const void *context, uint64_t samples);

void afe_measure_linearity(afe_linearity *result, const uint32_t *histogram, unsigned first_code,
                           unsigned last_code, afe_level_fn *level_of, const void *context);

#endif
