#include "tools/common/kept_image.h"

#include <stdlib.h>
#include <string.h>

void afe_kept_image_begin(afe_kept_image *image, afe_sample_type type, size_t width,
                          size_t channels)
{
    *image = (afe_kept_image){image->is_wanted, type, .width = width, .channels = channels};
}

static void *append_row(afe_kept_image *image, afe_error *error)
{
    const size_t row_bytes = image->width * image->channels * image->type;

    if (image->height == image->capacity) {
        const size_t capacity = image->capacity + image->capacity / 2 + 1;
        uint8_t *samples = realloc(image->samples, capacity * row_bytes);

        if (!samples) {
            (void)afe_fail_memory(error);
            return NULL;
        }
        image->samples = samples;
        image->capacity = capacity;
    }
    return image->samples + image->height++ * row_bytes;
}

bool afe_kept_image_add_row(afe_kept_image *image, const void *row, afe_error *error)
{
    const size_t count = image->width * image->channels;
    uint8_t *kept = image->is_wanted ? append_row(image, error) : NULL;

    if (kept && image->type != AFE_UINT8)
        memcpy(kept, row, count * image->type);
    for (size_t i = 0; kept && image->type == AFE_UINT8 && i < count; i++)
        kept[i] = (uint8_t)((((const uint16_t *)row)[i] + 128) / 257);
    return kept || !image->is_wanted;
}

bool afe_keep_frame(afe_kept_image *image, const afe_frame *frame, afe_error *error)
{
    if (!image->is_wanted || image->height > 0)
        return true;
    afe_kept_image_begin(image, frame->word_bits ? AFE_UINT16 : AFE_FLOAT32, frame->width,
                         frame->channels);
    for (size_t y = 0; y < frame->height; y++) {
        const float *values = afe_frame_line(frame, y);
        void *row = append_row(image, error);

        if (!row)
            return false;
        if (image->type == AFE_FLOAT32)
            memcpy(row, values, afe_frame_line_length(frame) * sizeof *values);
        for (size_t i = 0; image->type == AFE_UINT16 && i < afe_frame_line_length(frame); i++)
            ((uint16_t *)row)[i] = (uint16_t)values[i];
    }
    return true;
}

void afe_kept_image_free(afe_kept_image *image)
{
    free(image->samples);
    *image = (afe_kept_image){0};
}
