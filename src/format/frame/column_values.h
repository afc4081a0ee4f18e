/* The numbers in a table's chosen columns, row by row, before they are given a shape. */
#ifndef AFEKIT_FORMAT_FRAME_COLUMN_VALUES_H
#define AFEKIT_FORMAT_FRAME_COLUMN_VALUES_H

#include "format/frame/column_choice.h"

/* The length that most lists have is found among this many. */
enum { AFE_SURVEYED_LISTS = 3 };

typedef struct afe_block_lengths {
    size_t count;
    size_t first, second, last;
    bool is_uneven; /* apart from the first and the last */
} afe_block_lengths;

typedef struct afe_column_values {
    afe_table *table;
    afe_column_choice choice;
    size_t width_hint;

    float *numbers;
    size_t count, capacity;
    size_t columns, rows;
    size_t colour_rows; /* of the first three, those that say red, green and blue in turn */
    bool is_wrapped;    /* one long stream, whose rows differ in length */

    afe_block_lengths blocks;
    size_t rows_in_block;
    double first_position, last_position;

    /* The rows of another length, which are left out. */
    size_t ragged_rows;
    size_t inner_ragged_rows; /* those with whole rows before and after them */
    size_t ragged_since_whole;
    afe_error first_ragged;

    size_t list_lengths[AFE_SURVEYED_LISTS];
} afe_column_values;

/* Set the first three members. Free `numbers` even if this fails. */
bool afe_collect_columns(afe_column_values *c, const afe_input *input, afe_error *error);

#endif
