/* Whole lines, with the arithmetic of sampler.c and pipeline.c. */
#include "model/adi/adi.h"
#include "model/kernels.h"

typedef struct block {
    size_t first;
    size_t count;
    float height_v[3][AFE_BLOCK];
} block;

static void sample_block(const adi_chip *chip, const afe_analog_line *line, float dc_v, block *b)
{
    for (unsigned input = 0; input < 3; input++) {
        const float *reference_v = line->reference[input] + b->first;
        const float *video_v = line->video[input] + b->first;
        for (size_t i = 0; i < b->count; i++)
            b->height_v[input][i] =
                chip->mode.cds ? reference_v[i] - video_v[i] : video_v[i] - dc_v;
    }
}

static void convert_block(const adi_chip *chip, const block *b, unsigned slot, uint16_t *codes)
{
    const unsigned channel = chip->mode.sequence[slot];
    const unsigned step = chip->mode.channel_count;
    const afe_conversion conversion = {&chip->variation.adc,
                                       &chip->stages[channel],
                                       b->height_v[channel],
                                       b->height_v[(channel + 1) % 3],
                                       b->height_v[(channel + 2) % 3],
                                       chip->variation.crosstalk,
                                       chip->conversions + (uint32_t)b->first * step + slot,
                                       step};

    AFE_MODEL_KERNEL(convert)(&conversion, codes, b->count);
    for (size_t i = 0; chip->mode.one_byte && i < b->count; i++)
        codes[i] >>= 8;
}

void afe_adi_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes)
{
    adi_chip *chip = (adi_chip *)model;
    const unsigned count = chip->mode.channel_count;
    const bool blue_first = count > 1 && chip->mode.sequence[0] > chip->mode.sequence[1];
    const float dc_v = afe_analog_input(model, AFE_DC_INPUT, model->time_ps);
    block b;

    for (b.first = 0; b.first < line->count; b.first += AFE_BLOCK) {
        b.count = afe_block_length(b.first, line->count);
        sample_block(chip, line, dc_v, &b);
        for (unsigned slot = 0; slot < count; slot++)
            convert_block(chip, &b, slot, codes[blue_first ? count - 1 - slot : slot] + b.first);
    }
    chip->conversions += (uint32_t)line->count * count;
}
