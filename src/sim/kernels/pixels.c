#include "driver/shade.h"
#include "sim/kernels.h"

static void to_light(const float *restrict light_of, const uint16_t *pixels, float *const *rows,
                     size_t width)
{
    float *red = rows[0];
    float *green = rows[1];
    float *blue = rows[2];

    for (size_t x = 0; x < width; x++) {
        red[x] = light_of[pixels[3 * x]];
        green[x] = light_of[pixels[3 * x + 1]];
        blue[x] = light_of[pixels[3 * x + 2]];
    }
}

static void interleave(const uint16_t *const *rows, uint16_t *restrict pixels, size_t width)
{
    const uint16_t *red = rows[0];
    const uint16_t *green = rows[1];
    const uint16_t *blue = rows[2];

    for (size_t x = 0; x < width; x++) {
        pixels[3 * x] = red[x];
        pixels[3 * x + 1] = green[x];
        pixels[3 * x + 2] = blue[x];
    }
}

static void shade(const afe_shading *shading, const uint16_t *codes, uint16_t *restrict linear)
{
    const afe_shading tables = *shading;

    /* The mask on the shift tells the compiler that it is under 16. */
    for (size_t i = 0; i < tables.sample_count; i++)
        linear[i] = afe_shade(codes[i], tables.code_shift & 15U, tables.dark[i], tables.gain[i]);
}

/* A look-up would keep the sum from being vectorized, so it has a loop of its own. */
static uint64_t to_srgb(const uint16_t *srgb_of, const uint16_t *linear, const uint16_t *original,
                        uint16_t *restrict output, size_t count)
{
    uint64_t squares = 0;

    for (size_t i = 0; i < count; i++)
        output[i] = srgb_of[linear[i]];
    for (size_t i = 0; i < count; i++) {
        const uint16_t higher = output[i] > original[i] ? output[i] : original[i];
        const uint16_t lower = output[i] > original[i] ? original[i] : output[i];
        const uint16_t distance = higher - lower;
        const uint32_t square = (uint32_t)distance * distance;
        squares += square;
    }
    return squares;
}

const afe_sim_kernels AFE_FOR_TARGET(afe_sim_kernels) = {to_light, interleave, shade, to_srgb};
