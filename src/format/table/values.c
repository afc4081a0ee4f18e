/* What the values in a table's first rows show of each column. */
#include "format/table/survey.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define DIGITS "0123456789"

/* A column that is 0 or 1 for this many rows is logic, and any later value is an error. */
enum { LOGIC_ROWS = 64 };

/* With at least one cell in this many, letters are hex digits and not slips of the finger. */
enum { HEX_SHARE = 32 };

/* Over this many rows, a hex column shows a letter or a leading zero of its own. */
enum { HEX_ROWS = 64 };

/* Older Tektronix and Siglent files keep their settings in two columns beside the samples. */
enum { SIDE_NOTE_COLUMNS = 2 };

enum { POINT = 1, COMMA = 2 };

static void add_number(afe_column_stats *c, double value, size_t row)
{
    if (c->numbers++ == 0)
        c->first = c->last = value;
    c->rises += value > c->last;
    c->falls += value < c->last;
    c->restarts += value < c->last && value == c->first;
    c->unit_steps += value == c->last + 1;
    c->non_bits += value != 0 && value != 1;
    c->starts_analog |= c->non_bits > 0 && row < LOGIC_ROWS;
    c->has_fraction |= value != floor(value);
    c->last = value;
}

static void add_mark(afe_column_stats *c, const char *cell)
{
    const size_t whole = strspn(cell, DIGITS);
    const unsigned mark = cell[whole] == ',' ? COMMA : cell[whole] == '.' ? POINT : 0;

    c->has_hundreds |= whole == 3 && !cell[whole];
    if (whole > 0 && whole <= 3 && cell[0] != '0' && strlen(cell + whole) == 4 &&
        strspn(cell + whole + 1, DIGITS) == 3)
        c->doubtful_marks |= mark;
    else
        c->decimal_marks |= mark;
}

static void add_cell(afe_column *column, const char *cell, size_t row)
{
    afe_column_stats *c = &column->stats;
    const afe_cell_kind kind = afe_cell_kind_of(cell);
    const size_t length = strlen(cell);
    int64_t seconds = 0;
    double value = 0;

    c->kinds[kind]++;
    add_mark(c, cell + (*cell == '-' || *cell == '+'));
    c->longest = length > c->longest ? length : c->longest;
    if (kind == AFE_CELL_NUMBER && (c->shortest_number == 0 || length < c->shortest_number))
        c->shortest_number = length;
    c->has_leading_zero |= cell[0] == '0' && isdigit((unsigned char)cell[1]);
    c->has_iso_time |= afe_field_timestamp(cell, &seconds, &value);
    if ((kind == AFE_CELL_NUMBER || column->is_hex) &&
        afe_cell_number(cell, column->is_hex, &value))
        add_number(c, value, row);
}

static bool is_in_hex(const afe_table *table)
{
    size_t hex_cells = 0;
    size_t hex_columns = 0;

    for (size_t i = 0; i < table->column_count; i++) {
        hex_cells += table->columns[i].stats.kinds[AFE_CELL_HEX];
        hex_columns += table->columns[i].stats.kinds[AFE_CELL_HEX] > 0;
    }
    return hex_cells > 1 && hex_cells * HEX_SHARE >= hex_columns * table->surveyed_rows;
}

static void judge_column(const afe_table *table, afe_column *column, bool table_is_hex)
{
    const afe_column_stats *c = &column->stats;
    const unsigned *kinds = c->kinds;
    const unsigned letters = kinds[AFE_CELL_HEX] + kinds[AFE_CELL_HEX_WORD];
    const unsigned values = kinds[AFE_CELL_NUMBER] + kinds[AFE_CELL_HEX] + kinds[AFE_CELL_UNKNOWN] +
                            kinds[AFE_CELL_BROKEN] + kinds[AFE_CELL_LIST] +
                            (table_is_hex ? kinds[AFE_CELL_HEX_WORD] : 0);
    /* A first column that counts the rows, or times them, is in decimal even beside hex. */
    const bool is_counter = column == table->columns && table->column_count > 1 && letters == 0 &&
                            !c->has_leading_zero && c->rises + 1 == table->surveyed_rows &&
                            (c->longest != column[1].stats.longest || c->rises > 16);

    if (kinds[AFE_CELL_STAMP] > values)
        column->role = AFE_ROLE_STAMP;
    else if (kinds[AFE_CELL_EMPTY] == table->surveyed_rows)
        column->role = AFE_ROLE_EMPTY;
    else
        column->role = values > kinds[AFE_CELL_TEXT] / 2 ? AFE_ROLE_DATA : AFE_ROLE_TEXT;
    column->is_list = 2 * kinds[AFE_CELL_LIST] > values;
    column->is_hex = table_is_hex && !c->has_fraction && !is_counter &&
                     (letters > 0 || c->has_leading_zero || table->surveyed_rows < HEX_ROWS);
    column->is_logic = !column->is_list && letters == 0 &&
                       (!c->starts_analog || (c->non_bits == 1 && table->surveyed_rows > 16));
    column->is_hex &= !column->is_logic || c->longest > 1;
}

void afe_survey_columns(afe_survey *survey)
{
    afe_table *table = survey->table;
    afe_column *columns = table->columns;

    table->surveyed_rows = 0;
    for (size_t i = 0; i < table->column_count; i++)
        columns[i] = (afe_column){.name = "", .unit = "", .scale = 1, .is_hex = columns[i].is_hex};
    for (size_t line = survey->first_row; line < survey->line_count; line++) {
        if (!survey->lines[line].is_row)
            continue;

        const afe_row *row = afe_survey_split(survey, line, table->delimiter);
        for (size_t i = 0; i < row->count && i < table->column_count; i++) {
            add_cell(&columns[i], row->fields[i], table->surveyed_rows);
            columns[i].stats.differs_from_first |= strcmp(row->fields[i], row->fields[0]) != 0;
        }
        table->surveyed_rows++;
    }

    const bool is_hex = is_in_hex(table);
    for (size_t i = 0; i < table->column_count; i++)
        judge_column(table, &columns[i], is_hex);
    if (table->column_count > SIDE_NOTE_COLUMNS + 2 && columns[0].role >= AFE_ROLE_TEXT &&
        columns[SIDE_NOTE_COLUMNS].role == AFE_ROLE_EMPTY)
        columns[1].role = columns[0].role;
}

bool afe_column_is_steady(const afe_table *table, const afe_column *column)
{
    const afe_column_stats *c = &column->stats;
    const size_t rows = table->surveyed_rows;
    const bool rises = c->rises > 1 && c->rises > rows / 4 && c->restarts <= rows / 16 &&
                       (size_t)(c->falls - c->restarts) <= rows / 64;

    return c->non_bits > 0 && (rises || (rows > 16 && c->falls == rows - 1));
}

bool afe_table_check_marks(afe_table *table, afe_error *error)
{
    const afe_column *end = table->columns + table->column_count;
    unsigned decimal_marks = 0;

    for (const afe_column *column = table->columns; column < end; column++)
        decimal_marks |= column->role < AFE_ROLE_STAMP ? column->stats.decimal_marks : 0;
    for (const afe_column *column = table->columns; column < end; column++) {
        const unsigned marks = column->stats.doubtful_marks & ~decimal_marks;

        if (!marks || column->role >= AFE_ROLE_STAMP)
            continue;
        if (decimal_marks || column->stats.has_hundreds)
            return afe_fail(error,
                            "its numbers seem to have their thousands marked; take the marks out");
        table->may_mark_thousands |=
            column->role <= AFE_ROLE_COMPUTED && (marks & COMMA || table->delimiter == ';');
    }
    return true;
}
