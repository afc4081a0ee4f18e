/*
 * Frames as numbers in text. A line of the sensor is a row of the table, a list in a cell, or a
 * column. Gaps between the rows separate blocks, and blocks of equal length repeat that pattern.
 */
#include "format/frame/column_choice.h"
#include "format/frame/readers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* With this many rows for each column, each column is taken to be one of the sensor's lines. */
enum { TALL_RATIO = 16, MIN_BLOCK_ROWS = 16 };

/* The length that most lists have is found among this many. */
enum { SURVEYED_LISTS = 3 };

typedef struct block_lengths {
    size_t count;
    size_t first, second, last;
    bool is_uneven; /* apart from the first and the last */
} block_lengths;

typedef struct collector {
    afe_table *table;
    afe_column_choice choice;
    size_t width_hint;

    float *numbers;
    size_t count, capacity;
    size_t columns, rows;
    size_t colour_rows; /* of the first three, those that say red, green and blue in turn */
    bool is_wrapped;    /* one long stream, whose rows differ in length */

    block_lengths blocks;
    size_t rows_in_block;
    double first_position, last_position;

    /* The rows of another length, which are left out. */
    size_t ragged_rows;
    size_t inner_ragged_rows; /* those with whole rows before and after them */
    size_t ragged_since_whole;
    afe_error first_ragged;

    size_t list_lengths[SURVEYED_LISTS];
} collector;

static bool add_number(collector *c, double value, afe_error *error)
{
    if (c->count == AFE_MAX_FRAME_VALUES)
        return afe_fail(error, "it has over %zu values", AFE_MAX_FRAME_VALUES);
    if (c->count == c->capacity) {
        c->capacity = c->capacity ? 2 * c->capacity : 4096;
        float *larger = realloc(c->numbers, c->capacity * sizeof *larger);
        if (!larger)
            return afe_fail_memory(error);
        c->numbers = larger;
    }
    c->numbers[c->count++] = (float)value;
    return true;
}

static bool add_list(collector *c, const char *cell, afe_error *error)
{
    const char *separators = strchr(cell, ';') ? " ;])}" : " ,])}";
    char item[64];
    double value = 0;

    if (!afe_field_opens_list(cell))
        return afe_fail(error, "'%.40s' is not a list of numbers", cell);
    for (cell += 1 + strspn(cell + 1, " "); *cell; cell += strspn(cell, separators)) {
        const size_t length = strcspn(cell, separators);

        snprintf(item, sizeof item, "%.*s", (int)length, cell);
        if (!afe_column_number(c->choice.list, item, &value, error) || !add_number(c, value, error))
            return false;
        cell += length;
    }
    return true;
}

static bool add_cells(collector *c, const afe_table_row *row, afe_error *error)
{
    const afe_table *table = c->table;
    const size_t count = c->is_wrapped && row->is_ragged ? row->cells.count : table->column_count;

    for (size_t i = 0; i < count; i++) {
        const afe_column *column = &table->columns[i < table->column_count ? i : 0];
        const char *cell = afe_row_field(&row->cells, i);
        double value = row->is_ragged ? (double)NAN : row->values[column - table->columns];

        if (!column->is_wanted)
            continue;
        if (!*cell)
            return afe_fail(error, "it has no number in column %zu", i + 1);
        if (column->is_list)
            return add_list(c, cell, error);
        if ((isnan(value) && !afe_column_number(column, cell, &value, error)) ||
            !add_number(c, value, error))
            return false;
    }
    return true;
}

static void end_block(collector *c)
{
    block_lengths *b = &c->blocks;

    if (c->rows_in_block == 0)
        return;
    b->is_uneven |= b->count > 2 && b->last != b->second;
    b->first = b->count == 0 ? c->rows_in_block : b->first;
    b->second = b->count <= 1 ? c->rows_in_block : b->second;
    b->last = c->rows_in_block;
    b->count++;
    c->rows_in_block = 0;
}

static void note_row(collector *c, const afe_table_row *row)
{
    static const char *const colours[] = {"red", "green", "blue"};
    const afe_column *axis = c->choice.position;
    double position = 0;

    if (axis && afe_field_number(afe_row_field(&row->cells, (size_t)(axis - c->table->columns)),
                                 &position)) {
        c->first_position = c->rows == 0 ? position : c->first_position;
        if (position < c->last_position && position <= c->first_position)
            end_block(c);
        c->last_position = position;
    }
    for (size_t i = 0; c->rows < 3 && i < row->cells.count; i++)
        c->colour_rows += strcmp(row->cells.fields[i], colours[c->rows]) == 0;
    c->inner_ragged_rows += c->rows > 0 ? c->ragged_since_whole : 0;
    c->ragged_since_whole = 0;
    c->rows++;
    c->rows_in_block++;
}

