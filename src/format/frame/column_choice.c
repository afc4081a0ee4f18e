#include "format/frame/column_choice.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* In fewer rows than these, pixels may rise by chance: at all, or with every row. */
enum { MIN_AXIS_ROWS = 16, MIN_STRICT_AXIS_ROWS = 6 };

/* More columns than these are pixels or lines, whatever their names are. */
enum { MAX_NAMED_COLUMNS = 16 };

static bool is_data(const afe_column *column)
{
    return column->role <= AFE_ROLE_COMPUTED;
}

/* Whether a column that moves one way is a position or a time, and not pixels that happen to. */
static bool is_true_axis(const afe_table *table, size_t index, bool follows_data)
{
    const afe_column *column = &table->columns[index];
    const afe_column *middle = &table->columns[table->column_count / 2];
    const afe_column_stats *c = &column->stats;
    const size_t rows = table->surveyed_rows;

    if (table->column_count < AFE_WIDE_TABLE)
        return rows >= MIN_AXIS_ROWS &&
               (index == 0 || follows_data || is_data(&table->columns[table->column_count - 1]));
    if (c->last > UINT16_MAX && middle->stats.last <= UINT16_MAX) /* it is no code */
        return true;
    if (follows_data || (c->first <= 1 && c->unit_steps == rows - 1))
        return !follows_data;
    if (middle->role == AFE_ROLE_AXIS) /* the whole picture is a gradient */
        return false;
    return rows >= MIN_AXIS_ROWS || (rows >= MIN_STRICT_AXIS_ROWS && c->rises == rows - 1);
}

/* Whether the column steps up just as often as the next one restarts. */
static bool numbers_blocks(const afe_table *table, size_t index)
{
    const afe_column *column = &table->columns[index];

    return index + 2 < table->column_count && column[1].role >= AFE_ROLE_AXIS &&
           column->stats.falls == 0 && column->stats.rises > 0 &&
           column->stats.rises == column[1].stats.restarts;
}

static void review_axes(afe_table *table)
{
    bool follows_data = false;

    for (size_t i = 0; i < table->column_count; i++) {
        afe_column *column = &table->columns[i];

        if (column->role == AFE_ROLE_AXIS && !is_true_axis(table, i, follows_data))
            column->role = AFE_ROLE_DATA;
        if (column->role == AFE_ROLE_DATA && numbers_blocks(table, i))
            column->role = AFE_ROLE_INDEX;
        follows_data |= is_data(column);
    }
}

/* The length of a name without its number: 1 for "P12". -1 if it has no number. */
static int stem_length(const char *name)
{
    const size_t length = strcspn(name, "0123456789");
    return name[length] ? (int)length : -1;
}

static bool share_stem(const afe_column *a, const afe_column *b)
{
    const int length = stem_length(a->name);
    return length >= 0 && length == stem_length(b->name) &&
           strncasecmp(a->name, b->name, (size_t)length) == 0;
}

/* The first of the longest run of columns that are named as a series, such as P0 to P127. */
static const afe_column *find_series(const afe_table *table, size_t *length)
{
    const afe_column *best = table->columns;
    size_t run = 0;

    *length = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        const afe_column *column = &table->columns[i];

        if (column->role > AFE_ROLE_AXIS)
            run = 0;
        else
            run = run > 0 && share_stem(column, column - 1) ? run + 1 : 1;
        if (run > *length) {
            *length = run;
            best = column + 1 - run;
        }
    }
    return best;
}

static int merit(const afe_column *column)
{
    const afe_column_stats *c = &column->stats;
    const bool is_named_signal =
        afe_is_one_of(column->name, "s|sample*|raw*|count*|intensit*|scope*|signal*|value*|code*");

    return 32 * column->is_list + 16 * (c->rises + c->falls > 0) +
           8 * (column->role == AFE_ROLE_DATA) + 4 * is_named_signal +
           2 * !afe_is_one_of(column->name, "d|r|dark*|ref*|background*") + !c->has_fraction;
}

/* Takes the column that is most like raw pixels. */
static void choose_one(afe_column_choice *choice, afe_table *table)
{
    afe_column *best = NULL;

    for (size_t i = 0; i < table->column_count; i++) {
        afe_column *column = &table->columns[i];

        column->is_wanted = false;
        if (!is_data(column))
            continue;
        if (!best || merit(column) > merit(best)) {
            choice->rival = best;
            best = column;
        } else if (!choice->rival || merit(column) > merit(choice->rival)) {
            choice->rival = column;
        }
    }
    if (best)
        best->is_wanted = true;
    if (best && choice->rival && best->is_list != choice->rival->is_list)
        choice->rival = NULL;
}

