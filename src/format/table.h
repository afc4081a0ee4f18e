/*
 * Tables of samples in text, as analysers, oscilloscopes, simulators and spreadsheets write them.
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
    bool is_logic; /* its first rows are all 0 or 1, and it has no unit */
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

/* Detects the layout from the first rows. Free the result. */
afe_table *afe_table_detect(const afe_input *input, afe_error *error);

/* Gets each row; an empty cell is NaN. Returning false stops, and fails if the error is set. */
typedef bool afe_row_fn(void *context, double time_s, const double *values, afe_error *error);

/* `step_s` must be set. `cut_line` gets the line number of a truncated last row, or 0. */
bool afe_table_read(const afe_table *table, const afe_input *input, afe_row_fn *on_row,
                    void *context, uint64_t *cut_line, afe_error *error);

/* Names the columns and finds the time base. `counts_up` says that the first field mostly rises. */
bool afe_table_read_headings(afe_table *table, bool counts_up, afe_error *error);

#endif
