/* Part-to-part variation: a front end's errors, drawn by seed within the datasheet's limits. */
#ifndef AFEKIT_MODEL_VARIATION_H
#define AFEKIT_MODEL_VARIATION_H

#include "model/converter.h"
#include "model/part.h"

typedef struct afe_tolerances {
    unsigned bits;
    double gain_error;
    double input_offset_v; /* ahead of the amplifier */
    double adc_offset_v;   /* behind it */
    double inl_lsb;
    double dnl_lsb;
    double crosstalk_db;
} afe_tolerances;

typedef struct afe_variation {
    double gain[3]; /* near 1: for each channel, or each range of a single one */
    double input_offset_v[3];
    double adc_offset_v;
    float crosstalk;
    afe_adc adc;

    uint32_t first_drawn; /* the position of noise[0] */
    float noise[AFE_NOISE_BLOCK];
} afe_variation;

/* An ideal model gets no errors. */
afe_variation afe_variation_draw(const afe_model *model, afe_tolerances tolerances);

/* The stage for this gain and input offset, on an ADC with this many codes to the volt. */
afe_stage afe_variation_stage(const afe_variation *variation, unsigned channel, double gain,
                              double offset_v, double codes_per_volt);

void afe_variation_draw_noise(afe_variation *variation, uint32_t position);

/* The first half of afe_convert(): the amplifier's level. It draws noise a block at a time. */
static inline float afe_variation_level(afe_variation *variation, const afe_stage *stage,
                                        float volts, uint32_t position)
{
    if (position - variation->first_drawn >= AFE_NOISE_BLOCK)
        afe_variation_draw_noise(variation, position);
    return afe_amplify(&variation->adc, stage, volts,
                       variation->noise[position - variation->first_drawn]);
}

/* The second half: the code for that level. */
static inline uint16_t afe_variation_code(const afe_variation *variation, float level)
{
    return afe_quantize(&variation->adc, afe_apply_inl(&variation->adc, level));
}

static inline uint16_t afe_variation_convert(afe_variation *variation, const afe_stage *stage,
                                             float volts, uint32_t position)
{
    return afe_variation_code(variation, afe_variation_level(variation, stage, volts, position));
}

#endif
