/* Faults put into any frame of codes, sized by that frame's own noise and levels. */
#ifndef AFEKIT_TESTS_DAMAGE_H
#define AFEKIT_TESTS_DAMAGE_H

#include "support/frames.h"

/* What a frame has, and a fault may need in order to show. */
enum {
    HAS_LINES = 1,   /* 8 or more */
    HAS_AREA = 2,    /* 128 lines or more */
    HAS_LIGHT = 4,   /* in most pixels, far above black */
    HAS_SHAPE = 8,   /* a pattern that all lines share */
    HAS_PEAKS = 16,  /* spectral lines */
    HAS_CARRIES = 32 /* a high byte that changes; try_damages() finds that out itself */
};

afe_frame copy_of(const afe_frame *frame);
void quantize(afe_frame *frame, unsigned bits);

/* A copy with the fault that `rule` should name. `amount` runs from 0, for slight, to 1. */
afe_frame damaged_by(const char *rule, const afe_frame *sound, double amount, uint64_t *dice);

/* Counts one case of each fault that can show in a frame with these `features`. */
void try_damages(tally *t, const afe_frame *sound, unsigned features, const char *name,
                 uint64_t *dice);

#endif
