/* Finds a report's items by the names that they have in JSON. */
#ifndef AFEKIT_REPORT_LOOKUP_H
#define AFEKIT_REPORT_LOOKUP_H

#include "report/report.h"

/* A section's member with this key, or a list's with this index; else NULL. */
const afe_item *afe_report_find(const afe_item *group, const char *name, size_t length);

/* By keys and indexes with points between them, as "channels.1.gain". NaN if no number is there. */
double afe_report_number(const afe_report *report, const char *path);

#endif
