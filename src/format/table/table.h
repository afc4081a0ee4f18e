/*
 * Tables in text, as analysers, oscilloscopes, spectrometers, simulators, loggers and spreadsheets
 * write them. Opening one works out its layout and what each column is. The caller then marks the
 * columns that it wants, and reads the rows.
 */
#ifndef AFEKIT_FORMAT_TABLE_TABLE_H
#define AFEKIT_FORMAT_TABLE_TABLE_H

#include "format/table/cell.h"
#include "format/text.h"

/* The most channels of a capture or a waveform. A frame's rows may be longer. */
#define AFE_MAX_COLUMNS 256

typedef enum afe_role {
    AFE_ROLE_DATA,
    AFE_ROLE_COMPUTED, /* from other columns, as an absorbance is */
    AFE_ROLE_AXIS,     /* its values move one way, and its name does not say what it is */
    AFE_ROLE_WAVELENGTH,
    AFE_ROLE_INDEX,
    AFE_ROLE_TIME,
    AFE_ROLE_STAMP, /* a date, or a time of day */
    AFE_ROLE_TEXT,
    AFE_ROLE_EMPTY
} afe_role;

/* What the first rows show of a column. */
typedef struct afe_column_stats {
    unsigned kinds[AFE_CELL_KINDS];
    unsigned numbers, rises, falls;
    unsigned restarts;   /* falls to the first value */
    unsigned unit_steps; /* rises by exactly one */
    unsigned non_bits;   /* numbers other than 0 and 1 */
    bool starts_analog;  /* one of those comes early */
    bool has_fraction, has_leading_zero, has_iso_time;
    unsigned decimal_marks, doubtful_marks; /* a doubtful one stands as in 1,003 */
    bool has_hundreds;                      /* without a mark, as in 998 */
    bool differs_from_first;                /* the first column */
    size_t longest, shortest_number;        /* in characters */
    double first, last;
} afe_column_stats;

typedef struct afe_column {
    const char *name, *unit; /* as in the file; empty if it has none */
    afe_role role;
    double scale;  /* to volts */
    bool is_logic; /* its first rows are 0, 1 or unknown, and it has no unit */
    bool is_list;  /* each cell holds a list of numbers */
    bool is_hex;
    afe_radix radix; /* if the file states one */
    afe_column_stats stats;

    bool is_wanted; /* set by the caller */
} afe_column;

typedef struct afe_table {
    afe_column *columns; /* one for each field of a row */
    size_t column_count;
    size_t surveyed_rows;
    bool has_names;
    bool has_steps; /* it is a stepped simulation, whose time restarts with each step */

    /* The time is start_s + step_s * x, with x from its column or else the row's number. */
    const afe_column *time;
    double start_s;
    double step_s;   /* 0 if x counts samples of an unknown period */
    double period_s; /* 0 unless the file states it */

    /* Set by the caller. The rows then have no times, and may have text between them. */
    bool is_frame;

    /* After reading. */
    uint64_t cut_line;   /* of a truncated last row, or 0 */
    uint64_t text_lines; /* passed over, between or below the rows */

    /* Private. */
    uint64_t first_line;
    char delimiter;
    afe_label label;
    bool has_prefixes, may_mark_thousands;
    char title_words[256]; /* that the lines above the rows start with, for afe_is_one_of() */
    char *headings[2];
} afe_table;

afe_table *afe_table_open(const afe_input *input, afe_error *error);
void afe_table_close(afe_table *table);

typedef struct afe_table_row {
    afe_row cells;
    uint64_t line;
    double time_s;
    /* By column, for those that are wanted. NaN for an empty cell, a list or a logic pattern. */
    double *values;
    bool is_ragged;   /* a frame's row of another length; it has no values */
    bool follows_gap; /* a blank line, a comment or text */
    size_t step;      /* counted from 1; 0 if the table has no steps */
    char step_name[48];
} afe_table_row;

/* Returning false stops the reading, which fails if the error is set. */
typedef bool afe_row_fn(void *context, const afe_table_row *row, afe_error *error);

/* Unless it is a frame, `step_s` must be set. */
bool afe_table_read(afe_table *table, const afe_input *input, afe_row_fn *on_row, void *context,
                    afe_error *error);

/* Parses a number of this column. The error says why a cell is none. */
bool afe_column_number(const afe_column *column, const char *cell, double *value, afe_error *error);

/* Whether the column can be a channel of a capture or a waveform. */
bool afe_table_is_channel(const afe_table *table, const afe_column *column);

/* Fails if there are more than AFE_MAX_COLUMNS of those. */
bool afe_table_check_width(const afe_table *table, afe_error *error);

/* Whether the values only rise, apart from restarts, or only fall. */
bool afe_column_is_steady(const afe_table *table, const afe_column *column);

/* A column's name, or its number if it has none. It is safe to display. */
typedef struct afe_column_title {
    char text[64];
} afe_column_title;
afe_column_title afe_table_title(const afe_table *table, const afe_column *column);

/* These append to the line that tells the user how the file was read. */
void afe_table_tell_wanted(const afe_table *table, afe_error *line);
void afe_table_tell_time_base(const afe_table *table, afe_error *line);
void afe_table_tell_left_out(const afe_table *table, afe_error *line);

#endif
