/*
 * The rules that name what is wrong with a raw frame. An error that can be repaired is repaired as
 * soon as it is found, so that it does not mislead later rules. A warning changes nothing.
 * docs/doctor.md gives the evidence that each rule needs.
 */
#ifndef AFEKIT_TOOLS_DOCTOR_RULES_H
#define AFEKIT_TOOLS_DOCTOR_RULES_H

#include "tools/doctor/column_profile.h"

/* Runs every rule, and repairs the frame's values in place. Free the result; NULL on failure. */
afe_analysis *afe_analyze_frame(const afe_frame *frame, const afe_analysis_setup *setup,
                                afe_error *error);

/* Errors first, and within one severity the order in which they were found. */
void afe_sort_findings(afe_findings *findings);

/* The steps, in the order in which they run. Only a lack of memory makes one fail. */
void afe_detect_word_framing(afe_analysis *analysis);
void afe_detect_miswiring(afe_analysis *analysis);
bool afe_detect_line_length(afe_analysis *analysis, afe_error *error);
void afe_find_mosaic(afe_analysis *analysis);
extern const char afe_lost_sample_remedy[];

/* Moves `count` values back by `shift`. Those left over at an end get the nearest of their colour.
 */
void afe_move_values(float *values, size_t count, ptrdiff_t shift, unsigned channels);

void afe_detect_shifted_stream(afe_analysis *analysis);

bool afe_detect_shifted_lines(const afe_column_profile *p, afe_error *error);
bool afe_detect_stray_lines(const afe_column_profile *p, afe_error *error);
void afe_detect_bad_first_lines(const afe_column_profile *p);

void afe_detect_histogram_gaps(afe_analysis *analysis);
void afe_find_regions(afe_column_profile *p);
void afe_detect_clipping(const afe_column_profile *p);
void afe_detect_saturation(const afe_column_profile *p);
void afe_detect_first_sample(afe_analysis *analysis);
void afe_detect_defective_pixels(const afe_column_profile *p);
void afe_detect_odd_even(afe_analysis *analysis);
bool afe_detect_periodic_noise(afe_analysis *analysis, afe_error *error);
bool afe_detect_row_noise(const afe_column_profile *p, afe_error *error);
void afe_detect_lag(const afe_column_profile *p);
bool afe_detect_picture_lag(afe_analysis *analysis); /* true if it has found some */
void afe_detect_slew(const afe_column_profile *p);
void afe_detect_flat_line(const afe_column_profile *p);
void afe_measure_scene(const afe_column_profile *p);

#endif
