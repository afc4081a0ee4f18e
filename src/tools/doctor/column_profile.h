/* The mean of each column of a frame, from which its regions and its polarity are found. */
#ifndef AFEKIT_TOOLS_DOCTOR_COLUMN_PROFILE_H
#define AFEKIT_TOOLS_DOCTOR_COLUMN_PROFILE_H

#include "tools/doctor/analysis.h"

/* Of a colour frame, it has the green channel. */
typedef struct afe_column_profile {
    afe_analysis *analysis;
    size_t width;
    double *levels;
    bool is_reversed; /* the first level is the last column's */
    double low, high; /* the 2nd and 98th percentiles of the levels */
    double noise;     /* of one level */
} afe_column_profile;

/* Free `levels` if this succeeds. */
bool afe_profile_open(afe_column_profile *p, afe_analysis *analysis, afe_error *error);
void afe_profile_reverse(afe_column_profile *p);

/* These two overwrite the analysis's scratch values. */
double afe_profile_quantile(const afe_column_profile *p, size_t first, size_t count, double share);

static inline double afe_profile_median(const afe_column_profile *p, size_t first, size_t count)
{
    return afe_profile_quantile(p, first, count, 0.5);
}

/* The standard deviation of one column, from line to line. */
double afe_profile_deviation(const afe_column_profile *p, size_t x);

/* polarity.c: 1 or -1 if the lines look like a spectrometer's, and else 0. */
int afe_polarity_of_spectrum(const afe_column_profile *p);

/* Sets the analysis's polarity, once it has its regions and its black level. */
void afe_find_polarity(const afe_column_profile *p);

#endif
