/* Which columns of a table hold a frame's pixels. */
#ifndef AFEKIT_FORMAT_FRAME_COLUMN_CHOICE_H
#define AFEKIT_FORMAT_FRAME_COLUMN_CHOICE_H

#include "format/table/table.h"

/* With this many columns of data or more, a row may be a line. */
enum { AFE_WIDE_TABLE = 8 };

typedef enum afe_arrangement {
    AFE_LINES_UNSTATED, /* the table's proportions decide */
    AFE_LINES_IN_ROWS,
    AFE_LINES_IN_COLUMNS,
    AFE_COLOURS_IN_COLUMNS /* red, green and blue, of one line */
} afe_arrangement;

typedef struct afe_column_choice {
    size_t count; /* of the wanted columns */
    afe_arrangement arrangement;
    const afe_column *list;     /* the wanted column, if its cells are lists */
    const afe_column *position; /* rises along a line, and restarts with the next; or NULL */
    const afe_column *rival;    /* is as plausible as the wanted column; or NULL */
} afe_column_choice;

/* Marks the wanted columns. `number` is the user's choice, counted from 1, or 0. */
bool afe_choose_columns(afe_column_choice *choice, afe_table *table, size_t number,
                        afe_error *error);

#endif
