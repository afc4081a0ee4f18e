/* A tool's picture, kept in memory for a caller of the library. */
#ifndef AFEKIT_TOOLS_COMMON_KEPT_IMAGE_H
#define AFEKIT_TOOLS_COMMON_KEPT_IMAGE_H

#include "base/frame.h"

typedef enum afe_sample_type {
    AFE_UINT8 = 1,
    AFE_UINT16 = 2,
    AFE_FLOAT32 = 4
} afe_sample_type; /* also its size */

/* Unless it `is_wanted`, these functions do nothing. */
typedef struct afe_kept_image {
    bool is_wanted;
    afe_sample_type type;
    size_t height, width, channels;
    uint8_t *samples;
    size_t capacity; /* in rows */
} afe_kept_image;

void afe_kept_image_begin(afe_kept_image *image, afe_sample_type type, size_t width,
                          size_t channels);

/* A row has floats for AFE_FLOAT32. Else it has uint16_t, which AFE_UINT8 scales from 65535 to 255.
 */
bool afe_kept_image_add_row(afe_kept_image *image, const void *row, afe_error *error);

/* Keeps a frame's first page, unless there is an image already. Codes become AFE_UINT16. */
bool afe_keep_frame(afe_kept_image *image, const afe_frame *frame, afe_error *error);

void afe_kept_image_free(afe_kept_image *image);

#endif
