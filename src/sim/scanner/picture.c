#include "sim/scanner/picture.h"

#include "sim/kernels.h"

#include <math.h>
#include <stdbool.h>

#define FULL_SCALE 65535.0

/* The sRGB transfer function and luminance weights, from IEC 61966-2-1. */
static double decode(double srgb)
{
    return srgb <= 0.04045 ? srgb / 12.92 : pow((srgb + 0.055) / 1.055, 2.4);
}

static double encode(double light)
{
    return light <= 0.0031308 ? light * 12.92 : 1.055 * pow(light, 1 / 2.4) - 0.055;
}

static float luminance(float red, float green, float blue)
{
    return 0.2126F * red + 0.7152F * green + 0.0722F * blue;
}

void afe_picture_prepare(afe_picture *picture)
{
    const double steps = picture->output_depth == 8 ? 255 : FULL_SCALE;

    for (size_t level = 0; level <= UINT16_MAX; level++) {
        const double share = (double)level / FULL_SCALE;
        picture->light_of[level] = (float)decode(share);
        picture->srgb_of[level] = (uint16_t)(round(encode(share) * steps) * (FULL_SCALE / steps));
    }
}

static float grey_light(const afe_picture *picture, const uint16_t *pixel)
{
    const float *light_of = picture->light_of;

    if (picture->input_channels == 1)
        return light_of[pixel[0]];
    return luminance(light_of[pixel[0]], light_of[pixel[1]], light_of[pixel[2]]);
}

void afe_picture_to_light(const afe_picture *picture, const uint16_t *input, float *const *light,
                          size_t sensor_width)
{
    const bool in_colour = picture->colours == 3 && picture->input_channels == 3;

    if (in_colour)
        AFE_SIM_KERNEL(to_light)(picture->light_of, input, light, picture->width);
    for (unsigned colour = 0; colour < picture->colours; colour++) {
        for (size_t x = 0; !in_colour && x < picture->width; x++)
            light[colour][x] = grey_light(picture, input + x * picture->input_channels);
        for (size_t x = picture->width; x < sensor_width; x++)
            light[colour][x] = light[colour][x - 1];
    }
}

static uint16_t scanned_sample(const afe_picture *picture, const uint16_t *pixel, unsigned channel)
{
    if (picture->colours == 1)
        return picture->srgb_of[pixel[0]];
    if (picture->output_channels == 3)
        return picture->srgb_of[pixel[channel]];
    return picture->srgb_of[lroundf(luminance(pixel[0], pixel[1], pixel[2]))];
}

static uint16_t original_sample(const afe_picture *picture, const uint16_t *pixel, unsigned channel)
{
    if (picture->input_channels == 1)
        return pixel[0];
    if (picture->colours == 3 && picture->output_channels == 3)
        return pixel[channel];
    return picture->srgb_of[lroundf(grey_light(picture, pixel) * (float)FULL_SCALE)];
}

uint64_t afe_picture_from_linear(const afe_picture *picture, const uint16_t *linear,
                                 const uint16_t *input, uint16_t *output)
{
    uint64_t squared_error = 0;

    if (picture->input_channels == picture->colours && picture->colours == picture->output_channels)
        return AFE_SIM_KERNEL(to_srgb)(picture->srgb_of, linear, input, output,
                                       picture->width * picture->colours);

    for (size_t x = 0; x < picture->width; x++) {
        for (unsigned channel = 0; channel < picture->output_channels; channel++) {
            const uint16_t sample = scanned_sample(picture, linear + x * picture->colours, channel);
            const int64_t difference =
                sample - original_sample(picture, input + x * picture->input_channels, channel);
            *output++ = sample;
            squared_error += (uint64_t)(difference * difference);
        }
    }
    return squared_error;
}

double afe_picture_psnr_db(const afe_picture *picture, size_t height, double squared_error)
{
    const double compared = (double)height * (double)(picture->width * picture->output_channels);

    return squared_error > 0 ? fmin(AFE_PSNR_CEILING_DB,
                                    10 * log10(FULL_SCALE * FULL_SCALE * compared / squared_error))
                             : AFE_PSNR_CEILING_DB;
}
