/* The 8b/10b line code of Widmer and Franaszek, as in IEEE 802.3 clause 36. */
#ifndef AFEKIT_MODEL_CODE8B10B_H
#define AFEKIT_MODEL_CODE8B10B_H

#include <stdbool.h>
#include <stdint.h>

/*
 * A character is a byte, HGFEDCBA, plus AFE_CONTROL for a control character. It is sent as a 10-bit
 * symbol: a 6-bit block, abcdei, that encodes EDCBA, and a 4-bit block, fghj, for HGF.
 */
#define AFE_CONTROL 0x100U
#define AFE_K(low_five, high_three) (AFE_CONTROL | (high_three) << 5 | (low_five))

#define AFE_SYMBOL_BITS 10U
#define AFE_SYMBOL_MASK 0x3FFU
enum { AFE_5B_MASK = 0x1F, AFE_6B_MASK = 0x3F, AFE_4B_MASK = 0x0F };
#define AFE_EI_MASK 3U /* the last two bits of abcdei */

/* Set in a table's entry if the running disparity is positive afterward. */
#define AFE_NEXT_POSITIVE 0x8000U

/* Flags in the result of afe_8b10b_decode(). */
#define AFE_CODE_ERROR 0x200U      /* no character has this symbol */
#define AFE_DISPARITY_ERROR 0x400U /* the symbol is illegal at this running disparity */

/*
 * Flags in an encoding table's entry, which holds the block for negative disparity. INVERTS: its
 * complement is sent at positive disparity. FLIPS_DISPARITY: it has unequal ones and zeros.
 */
enum { AFE_BLOCK_INVERTS = 0x40, AFE_BLOCK_FLIPS_DISPARITY = 0x80 };

/* Turns the primary fghj of D.x.7 into the alternate one. */
enum { AFE_ALTERNATE_SEVEN_XOR = 0x9 };

/* The two blocks of the data characters, in tables that fit vector registers. */
typedef struct afe_8b10b_blocks {
    uint8_t encode_5b6b[32], encode_3b4b[16];
    uint8_t decode_6b[64], decode_4b[16]; /* to EDCBA and HGF, in their places in the byte */
} afe_8b10b_blocks;

/* A symbol has "a", the first bit on the wire, in bit 9. Disparity is true when positive. */
typedef struct afe_8b10b {
    uint16_t symbols[2][512];     /* by disparity and character; 0 for no such character */
    uint16_t characters[2][1024]; /* by disparity and symbol */
    afe_8b10b_blocks blocks;
} afe_8b10b;

void afe_8b10b_init(afe_8b10b *code);

/* Returns 0, and leaves the disparity alone, for a control character that 8b/10b lacks. */
static inline unsigned afe_8b10b_encode(const afe_8b10b *code, unsigned character, bool *disparity)
{
    const unsigned entry = code->symbols[*disparity][character];

    *disparity = entry != 0 ? (entry & AFE_NEXT_POSITIVE) != 0 : *disparity;
    return entry & AFE_SYMBOL_MASK;
}

/* After an error the disparity follows the bits that came, so that one error does not spread. */
static inline unsigned afe_8b10b_decode(const afe_8b10b *code, unsigned symbol, bool *disparity)
{
    const unsigned entry = code->characters[*disparity][symbol];

    *disparity = (entry & AFE_NEXT_POSITIVE) != 0;
    return entry & ~AFE_NEXT_POSITIVE;
}

/*
 * Finds the commas in a stream of bits whose oldest is the highest. Bit i of the result is set if a
 * comma, and so a symbol, starts at bit i.
 */
static inline uint64_t afe_8b10b_commas(uint64_t bits)
{
    /* 0011111 or 1100000: of the six steps from bit to bit, only the second is a change. */
    const uint64_t changes = bits ^ bits << 1;
    const uint64_t same = ~changes;
    const uint64_t whole = UINT64_MAX << 6; /* lower down, all seven bits have not yet come */

    return same & changes << 1 & same << 2 & same << 3 & same << 4 & same << 5 & whole;
}

#endif
