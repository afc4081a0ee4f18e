/*
 * A capture's accesses as tables of a report. There may be millions, so they are kept in temporary
 * files, and read back while the report is rendered.
 */
#ifndef AFEKIT_TOOLS_CHECK_ACCESS_TABLE_H
#define AFEKIT_TOOLS_CHECK_ACCESS_TABLE_H

#include "report/report.h"
#include "tools/check/access.h"

typedef struct afe_access_table afe_access_table;

afe_access_table *afe_access_table_open(afe_error *error);
afe_access_sink afe_access_table_sink(afe_access_table *table);

/*
 * Call it after the last access. JSON gets "writes", "reads", "frames" and "transfers". Text gets
 * the register accesses of `frontend`, or the I2C transfers if that is NULL.
 */
bool afe_report_accesses(afe_item *parent, afe_access_table *table,
                         const afe_frontend_class *frontend, afe_error *error);

/* The files are closed once the report, too, has been freed. `table` may be NULL. */
void afe_access_table_release(afe_access_table *table);

#endif
