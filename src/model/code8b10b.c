#include "model/code8b10b.h"

#include <string.h>

enum { BYTES = 256, CHARACTERS = 512, SYMBOLS = 1024 };

/* abcdei and fghj at negative disparity, in octal and hexadecimal. */
static const uint8_t encode_5b6b[32] = {047, 035, 055, 061, 065, 051, 031, 070, 071, 045, 025,
                                        064, 015, 054, 034, 027, 033, 043, 023, 062, 013, 052,
                                        032, 072, 063, 046, 026, 066, 016, 056, 036, 053};
static const uint8_t encode_3b4b[8] = {0xB, 0x9, 0x5, 0xC, 0xD, 0xA, 0x6, 0xE};

enum { K28_6B_BLOCK = 017, ALTERNATE_SEVEN = 0x7 };

/*
 * Positive if the block has more ones than zeros, and negative if fewer. The standard counts 000111
 * and 0011 as positive, and their complements as negative.
 */
static int block_disparity(unsigned block, unsigned width)
{
    const unsigned low_half = (1U << width / 2) - 1;
    const int excess = 2 * __builtin_popcount(block) - (int)width;

    if (excess != 0)
        return excess;
    return (block == low_half) - (block == low_half << width / 2);
}

static bool disparity_after(unsigned block, unsigned width, bool disparity)
{
    return block_disparity(block, width) != 0 ? block_disparity(block, width) > 0 : disparity;
}

/* At positive running disparity, a block that is not neutral is sent as its complement. */
static unsigned block_for(unsigned at_negative, unsigned width, bool disparity)
{
    return disparity && block_disparity(at_negative, width) != 0 ? at_negative ^ ((1U << width) - 1)
                                                                 : at_negative;
}

static unsigned compute_symbol(unsigned character, bool disparity)
{
    const unsigned low = character & AFE_5B_MASK;
    const unsigned high = (character & UINT8_MAX) >> 5;
    const bool is_control = (character & AFE_CONTROL) != 0;

    /* Every control symbol at positive disparity is the inverse of that at negative. */
    const bool first = disparity && !is_control;
    const unsigned six =
        block_for(is_control && low == 28 ? K28_6B_BLOCK : encode_5b6b[low], 6, first);
    const bool middle = disparity_after(six, 6, first);
    /* If e and i equal its first three bits, the primary x.7 would make a false comma. */
    const bool needs_alternate = (six & AFE_EI_MASK) == (middle ? 0U : AFE_EI_MASK);
    const unsigned four = block_for(
        high == 7 && (is_control || needs_alternate) ? ALTERNATE_SEVEN : encode_3b4b[high], 4,
        middle);

    return (six << 4 | four) ^ (is_control && disparity ? AFE_SYMBOL_MASK : 0);
}

static bool is_character(unsigned character)
{
    return !(character & AFE_CONTROL) || (character & AFE_5B_MASK) == 28 ||
           character == AFE_K(23, 7) || character == AFE_K(27, 7) || character == AFE_K(29, 7) ||
           character == AFE_K(30, 7);
}

static unsigned next_disparity_flag(unsigned symbol, bool disparity)
{
    return disparity_after(symbol & AFE_4B_MASK, 4, disparity_after(symbol >> 4, 6, disparity))
               ? AFE_NEXT_POSITIVE
               : 0;
}

static uint8_t table_entry(unsigned block, unsigned width)
{
    return (uint8_t)(block | (block_disparity(block, width) != 0 ? AFE_BLOCK_INVERTS : 0) |
                     (disparity_after(block, width, false) ? AFE_BLOCK_FLIPS_DISPARITY : 0));
}

static void fill_block_tables(afe_8b10b_blocks *blocks)
{
    *blocks = (afe_8b10b_blocks){0};
    for (unsigned i = 0; i < 2 * BYTES; i++) {
        const unsigned byte = i / 2;
        const unsigned symbol = compute_symbol(byte, i % 2);

        blocks->encode_5b6b[byte & AFE_5B_MASK] = table_entry(encode_5b6b[byte & AFE_5B_MASK], 6);
        blocks->encode_3b4b[byte >> 5] = table_entry(encode_3b4b[byte >> 5], 4);
        blocks->decode_6b[symbol >> 4] = byte & AFE_5B_MASK;
        blocks->decode_4b[symbol & AFE_4B_MASK] = (uint8_t)(byte >> 5 << 5);
    }
}

void afe_8b10b_init(afe_8b10b *code)
{
    uint16_t character_of[SYMBOLS];

    fill_block_tables(&code->blocks);
    memset(code->symbols, 0, sizeof code->symbols);
    for (unsigned symbol = 0; symbol < SYMBOLS; symbol++)
        character_of[symbol] = AFE_CODE_ERROR;
    for (unsigned i = 0; i < 2 * CHARACTERS; i++) {
        const unsigned symbol = compute_symbol(i / 2, i % 2);
        if (!is_character(i / 2))
            continue;
        code->symbols[i % 2][i / 2] = (uint16_t)(symbol | next_disparity_flag(symbol, i % 2));
        character_of[symbol] = (uint16_t)(i / 2);
    }

    for (unsigned i = 0; i < 2 * SYMBOLS; i++) {
        const unsigned character = character_of[i / 2];
        const bool wrong_disparity = character != AFE_CODE_ERROR &&
                                     (code->symbols[i % 2][character] & AFE_SYMBOL_MASK) != i / 2;
        code->characters[i % 2][i / 2] =
            (uint16_t)(character | (wrong_disparity ? AFE_DISPARITY_ERROR : 0) |
                       next_disparity_flag(i / 2, i % 2));
    }
}
