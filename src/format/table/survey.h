/* The steps by which afe_table_open() works out a table from the first lines of its file. */
#ifndef AFEKIT_FORMAT_TABLE_SURVEY_H
#define AFEKIT_FORMAT_TABLE_SURVEY_H

#include "format/table/table.h"

enum { AFE_SURVEY_LINES = 1200 };

typedef struct afe_survey_line {
    size_t offset;
    uint64_t number;
    bool is_row; /* it has the separator and the length of most rows */
} afe_survey_line;

typedef struct afe_survey {
    afe_table *table;
    afe_error *error;

    /* The first lines that are not blank. Those before `first_row` are the preamble. */
    char *text;
    afe_survey_line lines[AFE_SURVEY_LINES];
    size_t line_count;
    size_t first_row;

    /* The line that was split last. */
    char *copy;
    afe_row row;
    afe_label label;
    bool has_failed; /* there was no memory to split one */

    afe_row names, units;
} afe_survey;

static inline const char *afe_survey_text(const afe_survey *survey, size_t line)
{
    return survey->text + survey->lines[line].offset;
}

/* Splits a line into `survey->row`. On failure that is empty, and `has_failed` is set. */
const afe_row *afe_survey_split(afe_survey *survey, size_t line, char delimiter);

/* The text after the first occurrence of `key` in the preamble, or NULL. */
const char *afe_survey_note(const afe_survey *survey, const char *key);

/* In this order. */
bool afe_survey_find_shape(afe_survey *survey);
void afe_survey_find_first_row(afe_survey *survey);
bool afe_survey_read_headings(afe_survey *survey);
void afe_survey_assign_roles(afe_survey *survey);
void afe_survey_find_time_base(afe_survey *survey);

/*
 * Gathers the columns' stats from the rows that start at `first_row`, and tells text from data.
 * A column that an earlier call found to be hex is measured as such.
 */
void afe_survey_columns(afe_survey *survey);

/* Fails if the numbers have thousands separators, which would pass for decimal marks. */
bool afe_table_check_marks(afe_table *table, afe_error *error);

/* The role that a name or a unit suggests, whatever the values are. */
afe_role afe_role_of_name(const char *name);

#endif
