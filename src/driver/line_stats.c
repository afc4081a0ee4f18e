#include "line_stats.h"

enum {
    RUN_PIXELS = 16,
    /*
     * One pixel in this many may be at either end of the range, so that a hot pixel is not
     * clipping.
     */
    PIXELS_PER_CLIPPED = 64
};

void afe_measure_line(const afe_line_source *source, uint8_t first, uint8_t stride, uint8_t bits,
                      afe_line_stats *stats)
{
    const uint8_t shift = (uint8_t)(16U - bits);
    const uint16_t top_code = (uint16_t)(0xFFFFU >> shift);
    const size_t count = (source->sample_count - first + stride - 1U) / stride;
    const size_t run = count < RUN_PIXELS ? count : RUN_PIXELS;
    const uint16_t *codes = source->line + first;
    uint32_t run_sum = 0;
    uint32_t brightest_sum = 0;
    uint32_t remainder = 0;
    size_t at_bottom = 0;
    size_t at_top = 0;

    *stats = (afe_line_stats){.first_code = codes[0]};
    for (size_t i = 0; i < count; i++) {
        const uint16_t code = codes[i * stride];

        /* Dividing at each pixel keeps the sum of any line within 32 bits. */
        remainder += (uint32_t)code << shift;
        stats->mean = (uint16_t)(stats->mean + remainder / count);
        remainder = (uint32_t)(remainder % count);

        run_sum += code;
        if (i >= run)
            run_sum -= codes[(i - run) * stride];
        if (run_sum > brightest_sum)
            brightest_sum = run_sum;

        stats->varies |= code != codes[0];
        at_bottom += code == 0;
        at_top += code >= top_code;
    }
    stats->brightest = (uint16_t)(run > 0 ? (brightest_sum << shift) / run : 0);
    stats->clipped_low = at_bottom > count / PIXELS_PER_CLIPPED;
    stats->clipped_high = at_top > count / PIXELS_PER_CLIPPED;
}
