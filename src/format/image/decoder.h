/* What a picture format supplies to reader.c. */
#ifndef AFEKIT_FORMAT_IMAGE_DECODER_H
#define AFEKIT_FORMAT_IMAGE_DECODER_H

#include "format/image/image.h"

#include <stdio.h>

/* A decoder's memory limit, for files whose layout cannot be read row by row. */
#define AFE_MAX_DECODER_BYTES ((size_t)1 << 30)

typedef enum afe_colour_model {
    AFE_GREY,
    AFE_GREY_INVERTED,
    AFE_RGB,
    AFE_CMYK,
    AFE_CMYK_INVERTED,
    AFE_PALETTE
} afe_colour_model;

typedef enum afe_alpha { AFE_OPAQUE, AFE_ALPHA_STRAIGHT, AFE_ALPHA_PREMULTIPLIED } afe_alpha;

/* The samples as the file stores them. Alpha follows the colour; further samples are ignored. */
typedef struct afe_sample_layout {
    size_t width;
    size_t height;
    afe_colour_model colour;
    afe_alpha alpha;
    unsigned per_pixel;
    unsigned max_value;
    bool is_float; /* a sample is then a float, and fills two words of a row */
    const uint16_t *palette[3];
    unsigned orientation; /* as in TIFF and Exif; 0 if the file has none */
} afe_sample_layout;

typedef struct afe_decoder {
    size_t state_size;
    /* The state is zeroed, and the file at its start. `close` follows even if this fails. */
    bool (*open)(void *state, FILE *file, afe_sample_layout *layout, afe_error *error);
    bool (*read)(void *state, size_t y, uint16_t *samples, afe_error *error);
    void (*close)(void *state); /* may be NULL */
    /* Leaves `layout` zeroed after the last page. NULL for a format without pages. */
    bool (*next_page)(void *state, afe_sample_layout *layout, afe_error *error);
} afe_decoder;

extern const afe_decoder afe_png_decoder;
extern const afe_decoder afe_tiff_decoder;
extern const afe_decoder afe_jpeg_decoder;
extern const afe_decoder afe_pnm_decoder;
extern const afe_decoder afe_chart_decoder;
extern const afe_decoder afe_array_decoder;

/* Call it before allocating by a size that the file claims. */
bool afe_check_image_size(uint64_t width, uint64_t height, afe_error *error);

/* Unpacks samples of 1 to 16 bits, packed MSB first, to every `step`th element of `samples`. */
void afe_unpack_samples(const uint8_t *bytes, unsigned bits, uint16_t *samples, size_t step,
                        size_t count);

/* The orientation tag of an Exif block. 0 if it has none, or is damaged. */
unsigned afe_exif_orientation(const uint8_t *exif, size_t size);

unsigned afe_colour_samples(afe_colour_model colour);

/* Converts a row to grey or RGB from 0 to 65535, with any transparency laid over white. */
void afe_flatten_row(const afe_sample_layout *layout, const uint16_t *samples, uint16_t *row);

#endif
