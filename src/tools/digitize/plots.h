/* The plots of a digitized waveform. */
#ifndef AFEKIT_TOOLS_DIGITIZE_PLOTS_H
#define AFEKIT_TOOLS_DIGITIZE_PLOTS_H

#include "report/report.h"
#include "tools/digitize/digitizer.h"

/* A few pixels with their sampling points, and then many pixels overlaid. */
void afe_plot_waveform(afe_item *parent, const afe_digitizer *digitizer);

/* The maps of signal and noise against the two sampling times. */
void afe_plot_sweep(afe_item *parent, const afe_sweep *sweep);

void afe_plot_codes(afe_item *parent, const afe_digitizer *digitizer);

#endif
