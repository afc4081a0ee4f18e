/* Converts a file's samples, of any depth and colour model, to 16-bit grey or RGB. */
#include "format/image/decoder.h"

#define FULL_SCALE 65535U

void afe_unpack_samples(const uint8_t *bytes, unsigned bits, uint16_t *samples, size_t step,
                        size_t count)
{
    uint32_t pending = 0;
    unsigned pending_bits = 0;

    /* The usual forms have loops that can be vectorized. */
    for (size_t i = 0; bits == 8 && step == 1 && i < count; i++)
        samples[i] = bytes[i];
    for (size_t i = 0; bits == 16 && step == 1 && i < count; i++)
        samples[i] = (uint16_t)(bytes[2 * i] << 8 | bytes[2 * i + 1]);
    if (bits % 8 == 0 && step == 1)
        return;

    for (size_t i = 0; i < count; i++) {
        for (; pending_bits < bits; pending_bits += 8)
            pending = pending << 8 | *bytes++;
        pending_bits -= bits;
        samples[i * step] = (uint16_t)(pending >> pending_bits & ((1U << bits) - 1));
    }
}

unsigned afe_colour_samples(afe_colour_model colour)
{
    if (colour == AFE_CMYK || colour == AFE_CMYK_INVERTED)
        return 4;
    return colour == AFE_RGB ? 3 : 1;
}

static uint32_t widen(const afe_sample_layout *layout, uint32_t sample)
{
    return (sample * FULL_SCALE + layout->max_value / 2) / layout->max_value;
}

static uint32_t product(uint32_t a, uint32_t b)
{
    return (a * b + FULL_SCALE / 2) / FULL_SCALE;
}

static uint32_t colour_of(const afe_sample_layout *layout, const uint16_t *pixel, unsigned channel)
{
    switch (layout->colour) {
    case AFE_GREY_INVERTED:
        return FULL_SCALE - widen(layout, pixel[0]);
    case AFE_CMYK:
        return product(FULL_SCALE - widen(layout, pixel[channel]),
                       FULL_SCALE - widen(layout, pixel[3]));
    case AFE_CMYK_INVERTED:
        return product(widen(layout, pixel[channel]), widen(layout, pixel[3]));
    case AFE_PALETTE:
        return layout->palette[channel][pixel[0]];
    default:
        return widen(layout, pixel[channel]);
    }
}

static uint32_t over_white(const afe_sample_layout *layout, const uint16_t *pixel, uint32_t colour)
{
    const uint32_t alpha = widen(layout, pixel[afe_colour_samples(layout->colour)]);
    const uint32_t sum = (layout->alpha == AFE_ALPHA_STRAIGHT ? product(colour, alpha) : colour) +
                         FULL_SCALE - alpha;
    return sum < FULL_SCALE ? sum : FULL_SCALE;
}

void afe_flatten_row(const afe_sample_layout *layout, const uint16_t *samples, uint16_t *row)
{
    const unsigned channels = layout->colour <= AFE_GREY_INVERTED ? 1 : 3;

    if ((layout->colour == AFE_GREY || layout->colour == AFE_RGB) &&
        layout->per_pixel == channels && FULL_SCALE % layout->max_value == 0) {
        const uint16_t factor = (uint16_t)(FULL_SCALE / layout->max_value);
        for (size_t i = 0, count = layout->width * channels; i < count; i++)
            row[i] = (uint16_t)(samples[i] * factor);
        return;
    }
    for (size_t x = 0; x < layout->width; x++, samples += layout->per_pixel) {
        for (unsigned channel = 0; channel < channels; channel++) {
            const uint32_t colour = colour_of(layout, samples, channel);
            *row++ = (uint16_t)(layout->alpha == AFE_OPAQUE ? colour
                                                            : over_white(layout, samples, colour));
        }
    }
}
