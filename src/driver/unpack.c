#include <afekit/unpack.h>

void afe_unpack_begin(afe_unpacker *unpacker, const afe_format *format, uint16_t *line,
                      size_t pixel_count)
{
    *unpacker = (afe_unpacker){
        .format = *format, .pixels_left = pixel_count, .stale_samples = format->latency};
    unpacker->pixel = line;
}

static void store(afe_unpacker *unpacker, uint16_t code)
{
    const uint8_t count = unpacker->format.channel_count;
    const uint8_t index = unpacker->sample_index++;

    unpacker->pixel[unpacker->format.blue_first ? count - 1 - index : index] = code;
    if (unpacker->sample_index < count)
        return;
    unpacker->sample_index = 0;
    unpacker->pixel += count;
    unpacker->pixels_left--;
    unpacker->stale_samples = unpacker->format.idle_samples;
}

bool afe_unpack_word(afe_unpacker *unpacker, uint16_t word)
{
    const afe_format *format = &unpacker->format;
    if (unpacker->pixels_left == 0)
        return true;

    /* A word may have 16 bits, and so may an int. */
    unpacker->code = (uint16_t)((uint32_t)unpacker->code << format->word_bits |
                                ((unsigned)word >> format->word_shift &
                                 ((UINT32_C(1) << format->word_bits) - 1U)));
    if (++unpacker->word_index < format->words_per_sample)
        return false;

    if (unpacker->stale_samples > 0)
        unpacker->stale_samples--;
    else
        store(unpacker, (uint16_t)(unpacker->code >>
                                   (format->word_bits * format->words_per_sample - format->bits)));
    unpacker->word_index = 0;
    unpacker->code = 0;
    return unpacker->pixels_left == 0;
}

bool afe_unpack_bytes(afe_unpacker *unpacker, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        (void)afe_unpack_word(unpacker, bytes[i]);
    return unpacker->pixels_left == 0;
}
