/* Reads a table's rows, and passes over the comments, text and footers among them. */
#include "format/table/table.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct reader {
    afe_table *table;
    afe_text *text;
    afe_table_row row;
    size_t key;   /* the first column that is not text */
    size_t width; /* up to the last such column */

    uint64_t rows; /* of this step */
    int64_t first_seconds;
    double first_fraction;

    /* Text that looks like a damaged row is an error only if a row follows; else it is a footer. */
    afe_error suspicion;
} reader;

static bool read_time(reader *r, afe_error *error)
{
    const afe_table *table = r->table;
    const char *cell =
        table->time ? afe_row_field(&r->row.cells, (size_t)(table->time - table->columns)) : "";
    double x = (double)r->rows;
    int64_t seconds = 0;

    if (table->time && table->time->role == AFE_ROLE_STAMP &&
        afe_field_timestamp(cell, &seconds, &x)) {
        r->first_seconds = r->rows == 0 ? seconds : r->first_seconds;
        r->first_fraction = r->rows == 0 ? x : r->first_fraction;
        x = (double)(seconds - r->first_seconds) + (x - r->first_fraction);
    } else if (table->time && !afe_field_number(cell, &x)) {
        return afe_fail(error, "'%.40s' is not a time", cell);
    }

    const double time_s = table->start_s + table->step_s * x;
    if (r->rows++ > 0 && time_s < r->row.time_s)
        return afe_fail(error, "the time goes back, to '%.40s'", cell);
    r->row.time_s = time_s;
    return true;
}

bool afe_column_number(const afe_column *column, const char *cell, double *value, afe_error *error)
{
    if (afe_cell_number(cell, column->is_hex, value))
        return true;
    afe_error_set(error, "'%.40s' is not a number", cell);
    if (isdigit((unsigned char)cell[*cell == '-']) && !cell[strspn(cell, "-0123456789.,' ")])
        afe_error_append(error, "; if its thousands are marked, take the marks out");
    return false;
}

/* PicoScope writes these for a sample beyond its range. */
static bool is_overrange(const char *cell)
{
    return afe_is_one_of(cell + (*cell == '-'), "\xE2\x88\x9E|Infinity");
}

static bool read_values(reader *r, afe_error *error)
{
    const afe_table *table = r->table;

    for (size_t i = 0; i < table->column_count; i++) {
        const afe_column *column = &table->columns[i];
        const char *cell = afe_row_field(&r->row.cells, i);
        double *value = &r->row.values[i];

        if (!column->is_wanted)
            continue;
        if (column->is_logic && (cell[0] == '0' || cell[0] == '1') && !cell[1]) {
            *value = cell[0] - '0';
            continue;
        }

        const bool is_number = *cell && !column->is_list && (!column->radix || table->is_frame);
        if (is_number && afe_column_number(column, cell, value, error))
            continue;
        if (is_number && !is_overrange(cell) && !(column->is_logic && afe_is_one_of(cell, "X|Z|U")))
            return false;
        *value = (double)NAN;
    }
    return true;
}

static size_t count_numbers(const afe_row *cells, size_t first)
{
    size_t count = 0;

    for (size_t i = first; i < cells->count; i++) {
        const afe_cell_kind kind = afe_cell_kind_of(cells->fields[i]);
        count += kind == AFE_CELL_NUMBER || kind == AFE_CELL_HEX || kind == AFE_CELL_LIST;
    }
    return count;
}

static bool parse_row(reader *r, afe_error *error)
{
    const afe_table *table = r->table;
    const afe_row *cells = &r->row.cells;
    const bool is_long = count_numbers(cells, table->column_count) > 0;

    r->row.is_ragged = table->is_frame && (is_long || cells->count < r->width);
    if (r->row.is_ragged)
        return true;
    if (is_long)
        return afe_fail(error, "it has %zu fields, and the first row %zu", cells->count,
                        table->column_count);
    return (table->is_frame || read_time(r, error)) && read_values(r, error);
}

/* Whether the line is words where a row would have its first value. */
static bool is_text(const reader *r)
{
    const afe_row *cells = &r->row.cells;
    const afe_column *column = &r->table->columns[r->key];
    const char *cell = afe_row_field(cells, r->key);

    if (cells->count <= r->key ||
        (r->key > 0 && afe_is_one_of(cells->fields[0], "total*|sum|mean|average")))
        return true;
    if (isdigit((unsigned char)cell[0]) && (cells->count > 1 || !strchr(cell, ' ')))
        return false;

    const afe_cell_kind kind = afe_cell_kind_of(cell);
    if (kind == AFE_CELL_EMPTY) /* pandas has no name above its index */
        return r->table->is_frame && column->role == AFE_ROLE_INDEX;
    if (kind == AFE_CELL_BROKEN)
        return cells->count == 1 && r->width > 1 && !afe_text_at_eof(r->text);
    return (kind == AFE_CELL_TEXT && strcmp(cell, "-") != 0) ||
           (kind == AFE_CELL_HEX_WORD && !column->is_hex && !column->radix);
}

