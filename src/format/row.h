/* One line of a table, and the numbers in it. */
#ifndef AFEKIT_FORMAT_ROW_H
#define AFEKIT_FORMAT_ROW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct afe_row {
    const char **fields;
    size_t count; /* without empty fields at the end */
    size_t capacity;
} afe_row;

/* Takes the next field off `*line`, which becomes NULL after the last. */
const char *afe_row_next_field(char **line, char delimiter);

/*
 * Splits `line` in place, and strips quotes and blanks. A delimiter of ' ' is any run of blanks.
 * A list in brackets is one field. Returns false, with an empty row, if there is no memory.
 */
bool afe_row_split(afe_row *row, char *line, char delimiter);
void afe_row_free(afe_row *row);

/* Whether the field starts with a bracket and then a number. */
bool afe_field_opens_list(const char *field);

static inline const char *afe_row_field(const afe_row *row, size_t column)
{
    return column < row->count ? row->fields[column] : "";
}

/* Parses a number with a decimal point or a decimal comma. */
bool afe_field_number(const char *field, double *value);

/* Parses ISO 8601 into seconds since 1970 and a fraction: one double would lose nanoseconds. */
bool afe_field_timestamp(const char *field, int64_t *seconds, double *fraction);

/*
 * The factor to `unit` ('s' or 'V') from the unit in a heading such as "Time (ms)", "[mV]" or
 * "nanoseconds". 0 if the heading names none.
 */
double afe_heading_scale(const char *heading, char unit);

#endif
