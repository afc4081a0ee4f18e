/* Plain loops, which the compiler vectorizes. Settings are copied, so that no store can touch them.
 */
#include "model/kernels.h"

/* One sample is a long chain of steps. In several short loops, the processor overlaps more of them.
 */
enum { BLOCK = AFE_NOISE_BLOCK };

static void vary(float *values, size_t count, float most, afe_stream stream,
                 uint32_t first_position)
{
    for (size_t i = 0; i < count; i++)
        values[i] *= 1 + most * afe_spread(stream, first_position++);
}

static void draw_noise(float *restrict noise, size_t count, afe_stream stream, uint32_t position,
                       uint32_t step)
{
    uint32_t bits[BLOCK];

    for (size_t i = 0; i < count; i++, position += step)
        bits[i] = afe_random_bits(stream, position);
    for (size_t i = 0; i < count; i++)
        noise[i] = afe_gaussian_of(bits[i]);
}

static void develop(const afe_development *how, float *restrict reference_v,
                    float *restrict video_v, size_t count)
{
    const afe_development d = *how;
    float read_noise[BLOCK];
    float reset_noise[BLOCK];

    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t length = count - first < BLOCK ? count - first : BLOCK;

        draw_noise(read_noise, length, d.read_noise, d.first_position + (uint32_t)first, 1);
        draw_noise(reset_noise, length, d.reset_noise, d.first_position + (uint32_t)first, 1);
        for (size_t i = 0, x = first; i < length; i++, x++) {
            const float mean_v = (d.charge_v[x] + d.dark_v[x]) * d.exposure;
            /* Shot noise is taken as normal, and drawn together with the read noise. */
            const float signal_v =
                mean_v + sqrtf(mean_v * d.electron_v + d.read_variance) * read_noise[i];

            /* Reset noise is in both levels, which is why CDS removes it. */
            reference_v[x] = d.dc_v + d.reset_noise_v * reset_noise[i];
            video_v[x] = reference_v[x] +
                         d.polarity * (d.pedestal_v +
                                       (signal_v < d.saturation_v ? signal_v : d.saturation_v));
        }
    }
}

static void convert(const afe_conversion *how, uint16_t *restrict codes, size_t count)
{
    const afe_conversion c = *how;
    const afe_adc adc = *c.adc;
    const afe_stage stage = *c.stage;
    float levels[BLOCK];

    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t length = count - first < BLOCK ? count - first : BLOCK;

        draw_noise(levels, length, adc.noise, c.first_position + (uint32_t)first * c.position_step,
                   c.position_step);
        for (size_t i = 0, x = first; i < length; i++, x++)
            levels[i] = afe_amplify(
                &adc, &stage,
                afe_with_crosstalk(c.crosstalk, c.own_v[x], c.other_v[x], c.third_v[x]), levels[i]);
        for (size_t i = 0; i < length; i++)
            codes[first + i] = afe_quantize(&adc, levels[i]);
    }
}

const afe_model_kernels AFE_FOR_TARGET(afe_model_kernels) = {draw_noise,
                                                             vary,
                                                             develop,
                                                             convert,
                                                             AFE_FOR_TARGET(afe_encode_bytes),
                                                             AFE_FOR_TARGET(afe_decode_bytes)};
