/*
 * The typical value of each column of a frame, and how closely the lines follow it. The regions,
 * the polarity and most faults of a line sensor are found from it.
 */
#ifndef AFEKIT_TOOLS_DOCTOR_COLUMN_PROFILE_H
#define AFEKIT_TOOLS_DOCTOR_COLUMN_PROFILE_H

#include "tools/doctor/analysis.h"

enum { AFE_MAX_SPIKES = 256 };

/* A few neighbouring columns that stand apart from those on both sides, with no transition. */
typedef struct afe_spike {
    size_t x, width;
    double level, surroundings;
    double roughness; /* of the profile around it, rms */
} afe_spike;

/* Of a colour frame, it has the green channel. */
typedef struct afe_column_profile {
    afe_analysis *analysis;
    size_t width;
    double *levels;   /* with each spike replaced by its surroundings */
    bool is_reversed; /* the first level is the last column's */
    double low, high; /* the 2nd and 98th percentiles of the levels */
    double noise;     /* of one level */

    afe_spike spikes[AFE_MAX_SPIKES];
    size_t spike_count;

    /* Each line is the profile, give or take an offset, a gain and noise. A picture's are not. */
    bool has_alike_lines;
    double line_noise;   /* rms, without what all lines share */
    bool is_line_camera; /* the lines are alike, and are readings of one row of pixels */
} afe_column_profile;

/* Start with a zeroed struct. Call it again after a repair, and free `levels` at the end. */
bool afe_profile_measure(afe_column_profile *p, afe_analysis *analysis, afe_error *error);
void afe_profile_reverse(afe_column_profile *p);

/* These overwrite the analysis's scratch values. */
double afe_profile_quantile(const afe_column_profile *p, size_t first, size_t count, double share);

static inline double afe_profile_median(const afe_column_profile *p, size_t first, size_t count)
{
    return afe_profile_quantile(p, first, count, 0.5);
}

/* The rms of the levels about a smooth curve, whatever odd and even pixels do. */
double afe_profile_roughness(const afe_column_profile *p, size_t first, size_t count);

/* The standard deviation of one column, from line to line. */
double afe_profile_deviation(const afe_column_profile *p, size_t x);

/* polarity.c: 1 or -1 if the lines look like a spectrometer's, and else 0. */
int afe_polarity_of_spectrum(const afe_column_profile *p);

/* Sets the analysis's polarity, once it has its regions and its black level. */
void afe_find_polarity(const afe_column_profile *p);

#endif