static void leave_out_row(collector *c, const afe_table_row *row, size_t length, size_t usual)
{
    if (c->inner_ragged_rows == 0 && c->ragged_since_whole == 0)
        afe_error_set(&c->first_ragged,
                      "line %" PRIu64 ": it has %zu numbers, where the first row has %zu",
                      row->line, length, usual);
    c->ragged_rows++;
    c->ragged_since_whole++;
}

static bool on_row(void *context, const afe_table_row *row, afe_error *error)
{
    collector *c = context;
    const size_t before = c->count;

    if (row->follows_gap)
        end_block(c);
    c->is_wrapped |= row->is_ragged && c->columns == c->table->column_count &&
                     c->columns >= AFE_WIDE_TABLE && c->width_hint > c->columns;
    if (row->is_ragged && !c->is_wrapped) {
        leave_out_row(c, row, row->cells.count, c->table->column_count);
        return true;
    }
    if (!add_cells(c, row, error))
        return false;
    if (c->choice.list && c->count - before != c->columns) {
        leave_out_row(c, row, c->count - before, c->columns);
        c->count = before;
    } else {
        note_row(c, row);
    }
    return true;
}

static bool measure_list(void *context, const afe_table_row *row, afe_error *error)
{
    collector *c = context;

    if (row->is_ragged)
        return true;
    c->count = 0;
    if (!add_cells(c, row, error))
        return false;
    c->list_lengths[c->rows++] = c->count;
    return c->rows < SURVEYED_LISTS;
}

static bool collect(collector *c, const afe_input *input, afe_error *error)
{
    const size_t *lengths = c->list_lengths;

    c->columns = c->choice.count;
    if (c->choice.list) {
        if (!afe_table_read(c->table, input, measure_list, c, error))
            return false;
        c->columns = lengths[1] == lengths[2] && lengths[1]                ? lengths[1]
                     : lengths[0] == lengths[2] || lengths[0] > lengths[1] ? lengths[0]
                                                                           : lengths[1];
        c->choice.arrangement = AFE_LINES_IN_ROWS;
        c->count = c->rows = 0;
    }
    if (!afe_table_read(c->table, input, on_row, c, error))
        return false;
    end_block(c);
    return c->rows > 0 || afe_fail(error, "it has no whole row of numbers");
}

/* The rows that make the frame. A log may start and end in the middle of a block. */
typedef struct row_span {
    size_t first, length, blocks;
} row_span;

static row_span find_blocks(const collector *c)
{
    const block_lengths *b = &c->blocks;
    const size_t length = b->second;

    if (b->count < 2 || b->is_uneven || length < MIN_BLOCK_ROWS || b->first > length ||
        b->last > length || (b->count < 4 && b->first != length))
        return (row_span){0, c->rows, 1};
    return (row_span){b->first < length ? b->first : 0, length,
                      b->count - (b->first < length) - (b->last < length)};
}

static bool has_lines_in_rows(const collector *c, size_t length)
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

static bool build_frame(afe_frame *frame, const collector *c, row_span span, bool in_rows,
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

static void describe(afe_frame *frame, const collector *c, row_span span, bool in_rows)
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

static bool make_frame(afe_frame *frame, const collector *c, afe_error *error)
{
    const row_span span = find_blocks(c);
    const bool in_rows = has_lines_in_rows(c, span.length);

    /* A row that is a whole line can be left out. In a column, that would move the pixels. */
    if (c->ragged_rows > 0 &&
        (!in_rows || c->columns < AFE_WIDE_TABLE || 2 * c->inner_ragged_rows > c->rows))
        return afe_fail(error, "%s", c->first_ragged.text);
    if (!build_frame(frame, c, span, in_rows, error))
        return false;
    frame->is_stream = frame->height * frame->pages == 1;
    describe(frame, c, span, in_rows);
    return true;
}

bool afe_read_columns(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                      afe_error *error)
{
    collector c = {.table = afe_table_open(input, error), .width_hint = hints->width};

    if (!c.table) {
        if (strstr(error->text, "no rows"))
            afe_error_append(error, "; if it is headerless binary, name it .bin");
        return false;
    }
    c.table->is_frame = true;

    const bool done = afe_choose_columns(&c.choice, c.table, hints->column, error) &&
                      collect(&c, input, error) && make_frame(frame, &c, error);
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
