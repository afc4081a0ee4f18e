#include "tools/capture/peak.h"

/*
 * A smooth peak is twice as wide at four times the depth. A saturated one has steep sides, and
 * hardly widens. The depths are shares of the line's swing.
 */
#define TOP_DEPTH 0.03
#define MOST_WIDENING 1.35
enum { LEAST_TOP_PIXELS = 6 };

/* A smaller swing, as a share of the range, is noise or dim light. */
#define LEAST_SATURATED_SWING 0.1

typedef struct lit_samples {
    const afe_camera_info *info;
    const uint16_t *codes;
    size_t count;
    unsigned top_code;
} lit_samples;

static unsigned brightness_at(const lit_samples *lit, size_t i)
{
    return afe_brightness(lit->info, lit->top_code, lit->codes[i]);
}

static unsigned guess_top_code(const uint16_t *codes, size_t count)
{
    unsigned top_code = 1023; /* an Arduino's */

    for (size_t i = 0; i < count; i++) {
        while (codes[i] > top_code)
            top_code = top_code << 2 | 3;
    }
    return top_code;
}

/* The pixels in a row, around the peak, that are at least this bright in its colour. */
static size_t width_at(const lit_samples *lit, size_t peak, double least)
{
    const size_t step = lit->info->colours;
    size_t width = 1;

    for (size_t i = peak; i >= step && brightness_at(lit, i - step) >= least; i -= step)
        width++;
    for (size_t i = peak + step; i < lit->count && brightness_at(lit, i) >= least; i += step)
        width++;
    return width;
}

static bool has_flat_top(const lit_samples *lit, size_t peak)
{
    const afe_camera_info *info = lit->info;
    const uint16_t *shielded = lit->codes - info->lit.first + info->shielded.first;
    const double top = brightness_at(lit, peak);
    double darkest = top;

    for (size_t i = 0; i < lit->count; i++)
        darkest = fmin(darkest, brightness_at(lit, i));
    for (size_t i = 0; i < info->shielded.count; i++)
        darkest = fmin(darkest, afe_brightness(info, lit->top_code, shielded[i]));

    const double swing = top - darkest;
    const double top_width = (double)width_at(lit, peak, top - TOP_DEPTH * swing);
    return swing > LEAST_SATURATED_SWING * lit->top_code && top_width >= LEAST_TOP_PIXELS &&
           (double)width_at(lit, peak, top - 4 * TOP_DEPTH * swing) <= MOST_WIDENING * top_width;
}

afe_peak afe_find_peak(const afe_camera_info *info, const uint16_t *line)
{
    const lit_samples lit = {info, line + info->lit.first, info->lit.count,
                             info->bits > 0 ? (1U << info->bits) - 1
                                            : guess_top_code(line, info->samples)};
    unsigned best = 0;
    size_t peak = 0;

    /* The pair of neighbours whose darker one is brightest. */
    for (size_t i = 0, next = info->colours; next < lit.count; i++, next++) {
        const unsigned left = brightness_at(&lit, i);
        const unsigned right = brightness_at(&lit, next);

        if (left > best && right > best) {
            best = left < right ? left : right;
            peak = left < right ? next : i;
        }
    }

    const bool is_clipped = brightness_at(&lit, peak) == lit.top_code;
    return (afe_peak){(info->lit.first + peak) / info->colours, lit.codes[peak], lit.top_code,
                      is_clipped, is_clipped || has_flat_top(&lit, peak)};
}
