#include "format/frame/column_values.h"

#include "base/frame.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool add_number(afe_column_values *c, double value, afe_error *error)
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

static bool add_list(afe_column_values *c, const char *cell, afe_error *error)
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

static bool add_cells(afe_column_values *c, const afe_table_row *row, afe_error *error)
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

static void end_block(afe_column_values *c)
{
    afe_block_lengths *b = &c->blocks;

    if (c->rows_in_block == 0)
        return;
    b->is_uneven |= b->count > 2 && b->last != b->second;
    b->first = b->count == 0 ? c->rows_in_block : b->first;
    b->second = b->count <= 1 ? c->rows_in_block : b->second;
    b->last = c->rows_in_block;
    b->count++;
    c->rows_in_block = 0;
}

static void note_row(afe_column_values *c, const afe_table_row *row)
{
    static const char *const colours[] = {"red", "green", "blue"};
    const afe_column *axis = c->choice.position;
    double position = 0;

    if (axis && afe_cell_number(afe_row_field(&row->cells, (size_t)(axis - c->table->columns)),
                                axis->is_hex, &position)) {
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

static void leave_out_row(afe_column_values *c, const afe_table_row *row, size_t length,
                          size_t usual)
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
    afe_column_values *c = context;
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
    afe_column_values *c = context;

    if (row->is_ragged)
        return true;
    c->count = 0;
    if (!add_cells(c, row, error))
        return false;
    c->list_lengths[c->rows++] = c->count;
    return c->rows < AFE_SURVEYED_LISTS;
}

/* The length that two of three lists share, or else the longer of the first two. */
static size_t usual_length(const size_t *lengths)
{
    if (lengths[2] > 0 && (lengths[2] == lengths[0] || lengths[2] == lengths[1]))
        return lengths[2];
    return lengths[0] > lengths[1] ? lengths[0] : lengths[1];
}

bool afe_collect_columns(afe_column_values *c, const afe_input *input, afe_error *error)
{
    c->columns = c->choice.count;
    if (c->choice.list) {
        if (!afe_table_read(c->table, input, measure_list, c, error))
            return false;
        c->columns = usual_length(c->list_lengths);
        if (c->columns < AFE_WIDE_TABLE && c->rows > 1)
            return afe_fail(error, "its lists are too short to be lines; take the brackets out");
        c->choice.arrangement = AFE_LINES_IN_ROWS;
        c->count = c->rows = 0;
    }
    if (!afe_table_read(c->table, input, on_row, c, error))
        return false;
    end_block(c);
    return c->rows > 0 || afe_fail(error, "it has no whole row of numbers");
}
