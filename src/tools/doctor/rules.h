/*
 * The rules that name what is wrong with a raw frame. A defect that can be repaired is repaired as
 * soon as it is found, so that it does not mislead later rules. docs/doctor.md gives the evidence
 * that each rule needs.
 */
#ifndef AFEKIT_TOOLS_DOCTOR_RULES_H
#define AFEKIT_TOOLS_DOCTOR_RULES_H

#include "tools/doctor/analysis.h"

/* Runs every rule, and repairs the frame's values in place. Free the result; NULL on failure. */
afe_analysis *afe_analyze_frame(const afe_frame *frame, const afe_analysis_setup *setup,
                                afe_error *error);

/* The steps, in the order in which they run. Only a lack of memory makes one fail. */
void afe_detect_word_framing(afe_analysis *analysis);
void afe_detect_miswiring(afe_analysis *analysis);
bool afe_detect_line_length(afe_analysis *analysis, afe_error *error);
void afe_find_mosaic(afe_analysis *analysis);
void afe_detect_bad_first_lines(afe_analysis *analysis);
void afe_detect_histogram_gaps(afe_analysis *analysis);
bool afe_find_regions(afe_analysis *analysis, afe_error *error);
void afe_detect_clipping(afe_analysis *analysis);
void afe_detect_odd_even(afe_analysis *analysis);
bool afe_detect_periodic_noise(afe_analysis *analysis, afe_error *error);
void afe_detect_lag(afe_analysis *analysis);

#endif
