/* Between sRGB pictures and linear light, and how near a scanned picture comes to its original. */
#ifndef AFEKIT_SIM_SCANNER_PICTURE_H
#define AFEKIT_SIM_SCANNER_PICTURE_H

#include <stddef.h>
#include <stdint.h>

/* An exact copy has no finite PSNR, so it is given this one. */
#define AFE_PSNR_CEILING_DB 100.0

/* Samples run from 0 to 65535 at any depth. One channel is grey; three are interleaved. */
typedef struct afe_picture {
    size_t width;
    unsigned input_channels;
    unsigned colours; /* that the sensor tells apart */
    unsigned output_channels;
    unsigned output_depth;

    float light_of[65536];
    uint16_t srgb_of[65536];
} afe_picture;

/* Fills the two tables. Set the other members first. */
void afe_picture_prepare(afe_picture *picture);

/* Fills a row of light for each colour. A sensor that is wider sees the last pixel again. */
void afe_picture_to_light(const afe_picture *picture, const uint16_t *input, float *const *light,
                          size_t sensor_width);

/* Encodes a row of linear light. Returns the sum of its squared differences from the input row. */
uint64_t afe_picture_from_linear(const afe_picture *picture, const uint16_t *linear,
                                 const uint16_t *input, uint16_t *output);

/*
 * The PSNR for the total of afe_picture_from_linear()'s results. If the sensor or the output is
 * grey, the comparison is with the input's luminance.
 */
double afe_picture_psnr_db(const afe_picture *picture, size_t height, double squared_error);

#endif
