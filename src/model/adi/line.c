/* Converts whole lines, with the same arithmetic as sampler.c and pipeline.c use for one pixel. */
#include "model/adi/adi.h"
#include "model/kernels.h"

typedef struct line_block {
    size_t first;
    size_t count;
    float height_v[3][AFE_BLOCK];
} line_block;

static void sample_block(const adi_chip *chip, const afe_analog_line *line, float dc_v,
                         line_block *block)
{
    for (unsigned input = 0; input < 3; input++) {
        const float *reference_v = line->reference[input] + block->first;
        const float *video_v = line->video[input] + block->first;
        if (chip->mode.cds)
            AFE_MODEL_KERNEL(subtract)(block->height_v[input], reference_v, video_v, block->count);
        for (size_t i = 0; !chip->mode.cds && i < block->count; i++)
            block->height_v[input][i] = video_v[i] - dc_v;
    }
}

static void convert_block(const adi_chip *chip, const line_block *block, unsigned slot,
                          uint16_t *codes)
{
    const unsigned channel = chip->mode.sequence[slot];
    const unsigned step = chip->mode.channel_count;
    const afe_conversion conversion = {&chip->variation.adc,
                                       &chip->stages[channel],
                                       block->height_v[channel],
                                       block->height_v[(channel + 1) % 3],
                                       block->height_v[(channel + 2) % 3],
                                       chip->variation.crosstalk,
                                       chip->conversions + (uint32_t)block->first * step + slot,
                                       step};

    AFE_MODEL_KERNEL(convert)(&conversion, codes, block->count);
    for (size_t i = 0; chip->mode.one_byte && i < block->count; i++)
        codes[i] >>= 8;
}

void afe_adi_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes)
{
    adi_chip *chip = (adi_chip *)model;
    const unsigned count = chip->mode.channel_count;
    const bool blue_first = count > 1 && chip->mode.sequence[0] > chip->mode.sequence[1];
    const float dc_v = afe_analog_input(model, AFE_DC_INPUT, model->time_ps);
    line_block block;

    for (block.first = 0; block.first < line->count; block.first += AFE_BLOCK) {
        block.count = afe_block_length(block.first, line->count);
        sample_block(chip, line, dc_v, &block);
        for (unsigned slot = 0; slot < count; slot++)
            convert_block(chip, &block, slot,
                          codes[blue_first ? count - 1 - slot : slot] + block.first);
    }
    chip->conversions += (uint32_t)line->count * count;
}
