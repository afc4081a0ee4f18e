/* The 8b/10b line code of Widmer and Franaszek, as in IEEE 802.3 clause 36. */
#ifndef AFEKIT_MODEL_CODE8B10B_H
#define AFEKIT_MODEL_CODE8B10B_H

#include <stdbool.h>
#include <stdint.h>

/* A character is a byte, with this bit for a control character. */
#define AFE_CONTROL 0x100U
#define AFE_K(low_five, high_three) (AFE_CONTROL | (high_three) << 5 | (low_five))

/* Beside a decoded character. */
#define AFE_CODE_ERROR 0x200U      /* no character has this symbol */
#define AFE_DISPARITY_ERROR 0x400U /* not at this running disparity */

/* Beside a block at negative disparity: it has its inverse at positive; it turns the disparity. */
enum { AFE_BLOCK_LEANS = 0x40, AFE_BLOCK_TURNS = 0x80 };

/* From the usual fghj of x.7 to the other. */
enum { AFE_ALTERNATE_SEVEN_CHANGE = 0x9 };

/* The data characters' two blocks, in tables that fit vector registers. */
typedef struct afe_8b10b_blocks {
    uint8_t six_of[32], four_of[16];
    uint8_t low_of[64], high_of[16]; /* the byte's bits, in their places */
} afe_8b10b_blocks;

/* A symbol has "a", the first bit on the wire, in bit 9. Disparity is true when positive. */
typedef struct afe_8b10b {
    uint16_t symbols[2][512];     /* with the next disparity in bit 15; 0 for no such character */
    uint16_t characters[2][1024]; /* likewise */
    afe_8b10b_blocks blocks;
} afe_8b10b;

void afe_8b10b_init(afe_8b10b *code);

/* 0, leaving the disparity alone, for a control character that is not one of the twelve. */
static inline unsigned afe_8b10b_encode(const afe_8b10b *code, unsigned character, bool *disparity)
{
    const unsigned entry = code->symbols[*disparity][character];

    *disparity = entry != 0 ? entry >> 15 : *disparity;
    return entry & 0x3FFU;
}

/* After an error the disparity follows the bits that came, so that one error does not spread. */
static inline unsigned afe_8b10b_decode(const afe_8b10b *code, unsigned symbol, bool *disparity)
{
    const unsigned entry = code->characters[*disparity][symbol];

    *disparity = entry >> 15;
    return entry & 0x7FFFU;
}

/* The oldest bit is the highest. Bit i of the result is set where a comma, and so a symbol, starts
 * at bit i. */
static inline uint64_t afe_8b10b_commas(uint64_t bits)
{
    /* 0011111 or 1100000: of the six steps from bit to bit, only the second is a change. */
    const uint64_t changes = bits ^ bits << 1;
    const uint64_t same = ~changes;

    return same & changes << 1 & same << 2 & same << 3 & same << 4 & same << 5 & ~(uint64_t)0x3F;
}

#endif
