/* A link's eye diagram, and its cable's loss against frequency. */
#ifndef AFEKIT_TOOLS_LINK_PLOTS_H
#define AFEKIT_TOOLS_LINK_PLOTS_H

#include "report/report.h"
#include "sim/link/link.h"

bool afe_plot_link(afe_item *parent, const afe_link *link, afe_error *error);

#endif
