/* What `clocks` reports. */
#ifndef AFEKIT_TOOLS_CLOCKS_SUMMARY_H
#define AFEKIT_TOOLS_CLOCKS_SUMMARY_H

#include "report/report.h"
#include "tools/clocks/design.h"

/* The parts and the clock, which every report starts with. */
void afe_report_design_parts(afe_item *root, const afe_design *design, int64_t clock_hz);

void afe_report_design(afe_item *root, const afe_design *design);

/* Puts the conflict into the report, and makes it the report's finding. */
void afe_report_conflict(afe_item *root, const afe_plan_request *request,
                         const afe_conflict *conflict, const char *host);

/* The names of these pins, with commas between them. */
typedef struct afe_pin_list {
    char text[256];
} afe_pin_list;

afe_pin_list afe_list_pins(const afe_design *design, uint64_t pins);

#endif
