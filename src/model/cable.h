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
    /* These three may be changed at any time. Changing the delay by one makes a bit slip. */
    unsigned delay_bits; /* under 30 * (AFE_CABLE_WORDS - 1) */
    bool is_unplugged;
    uint32_t flip; /* bits to invert in the next word that arrives */

    uint64_t flipped_bits; /* how many random errors there have been */

    double error_rate;
    double bits_to_error; /* good bits before the next error */
    afe_stream errors;
    uint32_t words[AFE_CABLE_WORDS];
    unsigned head;
} afe_cable;

void afe_cable_init(afe_cable *cable, unsigned delay_bits, afe_stream errors);

/* Each bit is inverted with this probability, independently of the others. */
void afe_cable_set_error_rate(afe_cable *cable, double error_rate);

/* Takes a word, first bit highest, and gives the 30 bits that arrive meanwhile. */
uint32_t afe_cable_carry(afe_cable *cable, uint32_t word);

/* afe_cable_carry() for up to AFE_CABLE_WORDS words, in place. */
void afe_cable_carry_all(afe_cable *cable, uint32_t *words, size_t count);

#endif
