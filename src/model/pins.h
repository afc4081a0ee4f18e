/*
 * Copies member by member. Copying the whole struct loads in one piece what was just stored in
 * several, which stalls the processor for longer than a model's step takes.
 */
#ifndef AFEKIT_MODEL_PINS_H
#define AFEKIT_MODEL_PINS_H

#include <afekit/model.h>

static inline void afe_pins_copy(afe_pins *to, const afe_pins *from)
{
    to->level = from->level;
    to->driven = from->driven;
    to->unknown = from->unknown;
}

static inline bool afe_pins_equal(const afe_pins *a, const afe_pins *b)
{
    return a->level == b->level && a->driven == b->driven && a->unknown == b->unknown;
}

#endif