/* A frame may have headings between its lines. Their numbers, if any, count their columns. */
static bool is_suspect(const reader *r)
{
    const afe_row *cells = &r->row.cells;
    double first = 0;
    double second = 0;

    if (!r->table->is_frame)
        return true;
    if (cells->count != r->table->column_count || count_numbers(cells, 0) == 0 ||
        afe_is_one_of(cells->fields[0], r->table->title_words))
        return false;
    if (!afe_field_number(afe_row_field(cells, 1), &first) ||
        !afe_field_number(afe_row_field(cells, 2), &second))
        return r->table->delimiter != ' ' && !r->row.follows_gap &&
               (*cells->fields[0] || first != 0);
    return second != first + 1;
}

static void pass_over_text(reader *r, bool may_be_row)
{
    if (may_be_row && !r->suspicion.text[0] && is_suspect(r))
        (void)afe_text_fail(r->text, &r->suspicion, "'%.40s' is not a number",
                            afe_row_field(&r->row.cells, r->row.cells.count > r->key ? r->key : 0));
    r->table->text_lines++;
}

/* "R=1K  (Step: 1/2)" */
static void start_step(reader *r, const char *note)
{
    note += strspn(note, " ");

    size_t length = strcspn(note, "(\t\"");
    while (length > 0 && note[length - 1] == ' ')
        length--;
    snprintf(r->row.step_name, sizeof r->row.step_name, "%.*s", (int)length, note);
    r->row.step++;
    r->rows = 0;
}

/* Splits the line if it is a row. */
static bool split_row(reader *r, char *line, bool *is_row, afe_error *error)
{
    const afe_table *table = r->table;
    afe_label label = {""};

    *is_row = false;
    if (table->is_frame || table->has_prefixes)
        line = afe_line_after_prefix(line);
    if (!isdigit((unsigned char)*line)) {
        if (afe_line_step(line))
            start_step(r, afe_line_step(line));
        if (afe_line_step(line) || afe_line_is_comment(line) || afe_line_is_blank(line))
            return true;
    }
    if (afe_text_line_number(r->text) < table->first_line)
        return true;

    afe_line_cut_comment(line);
    if (table->label.word[0])
        line = afe_line_after_label(line, &label);
    if (!afe_row_split(&r->row.cells, line, table->delimiter))
        return afe_fail_memory(error);

    const bool has_label = !table->label.word[0] || !strcmp(label.word, table->label.word);
    *is_row = has_label && !is_text(r);
    if (!*is_row)
        pass_over_text(r, has_label || !table->is_frame);
    return true;
}

static bool read_rows(reader *r, afe_row_fn *on_row, void *context, afe_error *error)
{
    for (char *line = NULL; (line = afe_text_line(r->text));) {
        bool is_row = false;

        if (!split_row(r, line, &is_row, error))
            return false;
        r->row.follows_gap |= !is_row && r->row.line > 0;
        if (!is_row)
            continue;
        if (r->suspicion.text[0])
            return afe_fail(error, "%s", r->suspicion.text);

        const bool parsed = parse_row(r, error);
        r->row.line = afe_text_line_number(r->text);
        if (afe_text_at_eof(r->text) && (!parsed || r->row.cells.count < r->width)) {
            r->table->cut_line = r->row.line;
            return true;
        }
        if (parsed)
            error->text[0] = '\0';
        if (!parsed || !on_row(context, &r->row, error))
            return !error->text[0] || afe_text_prefix_line(r->text, error);
        r->row.follows_gap = false;
    }
    return afe_text_check(r->text, error);
}

bool afe_table_read(afe_table *table, const afe_input *input, afe_row_fn *on_row, void *context,
                    afe_error *error)
{
    reader r = {.table = table, .text = afe_text_open(input, error)};

    for (size_t i = 0; i < table->column_count; i++) {
        if (table->columns[i].role >= AFE_ROLE_TEXT && !table->columns[i].is_wanted)
            continue;
        r.key = r.width == 0 ? i : r.key;
        r.width = i + 1;
        if (table->columns[i].is_list && table->columns[i].is_wanted)
            break; /* what follows a list cannot shift its values */
    }
    table->cut_line = table->text_lines = 0;
    r.row.values = calloc(table->column_count + 1, sizeof *r.row.values);

    const bool done =
        r.text && (r.row.values || afe_fail_memory(error)) && read_rows(&r, on_row, context, error);
    afe_text_close(r.text);
    afe_row_free(&r.row.cells);
    free(r.row.values);
    return done;
}
