/* What a picture format supplies to writer.c. */
#ifndef AFEKIT_FORMAT_IMAGE_ENCODER_H
#define AFEKIT_FORMAT_IMAGE_ENCODER_H

#include "format/image/image.h"

typedef struct afe_encoder {
    size_t state_size;
    bool big_endian; /* for 16-bit samples; false means the machine's byte order */
    /* The state is zeroed. `destroy` follows even if this fails. TIFF's is called for each page. */
    bool (*create)(void *state, const char *path, const afe_image_info *info, bool is_srgb,
                   afe_error *error);
    /* `samples` has one or two bytes for each sample, and may be modified. */
    bool (*write)(void *state, size_t y, void *samples, size_t size, afe_error *error);
    bool (*finish)(void *state, afe_error *error);
    void (*destroy)(void *state);
} afe_encoder;

extern const afe_encoder afe_png_encoder;
extern const afe_encoder afe_tiff_encoder;
extern const afe_encoder afe_pnm_encoder;
extern const afe_encoder afe_fits_encoder;

#endif
