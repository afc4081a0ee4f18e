#include "tools/common/scale.h"

#include <math.h>
#include <string.h>

/* Fewer different words could lie on a coarser grid by chance. */
enum { FEWEST_WORDS = 16, FEWEST_BITS = 8 };

typedef struct words {
    unsigned bits;
    const uint32_t *histogram;
    unsigned any;   /* the bits that are set in some word */
    unsigned every; /* and in all of them */
    unsigned highest;
    size_t kinds;
} words;

static words count_words(const afe_frame *frame, uint32_t *histogram)
{
    words w = {frame->word_bits, histogram, .every = UINT16_MAX};

    memset(histogram, 0, AFE_CODES * sizeof *histogram);
    for (size_t i = 0; i < afe_frame_count(frame); i++)
        histogram[(uint16_t)frame->values[i]]++;
    for (unsigned word = 0; word < AFE_CODES; word++) {
        if (histogram[word] == 0)
            continue;
        w.any |= word;
        w.every &= word;
        w.highest = word;
        w.kinds++;
    }
    return w;
}

static double scaled_step(unsigned bits)
{
    return (double)UINT16_MAX / ((1U << bits) - 1);
}

/* Rounding and repeating the top bits both come within one of the exact product. */
static bool is_scaled_from(const words *w, unsigned bits)
{
    if (w->bits != 16 || bits >= 16 || w->kinds < FEWEST_WORDS)
        return false;
    for (unsigned word = 0; word < AFE_CODES; word++) {
        if (w->histogram[word] &&
            (fabs(remainder(word, scaled_step(bits))) >= 1 || (word > 0 && w->histogram[word - 1])))
            return false;
    }
    return true;
}

/* Unused lines under the codes never change. */
static bool is_padded(const words *w, unsigned shift)
{
    return shift > 0 && w->kinds > 1 && ((w->any ^ w->every) & ((1U << shift) - 1)) == 0;
}

static afe_scale scale_for_bits(const words *w, unsigned bits)
{
    const unsigned shift = w->bits - bits;
    const bool top_is_steady = (w->any ^ w->every) >> bits == 0;

    if (!is_padded(w, shift) && is_scaled_from(w, bits))
        return (afe_scale){AFE_SCALED, bits, true, 0, scaled_step(bits)};
    if (is_padded(w, shift) || !top_is_steady)
        return (afe_scale){AFE_LEFT_ALIGNED, bits, true, w->every & ((1U << shift) - 1),
                           1U << shift};
    return (afe_scale){AFE_RIGHT_ALIGNED, bits, true, w->every >> bits << bits, 1};
}

/* Converters have an even count of bits, so one steady bit under the rest is no alignment. */
static afe_scale scale_of_codes(const afe_frame *frame, unsigned known_bits, uint32_t *histogram)
{
    const words w = count_words(frame, histogram);
    const unsigned word_bits = w.bits;
    unsigned bits = FEWEST_BITS;

    if (known_bits)
        return scale_for_bits(&w, known_bits < word_bits ? known_bits : word_bits);
    for (; bits < word_bits; bits += 2) {
        if (is_padded(&w, word_bits - bits) || is_scaled_from(&w, bits))
            return scale_for_bits(&w, bits);
    }
    for (bits = FEWEST_BITS; w.highest >> bits;)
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
