/*
 * Frames as numbers in text. A line of the sensor is a row of the table, a list in a cell, or a
 * column. Gaps between the rows separate blocks, and blocks of equal length repeat that pattern.
 */
#include "format/frame/column_values.h"
#include "format/frame/readers.h"

#include <stdlib.h>
#include <string.h>

/* With this many rows for each column, each column is taken to be one of the sensor's lines. */
enum { TALL_RATIO = 16, MIN_BLOCK_ROWS = 16 };

/* The rows that make the frame. A log may start and end in the middle of a block. */
typedef struct row_span {
    size_t first, length, blocks;
} row_span;

static row_span find_blocks(const afe_column_values *c)
{
    const afe_block_lengths *b = &c->blocks;
    const size_t length = b->second;

    if (b->count < 2 || b->is_uneven || length < MIN_BLOCK_ROWS || b->first > length ||
        b->last > length || (b->count < 4 && b->first != length))
        return (row_span){0, c->rows, 1};
    return (row_span){b->first < length ? b->first : 0, length,
                      b->count - (b->first < length) - (b->last < length)};
}

static bool has_lines_in_rows(const afe_column_values *c, size_t length)
{
    if (c->columns == 1 || c->choice.arrangement == AFE_COLOURS_IN_COLUMNS)
        return false;
    if (c->width_hint == c->columns || c->width_hint == length)
        return c->width_hint == c->columns;
    if (c->choice.arrangement != AFE_LINES_UNSTATED)
        return c->choice.arrangement == AFE_LINES_IN_ROWS;
    return length < TALL_RATIO * c->columns ||
           (c->columns >= AFE_WIDE_TABLE && c->width_hint > c->columns);
}

static bool copy_in_order(afe_frame *frame, const float *numbers, size_t width, size_t height,
                          unsigned channels, size_t pages, afe_error *error)
{
    if (!afe_frame_allocate(frame, width, height, channels, pages, error))
        return false;
    memcpy(frame->values, numbers, afe_frame_count(frame) * pages * sizeof *numbers);
    return true;
}

static bool build_frame(afe_frame *frame, const afe_column_values *c, row_span span, bool in_rows,
                        afe_error *error)
{
    const float *numbers = c->numbers + span.first * c->columns;

    if (c->is_wrapped)
        return copy_in_order(frame, c->numbers, c->count, 1, 1, 1, error);
    if (in_rows)
        return copy_in_order(frame, numbers, c->columns, span.length, 1, span.blocks, error);
    if (c->choice.arrangement == AFE_COLOURS_IN_COLUMNS)
        return copy_in_order(frame, numbers, span.length, span.blocks, 3, 1, error);
    if (c->colour_rows == 3 && c->columns == 1 && span.blocks == 1)
        return copy_in_order(frame, numbers, span.length / 3, 1, 3, 1, error);

    if (!afe_frame_allocate(frame, span.length, span.blocks * c->columns, 1, 1, error))
        return false;
    for (size_t row = 0; row < span.blocks * span.length; row++) {
        for (size_t column = 0; column < c->columns; column++)
            afe_frame_line(frame, row / span.length * c->columns + column)[row % span.length] =
                numbers[row * c->columns + column];
    }
    return true;
}

static void describe(afe_frame *frame, const afe_column_values *c, row_span span, bool in_rows)
{
    const afe_table *table = c->table;
    const afe_column *rival = c->choice.rival;
    const size_t lost_rows =
        c->ragged_rows + (table->cut_line != 0) + c->rows - span.blocks * span.length;
    afe_error line = {"text, "};

    if (c->is_wrapped)
        afe_error_append(&line, "one stream");
    else if (in_rows)
        afe_error_append(&line, "a line in each row");
    else if (c->columns > 1 && frame->channels == 1)
        afe_error_append(&line, "a line in each column");
    else
        afe_error_append(&line, span.blocks > 1 ? "a line in each block of rows" : "one line");
    afe_error_append(&line, ", from ");
    afe_table_tell_wanted(table, &line);
    if (rival)
        afe_error_append(&line, " (or %s, with " AFE_ARG("column") " %td)",
                                                         afe_table_title(table, rival).text,
                                                         rival - table->columns + 1);
    else if (!in_rows && c->columns > 1 && c->choice.arrangement == AFE_LINES_UNSTATED)
        afe_error_append(&line, " (or in each row, with " AFE_ARG("width") " %zu; or in one column, "
                                             "with " AFE_ARG("column") ")", c->columns);
    if (lost_rows > 0)
        afe_error_append(&line, "; %zu row%s dropped, as no whole line", lost_rows,
                         lost_rows == 1 ? "" : "s");
    afe_table_tell_left_out(table, &line);
    snprintf(frame->form, sizeof frame->form, "%.*s", (int)sizeof frame->form - 1, line.text);
}

static bool make_frame(afe_frame *frame, const afe_column_values *c, afe_error *error)
{
    const row_span span = find_blocks(c);
    const bool in_rows = has_lines_in_rows(c, span.length);

    /* A row that is a whole line can be left out. In a column, that would move the pixels. */
    if (c->ragged_rows > 0 &&
        (!in_rows || c->columns < AFE_WIDE_TABLE || 2 * c->inner_ragged_rows > c->rows))
        return afe_fail(error, "%s", c->first_ragged.text);
    if (!build_frame(frame, c, span, in_rows, error))
        return false;
    frame->is_table = true;
    frame->is_stream = frame->height * frame->pages == 1;
    describe(frame, c, span, in_rows);
    return true;
}

bool afe_read_columns(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                      afe_error *error)
{
    afe_column_values c = {.table = afe_table_open(input, error), .width_hint = hints->width};

    if (!c.table) {
        if (strstr(error->text, "no rows"))
            afe_error_append(error, "; if it is headerless binary, name it .bin");
        return false;
    }
    c.table->is_frame = true;

    const bool done = afe_choose_columns(&c.choice, c.table, hints->column, error) &&
                      afe_collect_columns(&c, input, error) && make_frame(frame, &c, error);
    afe_table_close(c.table);
    free(c.numbers);
    return done;
}

void afe_write_columns(const afe_frame *frame, FILE *file)
{
    const size_t length = afe_frame_line_length(frame);

    for (size_t i = 0; i < afe_frame_count(frame); i++)
        fprintf(file, "%.7g%c", (double)frame->values[i],
                (i + 1) % length == 0 || frame->height == 1 ? '\n' : ',');
}
