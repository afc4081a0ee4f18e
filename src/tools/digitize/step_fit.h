/* Judges a trial period by the levels that it gives to the pixels of a held output. */
#ifndef AFEKIT_TOOLS_DIGITIZE_STEP_FIT_H
#define AFEKIT_TOOLS_DIGITIZE_STEP_FIT_H

#include <stdbool.h>
#include <stddef.h>

/* Fewer steps do not tell a period. */
enum { AFE_MIN_STEPS = 12 };

typedef struct afe_held_pixel {
    double step_s;          /* the time of the steepest change near its start */
    double early_v, late_v; /* two means over a fifth of it */
    double sample_v;        /* a single sample among the late ones */
    bool follows_pause;
} afe_held_pixel;

typedef enum afe_step_verdict {
    AFE_NO_FIT,
    AFE_UNSURE,     /* it fits, but may be a pattern's period, or too rough to count pixels by */
    AFE_SOME_STEPS, /* it fits, and so would a whole fraction of it */
    AFE_ALL_STEPS   /* most pixels differ from their neighbours, so no fraction of it fits */
} afe_step_verdict;

typedef struct afe_step_fit {
    afe_step_verdict verdict;
    double period_s; /* corrected by the times of the steps */
    size_t steps;
    size_t stride; /* nearly all steps are a multiple of this many pixels apart */
} afe_step_fit;

/* `scratch` has room for `count` values. */
afe_step_fit afe_fit_steps(const afe_held_pixel *pixels, size_t count, double period_s,
                           double *scratch);

#endif
