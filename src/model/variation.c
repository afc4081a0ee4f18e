#include "model/variation.h"

#include "model/kernels.h"

afe_variation afe_variation_draw(const afe_model *model, afe_tolerances tolerances)
{
    const afe_stream gain = afe_stream_for(model->seed, "gain error");
    const afe_stream offset = afe_stream_for(model->seed, "offset error");

    if (model->ideal)
        tolerances = (afe_tolerances){.bits = tolerances.bits, .crosstalk_db = -HUGE_VAL};
    afe_variation variation = {
        .adc_offset_v = tolerances.adc_offset_v * (double)afe_spread(offset, 3),
        .crosstalk = (float)(pow(10, tolerances.crosstalk_db / 20) / 2),
        .adc = afe_adc_draw(tolerances.bits, model->seed, tolerances.inl_lsb, tolerances.dnl_lsb),
    };

    /* Assumed: the channels have four fifths of the gain error in common. */
    for (unsigned channel = 0; channel < 3; channel++) {
        variation.gain[channel] =
            1 + tolerances.gain_error *
                    (double)(0.8F * afe_uniform(gain, 3) + 0.19F * afe_uniform(gain, channel));
        variation.input_offset_v[channel] =
            tolerances.input_offset_v * (double)afe_spread(offset, channel);
    }
    afe_variation_draw_noise(&variation, 0);
    return variation;
}

void afe_variation_draw_noise(afe_variation *variation, uint32_t position)
{
    variation->first_drawn = position;
    AFE_MODEL_KERNEL(draw_noise)
    (variation->noise, AFE_NOISE_BLOCK, variation->adc.noise, position, 1);
}

afe_stage afe_variation_stage(const afe_variation *variation, unsigned channel, double gain,
                              double offset_v, double codes_per_volt)
{
    const double slope = gain * variation->gain[channel] * codes_per_volt;

    return (afe_stage){.codes_per_volt = (float)slope,
                       .offset_codes =
                           (float)(slope * (offset_v + variation->input_offset_v[channel]) +
                                   codes_per_volt * variation->adc_offset_v)};
}