static bool are_colours(const afe_table *table, const afe_column *red)
{
    return red + 2 < table->columns + table->column_count && afe_is_one_of(red[0].name, "r|red") &&
           afe_is_one_of(red[1].name, "g|green") && afe_is_one_of(red[2].name, "b|blue");
}

static void want_run(afe_table *table, const afe_column *first, size_t length)
{
    for (afe_column *c = table->columns; c < table->columns + table->column_count; c++)
        c->is_wanted = c >= first && c < first + length;
}

static bool has_role(const afe_table *table, afe_role role)
{
    for (size_t i = 0; i < table->column_count; i++) {
        if (table->columns[i].role == role)
            return true;
    }
    return false;
}

/* Columns with names of their own hold different things, so they are not successive lines. */
static void choose_by_names(afe_column_choice *choice, afe_table *table, size_t count)
{
    size_t length = 0;
    const afe_column *series = find_series(table, &length);
    const bool names_lines =
        afe_is_one_of(series->name, "line*|frame*|scan*|row*|spectrum*|run*|shot*");
    const bool names_pixels = afe_is_one_of(series->name, "p*") && !names_lines;

    for (const afe_column *c = table->columns; c < table->columns + table->column_count; c++) {
        if (count <= MAX_NAMED_COLUMNS && are_colours(table, c)) {
            want_run(table, c, 3);
            choice->arrangement = AFE_COLOURS_IN_COLUMNS;
            return;
        }
    }
    if (length > 1 &&
        (names_lines || stem_length(series->name) == 0 ||
         length > (afe_starts_with(series->name, "ch") ? MAX_NAMED_COLUMNS : AFE_WIDE_TABLE - 1))) {
        want_run(table, series, length);
        if (names_lines || names_pixels)
            choice->arrangement = names_lines ? AFE_LINES_IN_COLUMNS : AFE_LINES_IN_ROWS;
    } else if (count <= MAX_NAMED_COLUMNS) {
        choose_one(choice, table);
    }
}

static void choose_unasked(afe_column_choice *choice, afe_table *table)
{
    size_t count = 0;
    size_t fractional = 0;
    bool has_list = false;

    review_axes(table);
    for (size_t i = 0; i < table->column_count; i++) {
        afe_column *column = &table->columns[i];

        column->is_wanted = is_data(column);
        count += column->is_wanted;
        fractional += column->is_wanted && column->stats.has_fraction;
        has_list |= column->is_wanted && column->is_list;
    }

    /* Fractions beside whole codes have been computed from them. */
    const bool are_mixed = count < AFE_WIDE_TABLE && fractional > 0 && fractional < count &&
                           table->surveyed_rows >= MIN_AXIS_ROWS;
    if (has_list || are_mixed)
        choose_one(choice, table);
    else if (table->has_names)
        choose_by_names(choice, table, count);

    if (choice->arrangement == AFE_LINES_UNSTATED && has_role(table, AFE_ROLE_WAVELENGTH))
        choice->arrangement = AFE_LINES_IN_COLUMNS;
    if (choice->arrangement == AFE_LINES_UNSTATED && has_role(table, AFE_ROLE_STAMP) &&
        count >= AFE_WIDE_TABLE)
        choice->arrangement = AFE_LINES_IN_ROWS;
}

bool afe_choose_columns(afe_column_choice *choice, afe_table *table, size_t number,
                        afe_error *error)
{
    *choice = (afe_column_choice){0};
    if (number > table->column_count)
        return afe_fail(error, "it has no number in column %zu", number);
    if (number > 0)
        table->columns[number - 1].is_wanted = true;
    else
        choose_unasked(choice, table);

    for (size_t i = 0; i < table->column_count; i++) {
        const afe_column *column = &table->columns[i];
        const bool is_axis = column->role >= AFE_ROLE_AXIS && column->role <= AFE_ROLE_TIME;

        choice->count += column->is_wanted;
        choice->list = column->is_wanted && column->is_list ? column : choice->list;
        if (is_axis && !column->is_wanted && column->stats.rises > table->surveyed_rows / 2 &&
            (!choice->position || column->stats.restarts > choice->position->stats.restarts))
            choice->position = column;
    }
    if (choice->count > 0)
        return true;
    afe_error_set(error, "no column of it holds pixels");
    afe_table_tell_left_out(table, error);
    afe_error_append(error, "; take one with " AFE_ARG("column"));
    return false;
}
