/* One direction of a cable: it delays 30-bit words by any number of bits, and damages them. */
#ifndef AFEKIT_MODEL_CABLE_H
#define AFEKIT_MODEL_CABLE_H

#include "model/noise.h"

#include <stdbool.h>

#define AFE_WORD_BITS 30U
#define AFE_WORD_MASK ((1U << AFE_WORD_BITS) - 1)

/* No 8b/10b word is all zeros, so that stands for a line that nobody drives. */
#define AFE_SILENCE 0U

#define AFE_CABLE_WORDS 512U

typedef struct afe_cable {
    /* Change these at any time. One bit more or less of delay is a slip. */
    unsigned delay_bits; /* under 30 * (AFE_CABLE_WORDS - 1) */
    bool pulled;
    uint32_t flip; /* these bits of the next word to arrive */

    uint64_t flipped_bits; /* by the error rate */

    double error_rate;
    double bits_to_error;
    afe_stream errors;
    uint32_t words[AFE_CABLE_WORDS];
    unsigned head;
} afe_cable;

void afe_cable_init(afe_cable *cable, unsigned delay_bits, afe_stream errors);

/* Each bit is flipped on its own, with this probability. */
void afe_cable_set_error_rate(afe_cable *cable, double error_rate);

/* Takes a word, first bit highest, and gives the 30 bits that arrive meanwhile. */
uint32_t afe_cable_carry(afe_cable *cable, uint32_t word);

/* The same for up to AFE_CABLE_WORDS, in place. */
void afe_cable_carry_all(afe_cable *cable, uint32_t *words, size_t count);

#endif
