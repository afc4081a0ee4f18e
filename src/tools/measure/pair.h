/* Temporal noise against level, from two exposures under the same light, which may be uneven. */
#ifndef AFEKIT_TOOLS_MEASURE_PAIR_H
#define AFEKIT_TOOLS_MEASURE_PAIR_H

#include <stdbool.h>
#include <stddef.h>

/* A pair's range of levels is cut into 32 bins at most, and a part of one at each end. */
enum { AFE_PAIR_BINS = 34 };

/* The noise of pixels that have about the same level. Zeroed, it has none. */
typedef struct afe_noise {
    double level;
    double variance;
    double degrees;       /* of freedom */
    double clipped_share; /* of the values, at the converter's first or last code */
} afe_noise;

void afe_noise_merge(afe_noise *into, const afe_noise *more);

typedef struct afe_pair {
    const float *first, *second;
    size_t count;
    bool is_codes;
    bool is_spectrum; /* a line whose parts may flicker apart */
} afe_pair;

typedef struct afe_pair_noise {
    afe_noise bins[AFE_PAIR_BINS]; /* from low levels to high; some are empty */
    afe_noise ends[2];             /* the pixels within the noise of the lowest and highest level */
    double end_shares[2];          /* of all pixels */
} afe_pair_noise;

/* Returns whether the two are separate exposures under the same light. */
bool afe_measure_pair(afe_pair_noise *noise, const afe_pair *pair);

#endif
