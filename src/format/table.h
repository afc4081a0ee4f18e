/*
 * Samples as text, the way that analysers, oscilloscopes, simulators and spreadsheets write them.
 */
#ifndef AFEKIT_FORMAT_TABLE_H
#define AFEKIT_FORMAT_TABLE_H

#include "format/row.h"
#include "format/text.h"

#define AFE_TABLE_PREAMBLE_LINES 64

typedef struct afe_column {
    char name[64];
    size_t field;
    double scale;  /* to volts */
    bool is_logic; /* it starts out as ones and zeros, and has no unit */
} afe_column;

typedef struct afe_table {
    afe_column columns[AFE_MAX_COLUMNS]; /* all but the time */
    size_t column_count;
    double period_s; /* 0 unless the file states it */

    /* The time is start_s + step_s * x, with x from its field or else the row's number. */
    bool has_time_field;
    double start_s;
    double step_s; /* 0 if x counts samples of an unknown period */

    /* How the rows are found and split. */
    uint64_t first_line;
    char delimiter;
    size_t first_field;
    size_t field_count;

    /* The last lines before the rows. */
    char preamble[AFE_TABLE_PREAMBLE_LINES][1024];
    size_t preamble_count;
    uint64_t last_preamble_line;
} afe_table;

/* Works the layout out from the first rows. Free the result. */
afe_table *afe_table_survey(const afe_input *input, afe_error *error);

/* An empty cell is NaN. False stops the reading; that is a failure if the error has been set. */
typedef bool afe_row_fn(void *context, double time_s, const double *values, afe_error *error);

/* `step_s` must be set. `cut_line` is that of a last row that is not whole, or 0. */
bool afe_table_read(const afe_table *table, const afe_input *input, afe_row_fn *take, void *context,
                    uint64_t *cut_line, afe_error *error);

/* table_heading.c: names the columns and finds the time base. `counts_up` is of the first field. */
bool afe_table_read_headings(afe_table *table, bool counts_up, afe_error *error);

#endif
