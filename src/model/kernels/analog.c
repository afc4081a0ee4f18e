/*
 * Plain loops, which the compiler vectorizes. Each kernel copies its settings to a local, so that
 * the compiler knows that a store cannot change them.
 */
#include "model/kernels.h"

/*
 * One sample is a long chain of dependent steps. Splitting it into several short loops over a block
 * lets the processor overlap more samples.
 */
enum { BLOCK = AFE_NOISE_BLOCK };

static void vary(float *values, size_t count, float max_share, afe_stream stream,
                 uint32_t first_position)
{
    for (size_t i = 0; i < count; i++)
        values[i] *= 1 + max_share * afe_spread(stream, first_position++);
}

static void draw_noise(float *restrict noise, size_t count, afe_stream stream, uint32_t position,
                       uint32_t step)
{
    uint32_t bits[BLOCK];

    for (size_t i = 0; i < count; i++, position += step)
        bits[i] = afe_random_bits(stream, position);
    for (size_t i = 0; i < count; i++)
        noise[i] = afe_tail_log(bits[i]);
    for (size_t i = 0; i < count; i++)
        noise[i] = afe_tail_sigmas(noise[i], bits[i]);
}

static void collect(float *restrict charge_v, const float *light, const float *response_v,
                    size_t count, float share)
{
    for (size_t i = 0; i < count; i++)
        charge_v[i] += light[i] * response_v[i] * share;
}

static void read_out(const afe_readout *settings, float *restrict reference_v,
                     float *restrict video_v, size_t count)
{
    const afe_readout readout = *settings;
    float read_noise[BLOCK];
    float reset_noise[BLOCK];

    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t length = count - first < BLOCK ? count - first : BLOCK;

        draw_noise(read_noise, length, readout.read_noise, readout.first_position + (uint32_t)first,
                   1);
        draw_noise(reset_noise, length, readout.reset_noise,
                   readout.first_position + (uint32_t)first, 1);
        for (size_t i = 0, x = first; i < length; i++, x++) {
            const float mean_v = readout.charge_v[x] + readout.dark_v[x] * readout.dark_share;
            /* Shot noise is taken as normal, and drawn together with the read noise. */
            const float signal_v =
                mean_v + sqrtf(mean_v * readout.electron_v + readout.read_variance) * read_noise[i];

            /* Reset noise is in both levels, which is why CDS removes it. */
            reference_v[x] = readout.dc_v + readout.reset_noise_v * reset_noise[i];
            video_v[x] = reference_v[x] +
                         readout.polarity *
                             (readout.pedestal_v +
                              (signal_v < readout.saturation_v ? signal_v : readout.saturation_v));
        }
    }
}

static void subtract(float *restrict height_v, const float *reference_v, const float *video_v,
                     size_t count)
{
    for (size_t i = 0; i < count; i++)
        height_v[i] = reference_v[i] - video_v[i];
}

static void quantize(const afe_adc *adc, const float *levels, uint16_t *restrict codes,
                     size_t count)
{
    int32_t wholes[BLOCK];
    float fractions[BLOCK];

    for (size_t i = 0; i < count; i++) {
        const afe_split_level level = afe_apply_inl(adc, levels[i]);
        wholes[i] = level.whole;
        fractions[i] = level.fraction;
    }
    for (size_t i = 0; i < count; i++)
        codes[i] = afe_quantize(adc, (afe_split_level){wholes[i], fractions[i]});
}

static void convert(const afe_conversion *settings, uint16_t *restrict codes, size_t count)
{
    const afe_conversion conversion = *settings;
    const afe_adc adc = *conversion.adc;
    const afe_stage stage = *conversion.stage;
    float levels[BLOCK];

    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t length = count - first < BLOCK ? count - first : BLOCK;

        draw_noise(levels, length, adc.noise,
                   conversion.first_position + (uint32_t)first * conversion.position_step,
                   conversion.position_step);
        for (size_t i = 0, x = first; i < length; i++, x++)
            levels[i] =
                afe_amplify(&adc, &stage,
                            afe_with_crosstalk(conversion.crosstalk, conversion.own_v[x],
                                               conversion.other_v[x], conversion.third_v[x]),
                            levels[i]);
        quantize(&adc, levels, codes + first, length);
    }
}

const afe_model_kernels AFE_FOR_TARGET(afe_model_kernels) = {draw_noise,
                                                             vary,
                                                             collect,
                                                             read_out,
                                                             subtract,
                                                             convert,
                                                             AFE_FOR_TARGET(afe_encode_bytes),
                                                             AFE_FOR_TARGET(afe_decode_bytes)};
