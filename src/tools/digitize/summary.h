/* Describes a waveform, and what a digitizer made of it, in a report. */
#ifndef AFEKIT_TOOLS_DIGITIZE_SUMMARY_H
#define AFEKIT_TOOLS_DIGITIZE_SUMMARY_H

#include "report/report.h"
#include "tools/digitize/digitizer.h"

void afe_report_wave_channels(afe_item *root, const afe_wave *wave);

/* Call it after afe_digitizer_run(). */
void afe_report_digitizer(afe_report *report, const afe_digitizer *digitizer, bool with_sweep,
                          bool with_plots);

#endif
