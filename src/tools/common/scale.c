#include "tools/common/scale.h"

#include <math.h>
#include <string.h>

/* With fewer distinct words, they could all be multiples of a scaling step by chance. */
enum { MIN_DISTINCT_WORDS = 16, MIN_BITS = 8 };

typedef struct word_stats {
    unsigned bits;
    const uint32_t *histogram;
    unsigned or_bits;  /* the OR of all words */
    unsigned and_bits; /* the AND of all words */
    unsigned highest;
    size_t distinct;
} word_stats;

static word_stats count_words(const afe_frame *frame, uint32_t *histogram)
{
    word_stats w = {frame->word_bits, histogram, .and_bits = UINT16_MAX};

    memset(histogram, 0, AFE_CODES * sizeof *histogram);
    for (size_t i = 0; i < afe_frame_count(frame); i++)
        histogram[(uint16_t)frame->values[i]]++;
    for (unsigned word = 0; word < AFE_CODES; word++) {
        if (histogram[word] == 0)
            continue;
        w.or_bits |= word;
        w.and_bits &= word;
        w.highest = word;
        w.distinct++;
    }
    return w;
}

static double scaled_step(unsigned bits)
{
    return (double)UINT16_MAX / ((1U << bits) - 1);
}

/*
 * True if the words are codes of `bits` stretched to 16 bits. Both usual methods, rounding and
 * repeating the top bits, come within 1 of the exact product.
 */
static bool is_scaled_from(const word_stats *w, unsigned bits)
{
    if (w->bits != 16 || bits >= 16 || w->distinct < MIN_DISTINCT_WORDS)
        return false;
    for (unsigned word = 0; word < AFE_CODES; word++) {
        if (w->histogram[word] &&
            (fabs(remainder(word, scaled_step(bits))) >= 1 || (word > 0 && w->histogram[word - 1])))
            return false;
    }
    return true;
}

/* True if the lowest `shift` bits never change, as with left-aligned codes. */
static bool is_padded(const word_stats *w, unsigned shift)
{
    return shift > 0 && w->distinct > 1 && ((w->or_bits ^ w->and_bits) & ((1U << shift) - 1)) == 0;
}

static afe_scale scale_for_bits(const word_stats *w, unsigned bits)
{
    const unsigned shift = w->bits - bits;
    const bool top_is_constant = (w->or_bits ^ w->and_bits) >> bits == 0;

    if (!is_padded(w, shift) && is_scaled_from(w, bits))
        return (afe_scale){AFE_SCALED, bits, true, 0, scaled_step(bits)};
    if (is_padded(w, shift) || !top_is_constant)
        return (afe_scale){AFE_LEFT_ALIGNED, bits, true, w->and_bits & ((1U << shift) - 1),
                           1U << shift};
    return (afe_scale){AFE_RIGHT_ALIGNED, bits, true, w->and_bits >> bits << bits, 1};
}

/*
 * Only even widths are tried, as converters have. A single constant low bit is a stuck line, and
 * does not mean that the codes are left-aligned.
 */
static afe_scale scale_of_codes(const afe_frame *frame, unsigned known_bits, uint32_t *histogram)
{
    const word_stats w = count_words(frame, histogram);
    const unsigned word_bits = w.bits;
    unsigned bits = MIN_BITS;

    if (known_bits)
        return scale_for_bits(&w, known_bits < word_bits ? known_bits : word_bits);
    for (; bits < word_bits; bits += 2) {
        if (is_padded(&w, word_bits - bits) || is_scaled_from(&w, bits))
            return scale_for_bits(&w, bits);
    }
    for (bits = MIN_BITS; w.highest >> bits;)
        bits += 2;
    return (afe_scale){AFE_RIGHT_ALIGNED, bits, bits == word_bits, 0, 1};
}

static afe_scale scale_of_values(const afe_frame *frame)
{
    float lowest = frame->values[0];
    float highest = lowest;

    for (size_t i = 0; i < afe_frame_count(frame); i++) {
        lowest = fminf(lowest, frame->values[i]);
        highest = fmaxf(highest, frame->values[i]);
    }
    return (afe_scale){AFE_NOT_CODES, 16, false, (double)lowest,
                       highest > lowest ? (double)(highest - lowest) / UINT16_MAX : 1};
}

afe_scale afe_find_scale(const afe_frame *frame, unsigned bits, uint32_t *histogram)
{
    const afe_scale scale = frame->word_bits
                                ? scale_of_codes(frame, bits ? bits : frame->stated_bits, histogram)
                                : scale_of_values(frame);

    memset(histogram, 0, AFE_CODES * sizeof *histogram);
    for (size_t i = 0; i < afe_frame_count(frame); i++)
        histogram[afe_code_of(&scale, (double)frame->values[i])]++;
    return scale;
}

float afe_representable(const afe_scale *scale, double value)
{
    const double rounding = scale->alignment == AFE_LEFT_ALIGNED ? scale->step / 2 : 0;

    if (scale->alignment == AFE_NOT_CODES)
        return (float)value;
    return (float)(int)(scale->zero + scale->step * afe_code_of(scale, value + rounding) + 0.5);
}
