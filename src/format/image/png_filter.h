/* PNG's filters, which replace each byte by its difference from a prediction. */
#ifndef AFEKIT_FORMAT_IMAGE_PNG_FILTER_H
#define AFEKIT_FORMAT_IMAGE_PNG_FILTER_H

#include <stddef.h>
#include <stdint.h>

/* The numbers are those of the PNG specification, section 9.2. */
typedef enum afe_png_filter {
    AFE_PNG_SUB = 1,
    AFE_PNG_UP,
    AFE_PNG_AVERAGE,
    AFE_PNG_PAETH
} afe_png_filter;

/* A pixel of zeros must lie before each of the two rows. */
typedef struct afe_png_rows {
    uint8_t *current, *above;
    size_t size, pixel_size; /* in bytes */
} afe_png_rows;

void afe_png_apply_filter(afe_png_filter filter, const afe_png_rows *rows, uint8_t *differences);

/* The filter that leaves the smallest differences. It overwrites `scratch`, of a row's size. */
afe_png_filter afe_png_best_filter(const afe_png_rows *rows, uint8_t *scratch);

#endif
