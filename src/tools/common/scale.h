/* How a converter's codes lie in a frame's values. */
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

/* A value in the frame is zero + step * code. Volts and the like get 16-bit codes for their range.
 */
typedef struct afe_scale {
    afe_alignment alignment;
    unsigned bits;
    bool bits_are_known; /* else they are the fewest usual ones that hold every code */
    double zero;
    double step;
} afe_scale;

/* `bits` may be 0. It also counts the codes, into a histogram of AFE_CODES. */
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

/* The nearest value that the frame could have had. */
float afe_representable(const afe_scale *scale, double value);

#endif
