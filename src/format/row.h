/* One line of a table, and the numbers in it. */
#ifndef AFEKIT_FORMAT_ROW_H
#define AFEKIT_FORMAT_ROW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define AFE_MAX_COLUMNS 256

typedef struct afe_row {
    const char *fields[AFE_MAX_COLUMNS];
    size_t count; /* without empty fields at the end */
} afe_row;

/* Cuts a field off `*line`, which is NULL after the last. For rows too long for the next call. */
const char *afe_row_next_field(char **line, char delimiter);

/*
 * Cuts `line` up, and takes off quotes and blanks. A delimiter of ' ' is any run of blanks.
 * False if it has more fields than fit.
 */
bool afe_row_split(afe_row *row, char *line, char delimiter);

static inline const char *afe_row_field(const afe_row *row, size_t column)
{
    return column < row->count ? row->fields[column] : "";
}

/* With a decimal point or a decimal comma. */
bool afe_field_number(const char *field, double *value);

/* ISO 8601, as whole seconds since 1970 and the rest, since one double would lose nanoseconds. */
bool afe_field_timestamp(const char *field, int64_t *seconds, double *fraction);

/* What a heading such as "Time (ms)", "[mV]" or "nanoseconds" says of `unit`; 0 for nothing. */
double afe_heading_scale(const char *heading, char unit);

#endif
