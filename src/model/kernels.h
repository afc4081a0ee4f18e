/* The models' inner loops, in a table for each instruction set. */
#ifndef AFEKIT_MODEL_KERNELS_H
#define AFEKIT_MODEL_KERNELS_H

#include "model/code8b10b.h"
#include "model/converter.h"
#include "model/cpu.h"

/*
 * One channel's row of inputs, and the two rows that add crosstalk to it. Sample i takes the noise
 * at first_position + i * position_step.
 */
typedef struct afe_conversion {
    const afe_adc *adc;
    const afe_stage *stage;
    const float *own_v, *other_v, *third_v;
    float crosstalk;
    uint32_t first_position, position_step;
} afe_conversion;

/* The settings that turn a sensor's charge into its reference and video levels. */
typedef struct afe_readout {
    const float *charge_v, *dark_v;
    float dark_share; /* multiplies dark_v */
    float electron_v, read_variance, reset_noise_v;
    float dc_v, pedestal_v, saturation_v, polarity;
    afe_stream read_noise, reset_noise;
    uint32_t first_position;
} afe_readout;

/* Fills `noise` with afe_gaussian() at `count` positions, which is AFE_NOISE_BLOCK at most. */
typedef void afe_draw_fn(float *noise, size_t count, afe_stream stream, uint32_t first_position,
                         uint32_t step);
/* Multiplies each value by 1 + max_share * afe_spread(). */
typedef void afe_vary_fn(float *values, size_t count, float max_share, afe_stream stream,
                         uint32_t first_position);
/* Adds light * response_v * share to each pixel's charge. */
typedef void afe_collect_fn(float *charge_v, const float *light, const float *response_v,
                            size_t count, float share);
/* Correlated double sampling: reference_v - video_v. */
typedef void afe_subtract_fn(float *height_v, const float *reference_v, const float *video_v,
                             size_t count);
typedef void afe_readout_fn(const afe_readout *settings, float *reference_v, float *video_v,
                            size_t count);
typedef void afe_convert_fn(const afe_conversion *settings, uint16_t *codes, size_t count);

/* 8b/10b data characters. Decoding stops at any other symbol, and returns the count so far. */
typedef void afe_encode_fn(const afe_8b10b *code, const uint8_t *bytes, uint16_t *symbols,
                           size_t count, bool *disparity);
typedef size_t afe_decode_fn(const afe_8b10b *code, const uint16_t *symbols, uint8_t *bytes,
                             size_t count, bool *disparity);

typedef struct afe_model_kernels {
    afe_draw_fn *draw_noise;
    afe_vary_fn *vary;
    afe_collect_fn *collect;
    afe_readout_fn *read_out;
    afe_subtract_fn *subtract;
    afe_convert_fn *convert;
    afe_encode_fn *encode;
    afe_decode_fn *decode;
} afe_model_kernels;

AFE_EACH_CPU(AFE_DECLARE_TABLE, afe_model_kernels)

static inline const afe_model_kernels *afe_model_kernels_for(afe_cpu cpu)
{
    static const afe_model_kernels *const tables[] = {
        AFE_EACH_CPU(AFE_LIST_TABLE, afe_model_kernels)};
    return tables[cpu];
}

#define AFE_MODEL_KERNEL(name) (afe_model_kernels_for(afe_chosen_cpu())->name)

#ifdef AFE_TARGET
afe_encode_fn AFE_FOR_TARGET(afe_encode_bytes);
afe_decode_fn AFE_FOR_TARGET(afe_decode_bytes);
#endif

#endif
