/* Holds a picture that is stored turned or mirrored, and gives its rows as they are meant. */
#ifndef AFEKIT_FORMAT_IMAGE_UPRIGHT_H
#define AFEKIT_FORMAT_IMAGE_UPRIGHT_H

#include "format/image/image.h"

typedef struct afe_upright {
    afe_image_info stored;
    unsigned orientation;
    uint16_t *pixels; /* NULL if the picture is upright as it is */
} afe_upright;

/* `orientation` is the value of TIFF's tag. `info` gets the upright size. Free `pixels`. */
bool afe_upright_open(afe_upright *picture, unsigned orientation, afe_image_info *info,
                      afe_error *error);

void afe_upright_store(afe_upright *picture, size_t stored_y, const uint16_t *row);
void afe_upright_row(const afe_upright *picture, size_t y, uint16_t *row);

#endif
