/* The steps of an examination, in their order, and what they share. */
#ifndef AFEKIT_TOOLS_DOCTOR_RULES_H
#define AFEKIT_TOOLS_DOCTOR_RULES_H

#include "base/median.h"
#include "tools/doctor/exam.h"

/* Sets the scale, the histogram and the levels. Call it again after a repair. */
void afe_survey_frame(afe_exam *exam);

void afe_examine_words(afe_exam *exam);
void afe_examine_data_lines(afe_exam *exam);
bool afe_examine_line_length(afe_exam *exam, afe_error *error);
void afe_find_mosaic(afe_exam *exam);
void afe_examine_first_lines(afe_exam *exam);
void afe_examine_bits(afe_exam *exam);
bool afe_find_regions(afe_exam *exam, afe_error *error);
void afe_examine_clipping(afe_exam *exam);
void afe_examine_odd_even(afe_exam *exam);
bool afe_examine_periodic(afe_exam *exam, afe_error *error);
void afe_examine_lag(afe_exam *exam);

typedef struct afe_verdict {
    const char *rule;
    bool is_error;
    const char *remedy;
    double measured;
    const char *unit; /* NULL if nothing is measured */
    bool is_repaired;
} afe_verdict;

/* The format gives the evidence, as a phrase. */
AFE_PRINTF(3) void afe_diagnose(afe_exam *exam, afe_verdict verdict, const char *format, ...);

/* A step through `count` things that takes at most `room`, and favours no colour or parity. */
static inline size_t afe_stride_for(size_t count, size_t room)
{
    size_t stride = (count + room - 1) / room | 1;
    return stride % 3 == 0 ? stride + 2 : stride;
}

/* How many pixels, or lines, apart those of one colour lie. */
static inline size_t afe_pitch(const afe_exam *exam)
{
    return exam->is_mosaic ? 2 : 1;
}

/* Of a normal distribution. */
#define AFE_SIGMA_PER_MEDIAN 1.4826

#endif
