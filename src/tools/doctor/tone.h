/* A sine that runs through a frame: finding it, measuring it, and taking it out. */
#ifndef AFEKIT_TOOLS_DOCTOR_TONE_H
#define AFEKIT_TOOLS_DOCTOR_TONE_H

#include "tools/doctor/exam.h"

/* The lines, or the columns, of one channel. */
typedef struct afe_strands {
    float *values;
    size_t count, length;
    size_t next_strand, next_value;
} afe_strands;

static inline float *afe_strand_value(const afe_strands *s, size_t strand, size_t index)
{
    return s->values + strand * s->next_strand + index * s->next_value;
}

typedef struct afe_tone {
    double frequency; /* in cycles for each value; 0 for no tone */
    double amplitude;
    bool is_removed;
} afe_tone;

enum { AFE_SHORTEST_STRETCH = 32, AFE_LONGEST_STRETCH = 2048 };

/* tone_search.c. Gives 0 for none. */
bool afe_find_tone(afe_exam *exam, const afe_strands *strands, bool along, double *frequency,
                   afe_error *error);

/* Where to cut steps off, from the sizes of some in the exam's samples. */
double afe_step_limit(afe_exam *exam, size_t count);

/* Takes a rough frequency. The tone is removed if its phase is sure, and it is not under `least`.
 */
bool afe_measure_tone(afe_exam *exam, const afe_strands *strands, afe_tone *tone, double least,
                      afe_error *error);

#endif
