#include "model/specimen.h"

#include "model/kernels.h"

afe_specimen afe_specimen_draw(const afe_model *model, afe_tolerances tolerances)
{
    const afe_stream gain = afe_stream_for(model->seed, "gain error");
    const afe_stream offset = afe_stream_for(model->seed, "offset error");

    if (model->ideal)
        tolerances = (afe_tolerances){.bits = tolerances.bits, .crosstalk_db = -HUGE_VAL};
    afe_specimen specimen = {
        .adc_offset_v = tolerances.adc_offset_v * (double)afe_spread(offset, 3),
        .crosstalk = (float)(pow(10, tolerances.crosstalk_db / 20) / 2),
        .adc = afe_adc_draw(tolerances.bits, model->seed, tolerances.inl_lsb, tolerances.dnl_lsb),
    };

    /* Assumed: the channels have four fifths of the gain error in common. */
    for (unsigned channel = 0; channel < 3; channel++) {
        specimen.gain[channel] =
            1 + tolerances.gain_error *
                    (double)(0.8F * afe_uniform(gain, 3) + 0.19F * afe_uniform(gain, channel));
        specimen.input_offset_v[channel] =
            tolerances.input_offset_v * (double)afe_spread(offset, channel);
    }
    afe_specimen_draw_noise(&specimen, 0);
    return specimen;
}

void afe_specimen_draw_noise(afe_specimen *specimen, uint32_t position)
{
    specimen->first_drawn = position;
    AFE_MODEL_KERNEL(draw_noise)
    (specimen->noise, AFE_NOISE_BLOCK, specimen->adc.noise, position, 1);
}

afe_stage afe_specimen_stage(const afe_specimen *specimen, unsigned channel, double gain,
                             double offset_v, double codes_per_volt)
{
    const double slope = gain * specimen->gain[channel] * codes_per_volt;

    return (afe_stage){.codes_per_volt = (float)slope,
                       .offset_codes =
                           (float)(slope * (offset_v + specimen->input_offset_v[channel]) +
                                   codes_per_volt * specimen->adc_offset_v)};
}
