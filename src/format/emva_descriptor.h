/*
 * The list of frames that the EMVA's reference implementation of standard 1288 reads:
 *
 *     n BITS WIDTH HEIGHT
 *     b EXPOSURE_NS PHOTONS     a bright series; "d EXPOSURE_NS" starts a dark one
 *     i PATH                    each of its frames, from the descriptor's folder
 */
#ifndef AFEKIT_FORMAT_EMVA_DESCRIPTOR_H
#define AFEKIT_FORMAT_EMVA_DESCRIPTOR_H

#include "base/error.h"

#include <stddef.h>

enum { AFE_MOST_EMVA_SERIES = 2048, AFE_MOST_EMVA_IMAGES = 16384 };

typedef struct afe_emva_series {
    bool is_dark;
    double exposure_ns;
    double photons;
    size_t first_image, image_count;
} afe_emva_series;

typedef struct afe_emva_descriptor {
    unsigned bits;
    size_t width, height;
    afe_emva_series series[AFE_MOST_EMVA_SERIES];
    size_t series_count;
    char *images[AFE_MOST_EMVA_IMAGES];
    size_t image_count;
} afe_emva_descriptor;

afe_emva_descriptor *afe_emva_descriptor_read(const char *path, afe_error *error);
void afe_emva_descriptor_free(afe_emva_descriptor *descriptor);

#endif
