/*
 * Volts to codes: offset, gain, noise, nonlinearity and quantization. The pin-level models call it
 * for one sample and the line engine for a row, which is why the two agree bit for bit.
 */
#ifndef AFEKIT_MODEL_CONVERTER_H
#define AFEKIT_MODEL_CONVERTER_H

#include "model/noise.h"

#include <stdbool.h>
#include <stddef.h>

/* The transfer from volts to codes, for one channel at one gain and offset. */
typedef struct afe_stage {
    float codes_per_volt;
    float offset_codes;
    float noise_codes; /* rms */
} afe_stage;

typedef struct afe_adc {
    float top_code;
    float per_code; /* 1 / top_code */
    /* The INL at a share u of full scale is u(1 - u)(bow + wave * u), and 0 at both ends. */
    float inl_bow;
    float inl_wave;
    float threshold_spread; /* how far a code's threshold may move, in LSB; under 0.5 */
    afe_stream thresholds;
    afe_stream noise;
} afe_adc;

/* Draws an ADC whose INL peaks at between half of `inl_lsb` and all of it. */
afe_adc afe_adc_draw(unsigned bits, uint64_t seed, double inl_lsb, double dnl_lsb);

/* The rms output noise at `gain`, from its values at a gain of 1 and at `top_gain`. */
double afe_noise_at_gain(double gain, double top_gain, double at_unity, double at_top);

/* An ideal ADC's code for this share of its full scale. */
unsigned afe_ideal_code(unsigned bits, double share);

/* Adds `share` of each other channel. That is half the datasheet's crosstalk, which is for both. */
static inline float afe_with_crosstalk(float share, float own_v, float other_v, float third_v)
{
    return own_v + share * (other_v + third_v);
}

/* The amplifier's output in codes, clipped to the ADC's range. `noise` is standard normal. */
static inline float afe_amplify(const afe_adc *adc, const afe_stage *stage, float volts,
                                float noise)
{
    const float x =
        volts * stage->codes_per_volt + stage->offset_codes + stage->noise_codes * noise;
    const float above_zero = x > 0.0F ? x : 0.0F;

    return above_zero < adc->top_code ? above_zero : adc->top_code;
}

/* A level in codes, in two parts, so that the fraction is not rounded away near full scale. */
typedef struct afe_split_level {
    int32_t whole;
    float fraction;
} afe_split_level;

static inline afe_split_level afe_apply_inl(const afe_adc *adc, float x)
{
    const float u = x * adc->per_code;
    const int32_t whole = (int32_t)x;
    const float fraction = x - (float)whole + u * (1.0F - u) * (adc->inl_bow + adc->inl_wave * u);
    /* floor(), in a form that vectorizes: the bias makes the value positive for the cast. */
    const int32_t carry = (int32_t)(fraction + 1024.0F) - 1024;

    return (afe_split_level){whole + carry, fraction - (float)carry};
}

/* Rounds a level to a code. DNL moves each threshold away from half a code. */
static inline uint16_t afe_quantize(const afe_adc *adc, afe_split_level level)
{
    const float threshold =
        0.5F + adc->threshold_spread * afe_uniform(adc->thresholds, (uint32_t)level.whole);

    return (uint16_t)(level.whole + (level.fraction >= threshold));
}

/* Converts one sample. `position` counts the chip's conversions, and selects the noise. */
static inline uint16_t afe_convert(const afe_adc *adc, const afe_stage *stage, float volts,
                                   uint32_t position)
{
    const float x = afe_amplify(adc, stage, volts, afe_gaussian(adc->noise, position));

    return afe_quantize(adc, afe_apply_inl(adc, x));
}

#endif
