#include "model/code8b10b.h"

#include <string.h>

#define NEXT_POSITIVE 0x8000U

/* abcdei and fghj at negative disparity, in octal and hexadecimal. */
static const uint8_t six_of[32] = {047, 035, 055, 061, 065, 051, 031, 070, 071, 045, 025,
                                   064, 015, 054, 034, 027, 033, 043, 023, 062, 013, 052,
                                   032, 072, 063, 046, 026, 066, 016, 056, 036, 053};
static const uint8_t four_of[8] = {0xB, 0x9, 0x5, 0xC, 0xD, 0xA, 0x6, 0xE};

enum { SIX_OF_K28 = 017, ALTERNATE_SEVEN = 0x7 };

/* Of a block's ones against its zeros. 000111 and 0011 count as positive, and their inverses as
 * negative. */
static int leaning(unsigned block, unsigned width)
{
    const unsigned low_half = (1U << width / 2) - 1;
    const int excess = 2 * __builtin_popcount(block) - (int)width;

    if (excess != 0)
        return excess;
    return (block == low_half) - (block == low_half << width / 2);
}

static bool disparity_after(unsigned block, unsigned width, bool disparity)
{
    return leaning(block, width) != 0 ? leaning(block, width) > 0 : disparity;
}

/* A block that leans has its inverse for positive disparity. */
static unsigned block_for(unsigned at_negative, unsigned width, bool disparity)
{
    return disparity && leaning(at_negative, width) != 0 ? at_negative ^ ((1U << width) - 1)
                                                         : at_negative;
}

static unsigned compose(unsigned character, bool disparity)
{
    const unsigned low = character & 31U;
    const unsigned high = character >> 5 & 7U;
    const bool is_control = (character & AFE_CONTROL) != 0;

    /* Every control symbol at positive disparity is the inverse of that at negative. */
    const bool first = disparity && !is_control;
    const unsigned six = block_for(is_control && low == 28 ? SIX_OF_K28 : six_of[low], 6, first);
    const bool middle = disparity_after(six, 6, first);
    /* The usual x.7 would make a run of five, and so a comma, after these. */
    const bool would_run = (six & 3U) == (middle ? 0U : 3U);
    const unsigned four = block_for(
        high == 7 && (is_control || would_run) ? ALTERNATE_SEVEN : four_of[high], 4, middle);

    return (six << 4 | four) ^ (is_control && disparity ? 0x3FFU : 0);
}

static bool exists(unsigned character)
{
    return !(character & AFE_CONTROL) || (character & 31U) == 28 || character == AFE_K(23, 7) ||
           character == AFE_K(27, 7) || character == AFE_K(29, 7) || character == AFE_K(30, 7);
}

static unsigned next_flag(unsigned symbol, bool disparity)
{
    return disparity_after(symbol & 15U, 4, disparity_after(symbol >> 4, 6, disparity))
               ? NEXT_POSITIVE
               : 0;
}

static uint8_t entry_for(unsigned block, unsigned width)
{
    return (uint8_t)(block | (leaning(block, width) != 0 ? AFE_BLOCK_LEANS : 0) |
                     (disparity_after(block, width, false) ? AFE_BLOCK_TURNS : 0));
}

static void list_blocks(afe_8b10b_blocks *blocks)
{
    *blocks = (afe_8b10b_blocks){0};
    for (unsigned i = 0; i < 2 * 256; i++) {
        const unsigned byte = i / 2;
        const unsigned symbol = compose(byte, i % 2);

        blocks->six_of[byte & 31] = entry_for(six_of[byte & 31], 6);
        blocks->four_of[byte >> 5] = entry_for(four_of[byte >> 5], 4);
        blocks->low_of[symbol >> 4] = byte & 0x1F;
        blocks->high_of[symbol & 15] = byte & 0xE0;
    }
}

void afe_8b10b_init(afe_8b10b *code)
{
    uint16_t meaning[1024];

    list_blocks(&code->blocks);
    memset(code->symbols, 0, sizeof code->symbols);
    for (unsigned symbol = 0; symbol < 1024; symbol++)
        meaning[symbol] = AFE_CODE_ERROR;
    for (unsigned i = 0; i < 2 * 512; i++) {
        const unsigned symbol = compose(i / 2, i % 2);
        if (!exists(i / 2))
            continue;
        code->symbols[i % 2][i / 2] = (uint16_t)(symbol | next_flag(symbol, i % 2));
        meaning[symbol] = (uint16_t)(i / 2);
    }

    for (unsigned i = 0; i < 2 * 1024; i++) {
        const unsigned character = meaning[i / 2];
        const bool misplaced =
            character != AFE_CODE_ERROR && (code->symbols[i % 2][character] & 0x3FFU) != i / 2;
        code->characters[i % 2][i / 2] =
            (uint16_t)(character | (misplaced ? AFE_DISPARITY_ERROR : 0) | next_flag(i / 2, i % 2));
    }
}
