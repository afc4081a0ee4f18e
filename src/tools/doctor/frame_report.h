/* The parts of one frame's section in the doctor's report. */
#ifndef AFEKIT_TOOLS_DOCTOR_FRAME_REPORT_H
#define AFEKIT_TOOLS_DOCTOR_FRAME_REPORT_H

#include "report/report.h"
#include "tools/doctor/advice.h"

/* `given` has the size that the frame had before any repair. */
void afe_report_analysis(afe_item *section, const afe_frame *given, const afe_analysis *analysis);
void afe_report_repairs(afe_item *section, const afe_analysis *analysis, bool is_written);

/* With a NULL chip there is no advice, and JSON gets an empty list. */
void afe_report_advice(afe_item *section, const afe_part_info *chip, const afe_advice *advice);

/* frame_plots.c: a picture before the analysis, and the rest of the figures after it. */
bool afe_report_given_frame(afe_item *section, const afe_frame *frame, afe_error *error);
bool afe_plot_analysis(afe_item *section, const afe_analysis *analysis, afe_error *error);

#endif
