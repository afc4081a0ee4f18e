/*
 * Many pixel clocks at once, for a chip whose clock is steady and whose pins break no rule. Runs of
 * pixels go through the 8b/10b kernels, and all other words go one by one.
 */
#include "model/isl34341/isl34341.h"
#include "model/kernels.h"

/* By then the two ends' clocks have been compared, and any finding about them has been made. */
enum { SETTLED_CLOCKS = 600 };

bool afe_isl34341_can_burst(const afe_model *model)
{
    const isl_chip *chip = (const isl_chip *)model;
    const isl_core *core = &chip->core;

    return model->next_event_ps == AFE_NEVER && core->slot == ISL_NO_SLOT && chip->running &&
           model->findings.count == 0 && !core->side.serving &&
           !(core->control & (ISL_TX_OFF | ISL_RX_OFF)) &&
           (isl_is_serializer(chip) ? core->clocks : core->words) > SETTLED_CLOCKS &&
           afe_isl_is_locked(chip);
}

/* Replaces each sample with the one from `latency` clocks before, as isl_delay() would. */
static void delay_all(isl_core *core, uint32_t *samples, size_t count, unsigned latency,
                      uint32_t invert_in, uint32_t invert_out)
{
    uint32_t line[ISL_PIPELINE_SIZE + AFE_BURST_CLOCKS];

    for (unsigned i = 0; i < ISL_PIPELINE_SIZE; i++)
        line[i] = core->pipeline[(core->pipeline_head + 1 + i) % ISL_PIPELINE_SIZE];
    for (size_t i = 0; i < count; i++)
        line[ISL_PIPELINE_SIZE + i] = samples[i] ^ invert_in;
    for (size_t i = 0; i < count; i++)
        samples[i] = line[ISL_PIPELINE_SIZE - latency + i] ^ invert_out;
    core->pipeline_head += (unsigned)count;
    for (unsigned i = 0; i < ISL_PIPELINE_SIZE; i++)
        core->pipeline[(core->pipeline_head + 1 + i) % ISL_PIPELINE_SIZE] = line[count + i];
}

/*
 * Encodes the leading samples that continue an active line with no change of sync, and returns
 * their count. Such samples need no checks; they only advance the position in the line.
 */
static size_t send_pixels(isl_chip *chip, uint32_t *samples, size_t capacity)
{
    isl_core *core = &chip->core;
    uint8_t bytes[3 * AFE_BURST_CLOCKS];
    uint16_t symbols[3 * AFE_BURST_CLOCKS];
    size_t count = 0;

    if (!(core->sample & ISL_DE) || core->slot != ISL_NO_SLOT)
        return 0;
    for (; count < capacity && (samples[count] ^ core->sample) <= ISL_PIXEL; count++) {
        for (size_t i = 0; i < 3; i++)
            bytes[3 * count + i] = (uint8_t)(samples[count] >> 8 * i);
    }
    if (count == 0)
        return 0;

    core->sample = samples[count - 1];
    core->line_clocks += (unsigned)count;
    AFE_MODEL_KERNEL(encode)(&chip->code, bytes, symbols, 3 * count, &core->disparity_out);
    for (size_t i = 0; i < count; i++)
        samples[i] = (uint32_t)symbols[3 * i] << 2 * AFE_SYMBOL_BITS |
                     (uint32_t)symbols[3 * i + 1] << AFE_SYMBOL_BITS | symbols[3 * i + 2];
    core->word_out = samples[count - 1];
    return count;
}

void afe_isl34341_send_burst(afe_model *model, uint32_t *samples, size_t count)
{
    isl_chip *chip = (isl_chip *)model;

    delay_all(&chip->core, samples, count, chip->tx_latency, isl_polarity(chip), 0);
    for (size_t i = 0; (i += send_pixels(chip, samples + i, count - i)) < count; i++) {
        afe_isl_frame_sample(chip, samples[i]);
        samples[i] = chip->core.word_out;
    }
}

/* The word at the deserializer's alignment, which may straddle two words from the cable. */
static uint32_t aligned_word(uint32_t earlier, uint32_t word, unsigned alignment)
{
    return (uint32_t)(((uint64_t)earlier << AFE_WORD_BITS | word) >> alignment);
}

/*
 * Decodes the leading words that are undamaged pixels, and returns their count. Valid data has no
 * comma, so a pixel between two valid ones cannot move the alignment. The last pixel of a run has
 * no valid one behind it, and is left to the caller.
 */
static size_t receive_pixels(isl_chip *chip, uint32_t *words, size_t capacity)
{
    isl_core *core = &chip->core;
    const uint32_t syncs = core->sample & ~ISL_PIXEL;
    const unsigned alignment = core->alignment;
    uint16_t symbols[3 * AFE_BURST_CLOCKS];
    uint8_t bytes[3 * AFE_BURST_CLOCKS];
    bool disparity = core->disparity_in;

    if (capacity < 2 || !(core->sample & ISL_DE) || !core->status || core->slot != ISL_NO_SLOT ||
        core->side.packet_arriving)
        return 0;
    for (size_t i = 0; i < capacity; i++) {
        const uint32_t word = aligned_word(
            i > 0 ? words[i - 1] : (uint32_t)core->bits_in & AFE_WORD_MASK, words[i], alignment);
        for (size_t j = 0; j < 3; j++)
            symbols[3 * i + j] = (uint16_t)(word >> AFE_SYMBOL_BITS * (2 - j) & AFE_SYMBOL_MASK);
    }
    const size_t good =
        AFE_MODEL_KERNEL(decode)(&chip->code, symbols, bytes, 3 * capacity, &disparity);
    if (good / 3 < 2)
        return 0;

    /* Undo the flips of disparity by the symbols that were decoded but are left to the caller. */
    const size_t count = good / 3 - 1;
    for (size_t i = 3 * count; i < good; i++)
        disparity ^= __builtin_popcount(symbols[i]) != AFE_SYMBOL_BITS / 2;
    core->disparity_in = disparity;
    core->bits_in = words[count - 1];
    for (size_t i = 0; i < count; i++)
        words[i] = syncs | bytes[3 * i] | (uint32_t)bytes[3 * i + 1] << 8 |
                   (uint32_t)bytes[3 * i + 2] << 16;
    core->sample = words[count - 1];
    return count;
}

void afe_isl34341_receive_burst(afe_model *model, uint32_t *words, uint32_t *answers, size_t count)
{
    isl_chip *chip = (isl_chip *)model;
    isl_core *core = &chip->core;

    memset(answers, AFE_SILENCE, count * sizeof *answers);
    for (size_t i = 0; (i += receive_pixels(chip, words + i, count - i)) < count; i++) {
        afe_isl_unframe_word(chip, words[i]);
        words[i] = core->sample;
        answers[i] = core->word_out;
    }
    delay_all(core, words, count, chip->rx_latency - 1, 0, isl_polarity(chip));
}

void afe_isl34341_pass_time(afe_model *model, int64_t clock_ps, int64_t word_ps)
{
    isl_core *core = &((isl_chip *)model)->core;

    core->clock_rose_ps += clock_ps;
    core->clock_fell_ps += clock_ps;
    core->clock_window_ps += clock_ps;
    core->word_ps += word_ps;
    core->word_window_ps += word_ps;
}
