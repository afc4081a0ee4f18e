/* Buffers a picture that is stored rotated or mirrored, and returns its rows upright. */
#ifndef AFEKIT_FORMAT_IMAGE_ORIENTATION_H
#define AFEKIT_FORMAT_IMAGE_ORIENTATION_H

#include "format/image/image.h"

typedef struct afe_oriented_image {
    afe_image_info stored;
    unsigned orientation;
    uint16_t *pixels; /* NULL if the picture is upright as it is */
} afe_oriented_image;

/* `orientation` is the value of TIFF's tag. `info` gets the upright size. Free `pixels`. */
bool afe_orientation_open(afe_oriented_image *picture, unsigned orientation, afe_image_info *info,
                          afe_error *error);

void afe_orientation_store_row(afe_oriented_image *picture, size_t stored_y, const uint16_t *row);
void afe_orientation_read_row(const afe_oriented_image *picture, size_t y, uint16_t *row);

#endif
