/* Works out how a frame's values map to ADC codes: their width and their alignment. */
#ifndef AFEKIT_TOOLS_COMMON_SCALE_H
#define AFEKIT_TOOLS_COMMON_SCALE_H

#include "base/frame.h"

enum { AFE_CODES = 1 << 16 };

typedef enum afe_alignment {
    AFE_RIGHT_ALIGNED,
    AFE_LEFT_ALIGNED,
    AFE_SCALED, /* so that full scale is 65535 */
    AFE_NOT_CODES
} afe_alignment;

/*
 * A value in the frame is zero + step * code. Values that are not codes, such as volts, are mapped
 * to 16-bit codes over their range.
 */
typedef struct afe_scale {
    afe_alignment alignment;
    unsigned bits;
    bool bits_are_known; /* if not, `bits` is the smallest usual width that fits */
    double zero;
    double step;
} afe_scale;

/* Pass 0 for `bits` to detect the width. Fills `histogram`, which has AFE_CODES bins, by code. */
afe_scale afe_find_scale(const afe_frame *frame, unsigned bits, uint32_t *histogram);

static inline unsigned afe_top_code(const afe_scale *scale)
{
    return (1U << scale->bits) - 1;
}

static inline unsigned afe_code_of(const afe_scale *scale, double value)
{
    const double code =
        (value - scale->zero) / scale->step + (scale->alignment == AFE_LEFT_ALIGNED ? 0 : 0.5);
    return code < afe_top_code(scale) ? (unsigned)(code > 0 ? code : 0) : afe_top_code(scale);
}

/* Rounds a value to the nearest one that stands for a code. */
float afe_representable(const afe_scale *scale, double value);

#endif
