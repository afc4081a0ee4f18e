/* A tone is a sine that runs through a frame. tone_search.c finds one, and tone.c measures it. */
#ifndef AFEKIT_TOOLS_DOCTOR_TONE_H
#define AFEKIT_TOOLS_DOCTOR_TONE_H

#include "tools/doctor/analysis.h"

/* One channel of a frame as rows of values. For a tone across the lines, the rows are columns. */
typedef struct afe_rows {
    float *values;
    size_t count, length;
    size_t row_stride, value_stride; /* in elements of `values` */
} afe_rows;

static inline float *afe_row_value(const afe_rows *s, size_t row, size_t index)
{
    return s->values + row * s->row_stride + index * s->value_stride;
}

typedef struct afe_tone {
    double frequency; /* in cycles per value; 0 for no tone */
    double amplitude;
    bool is_removed;
} afe_tone;

enum { AFE_MIN_SEGMENT = 32, AFE_MAX_SEGMENT = 2048 };

/* Gives the rough frequency of a tone, or 0 if there is none. */
bool afe_find_tone(afe_analysis *analysis, const afe_rows *rows, bool along, double *frequency,
                   afe_error *error);

/* The size at which to limit steps between values, from `count` step sizes in the scratch array. */
double afe_step_limit(afe_analysis *analysis, size_t count);

/*
 * Refines the tone's rough frequency, and measures its amplitude. Subtracts it from the frame if
 * its phase is certain and its amplitude is `least` or more.
 */
bool afe_measure_tone(afe_analysis *analysis, const afe_rows *rows, afe_tone *tone, double least,
                      afe_error *error);

#endif
