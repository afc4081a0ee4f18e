#include "format/image/png_filter.h"

#include <stdlib.h>

static int16_t magnitude(int16_t value)
{
    const int16_t negated = (int16_t)-value;
    return (int16_t)(value > negated ? value : negated);
}

/* The neighbour nearest to left + above - corner. Staying within 16 bits doubles the lanes. */
static uint8_t paeth(uint8_t left, uint8_t above, uint8_t corner)
{
    const int16_t to_left = magnitude((int16_t)(above - corner));
    const int16_t to_above = magnitude((int16_t)(left - corner));
    const int16_t to_corner = magnitude((int16_t)(left + above - 2 * corner));
    const uint8_t other = to_above <= to_corner ? above : corner;

    return to_left <= (to_above < to_corner ? to_above : to_corner) ? left : other;
}

void afe_png_apply_filter(afe_png_filter filter, const afe_png_rows *rows,
                          uint8_t *restrict differences)
{
    const uint8_t *current = rows->current;
    const uint8_t *above = rows->above;
    const uint8_t *left = current - rows->pixel_size;
    const uint8_t *corner = above - rows->pixel_size;
    const size_t size = rows->size;

    for (size_t i = 0; filter == AFE_PNG_SUB && i < size; i++)
        differences[i] = (uint8_t)(current[i] - left[i]);
    for (size_t i = 0; filter == AFE_PNG_UP && i < size; i++)
        differences[i] = (uint8_t)(current[i] - above[i]);
    for (size_t i = 0; filter == AFE_PNG_AVERAGE && i < size; i++)
        differences[i] = (uint8_t)(current[i] - (left[i] + above[i]) / 2);
    for (size_t i = 0; filter == AFE_PNG_PAETH && i < size; i++)
        differences[i] = (uint8_t)(current[i] - paeth(left[i], above[i], corner[i]));
}

afe_png_filter afe_png_best_filter(const afe_png_rows *rows, uint8_t *scratch)
{
    afe_png_filter best = AFE_PNG_SUB;
    uint64_t least = UINT64_MAX;

    for (afe_png_filter filter = AFE_PNG_SUB; filter <= AFE_PNG_PAETH; filter++) {
        uint64_t sum = 0;

        afe_png_apply_filter(filter, rows, scratch);
        for (size_t i = 0; i < rows->size; i++)
            sum += (uint8_t)abs((int8_t)scratch[i]);
        best = sum < least ? filter : best;
        least = sum < least ? sum : least;
    }
    return best;
}
