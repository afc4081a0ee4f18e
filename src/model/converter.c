#include "model/converter.h"

static void draw_inl(afe_adc *adc, uint64_t seed, double inl_lsb)
{
    /* A random mix of a bow and an S-curve, as in the AD9826's typical INL plot (TPC 1). */
    const afe_stream shape = afe_stream_for(seed, "inl");
    const double bow_share = (double)afe_uniform(shape, 0);
    const double s_share = copysign(1 - fabs(bow_share), (double)afe_uniform(shape, 1)) * 3;
    const double bow = bow_share + s_share;
    const double wave = -2 * s_share;

    double peak = 0;
    for (int i = 1; i < 256; i++) {
        const double u = i / 256.0;
        const double size = fabs(u * (1 - u) * (bow + wave * u));
        peak = size > peak ? size : peak; /* gcc 12 for AArch64 crashes on fmax() here */
    }
    /* The peak is drawn from 50 to 98 % of `inl_lsb`. */
    const double scale = inl_lsb * (0.74 + 0.24 * (double)afe_uniform(shape, 2)) / peak;
    adc->inl_bow = (float)(bow * scale);
    adc->inl_wave = (float)(wave * scale);
}

afe_adc afe_adc_draw(unsigned bits, uint64_t seed, double inl_lsb, double dnl_lsb)
{
    const float top_code = (float)((1U << bits) - 1);
    afe_adc adc = {
        .top_code = top_code,
        .per_code = 1 / top_code,
        /* Each of a code's two thresholds gets half the DNL. The cap prevents missing codes. */
        .threshold_spread = (float)fmin(dnl_lsb / 2, 0.48),
        .thresholds = afe_stream_for(seed, "dnl"),
        .noise = afe_stream_for(seed, "adc noise"),
    };
    draw_inl(&adc, seed, inl_lsb);
    return adc;
}

unsigned afe_ideal_code(unsigned bits, double share)
{
    const double codes = 1U << bits;
    return (unsigned)fmax(0, fmin(codes - 1, floor(share * codes + 0.5)));
}

double afe_noise_at_gain(double gain, double top_gain, double at_unity, double at_top)
{
    /* One noise source is ahead of the amplifier and one is behind it. Their powers add. */
    const double share = (gain * gain - 1) / (top_gain * top_gain - 1);
    return sqrt(fmax(0, at_unity * at_unity + share * (at_top * at_top - at_unity * at_unity)));
}
