/* Timing diagrams of a schedule: in characters for text, and as plots for a page. */
#ifndef AFEKIT_TOOLS_CLOCKS_DIAGRAM_H
#define AFEKIT_TOOLS_CLOCKS_DIAGRAM_H

#include "report/report.h"
#include "tools/clocks/design.h"

/* Both show the levels at the parts' pins, at the host's ticks. */
void afe_draw_pixel(afe_item *parent, const afe_design *design);
void afe_draw_line_start(afe_item *parent, const afe_design *design);

#endif
