/*
 * Divides a CCD's pixel into its reset pulse and its two plateaus.
 *
 *      .--.
 *     /    `----------.
 *   -'                 `-----------
 *     0    pulse_end   video_start  AFE_PHASES
 */
#ifndef AFEKIT_TOOLS_DIGITIZE_PIXEL_SHAPE_H
#define AFEKIT_TOOLS_DIGITIZE_PIXEL_SHAPE_H

#include <stddef.h>

/* A pixel is looked at in this many equal parts. */
enum { AFE_PHASES = 50 };

/* Sums over pixels, each from the rise of its pulse. */
typedef struct afe_pixel_sums {
    size_t count;
    double level_v[AFE_PHASES];
    double squared_fall[AFE_PHASES];
} afe_pixel_sums;

typedef struct afe_pixel_shape {
    size_t pulse_end, video_start; /* in phases */
    double pulse_v;                /* the pulse above the reference level */
    double signal_v;               /* the reference above the video level */
} afe_pixel_shape;

void afe_add_pixel(afe_pixel_sums *sums, const double *level_v);

/* `pulse_v` is 0 or less if the pixels do not start with a pulse. */
afe_pixel_shape afe_find_pixel_shape(const afe_pixel_sums *sums);

#endif
