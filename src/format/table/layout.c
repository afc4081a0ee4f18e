/* Finds a table's rows among titles and settings: they have the shape that holds most numbers. */
#include "format/table/survey.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Settings are often "name,value", so a line that starts with a number weighs more. */
enum { NUMBER_FIRST_WEIGHT = 4 };

/* A row of this many pixel numbers or wavelengths is a heading. */
enum { MIN_NUMERIC_HEADING = 8 };

typedef struct shape {
    char delimiter;
    bool starts_with_text, has_broken;
    afe_label label;
    size_t fields;
    size_t weight; /* 0 if the line has no numbers */
    long score;    /* of the delimiter */
} shape;

static shape shape_with(afe_survey *s, size_t line, char delimiter)
{
    const afe_row *row = afe_survey_split(s, line, delimiter);
    shape found = {.delimiter = delimiter, .label = s->label, .fields = row->count};

    for (size_t i = 0; i < row->count; i++) {
        const char *cell = row->fields[i];
        /* "23," would pass for a number with a decimal comma. */
        const afe_cell_kind kind =
            *cell && cell[strlen(cell) - 1] == ',' ? AFE_CELL_TEXT : afe_cell_kind_of(cell);
        const bool is_value = kind == AFE_CELL_NUMBER || kind == AFE_CELL_HEX;

        if (i == 0)
            found.starts_with_text = kind == AFE_CELL_TEXT || kind == AFE_CELL_UNKNOWN;
        if (kind == AFE_CELL_LIST)
            found.weight += strlen(cell) / 4;
        found.has_broken |= kind == AFE_CELL_BROKEN;
        found.weight += is_value || kind == AFE_CELL_LIST || kind == AFE_CELL_BROKEN;
        if (kind == AFE_CELL_TEXT || kind == AFE_CELL_BROKEN)
            found.score -= strpbrk(cell, ";\t,|") ? 4 : 1;
        else
            found.score += kind == AFE_CELL_LIST ? (long)strlen(cell) : kind != AFE_CELL_EMPTY;
    }
    if (!found.starts_with_text && !found.label.word[0])
        found.weight *= NUMBER_FIRST_WEIGHT;
    return found;
}

static shape shape_of(afe_survey *s, size_t line, const char *delimiters)
{
    const char *text = afe_survey_text(s, line);
    shape best = {.score = LONG_MIN};

    for (; *delimiters && !afe_line_is_comment(text); delimiters++) {
        /* Blanks and colons are more often inside a cell, so they are the last resort. */
        if (strchr(" :", *delimiters) && best.score > 0 && !best.has_broken)
            break;
        if (*delimiters != ' ' &&
            (!strchr(text, *delimiters) || (*delimiters == ':' && best.score > 0)))
            continue;

        const shape tried = shape_with(s, line, *delimiters);
        if (tried.weight > 0 && tried.score > best.score)
            best = tried;
    }
    return best;
}

static bool are_alike(const shape *a, const shape *b)
{
    return a->fields == b->fields && (a->delimiter == b->delimiter || a->fields == 1) &&
           a->starts_with_text == b->starts_with_text && !strcmp(a->label.word, b->label.word);
}

static bool vote(afe_survey *s, const char *delimiters)
{
    shape shapes[AFE_SURVEY_LINES];
    size_t totals[AFE_SURVEY_LINES] = {0};
    size_t best = 0;

    for (size_t i = 0; i < s->line_count; i++) {
        size_t first = 0;

        shapes[i] = shape_of(s, i, delimiters);
        while (!are_alike(&shapes[first], &shapes[i]))
            first++;
        totals[first] += shapes[i].weight;
        best = totals[first] > totals[best] ? first : best;
    }
    if (totals[best] == 0)
        return afe_fail(s->error, "it has no rows of numbers");
    for (size_t i = 0; i < s->line_count; i++)
        s->lines[i].is_row = are_alike(&shapes[i], &shapes[best]);

    afe_table *table = s->table;
    table->delimiter = shapes[best].delimiter;
    table->label = shapes[best].label;
    table->column_count = shapes[best].fields;
    free(table->columns);
    table->columns = calloc(table->column_count, sizeof *table->columns);
    if (!table->columns)
        return afe_fail_memory(s->error);
    afe_survey_columns(s);
    return true;
}

/* Whether rows such as "12,05" are one number each: only the second part has leading zeros. */
static bool splits_decimals(afe_survey *s)
{
    const afe_table *table = s->table;
    if (table->delimiter != ',' || table->column_count != 2)
        return false;

    const afe_column *whole = &table->columns[0];
    const afe_column *fraction = &table->columns[1];
    size_t first = 0;
    while (!s->lines[first].is_row)
        first++;
    const bool has_two_names = first > 0 && afe_survey_split(s, first - 1, ',')->count == 2;
    return fraction->stats.has_leading_zero && !fraction->is_hex && !fraction->stats.has_fraction &&
           whole->role == AFE_ROLE_DATA && !whole->stats.has_leading_zero &&
           !whole->stats.has_fraction && !has_two_names && !afe_column_is_steady(table, whole);
}

bool afe_survey_find_shape(afe_survey *survey)
{
    return vote(survey, ";\t,| :") && (!splits_decimals(survey) || vote(survey, " "));
}

static bool cell_fits(const afe_column *column, const char *cell, bool is_first)
{
    const afe_cell_kind kind = afe_cell_kind_of(cell);

    if (column->role == AFE_ROLE_TEXT || column->role == AFE_ROLE_EMPTY)
        return true;
    if (column->role == AFE_ROLE_STAMP || column->is_list)
        return kind == (column->is_list ? AFE_CELL_LIST : AFE_CELL_STAMP);
    if (kind == AFE_CELL_HEX_WORD)
        return (column->is_hex || column->stats.kinds[kind] > 1) &&
               !afe_is_one_of(cell, "adc*|dac*|ccd*");
    if (kind == AFE_CELL_EMPTY || kind == AFE_CELL_UNKNOWN)
        return !is_first;
    return kind == AFE_CELL_NUMBER || kind == AFE_CELL_BROKEN ||
           (kind == AFE_CELL_HEX && (column->is_hex || isdigit((unsigned char)*cell)));
}

/* How the cells of a line compare with the columns. */
typedef struct comparison {
    size_t fields, misfits, values;
    size_t numbers, even_rises;
    bool starts_as_row; /* with a digit, or with a word for a missing number */
    bool names_axis;
    bool has_odd_misfit; /* one that is not just words */
    bool has_fraction;
    double last;
} comparison;

static comparison compare_line(afe_survey *s, size_t line)
{
    const afe_table *table = s->table;
    comparison c = {0};

    double step = 0;

    if (line >= s->line_count || afe_line_is_comment(afe_survey_text(s, line)))
        return c;

    const afe_row *row = afe_survey_split(s, line, table->delimiter);
    if (strcmp(s->label.word, table->label.word) != 0)
        return (comparison){.fields = row->count, .misfits = 1};
    c.fields = row->count;
    for (size_t i = 0; i < row->count && i < table->column_count; i++) {
        const afe_column *column = &table->columns[i];
        const char *cell = row->fields[i];
        const bool fits = cell_fits(column, cell, i == 0);
        double value = 0;

        c.misfits += !fits;
        c.values += fits && *cell && column->role < AFE_ROLE_TEXT;
        c.has_odd_misfit |=
            !fits && (strpbrk(cell, "0123456789") || !isalpha((unsigned char)*cell));
        c.names_axis |= !fits && afe_role_of_name(cell) >= AFE_ROLE_WAVELENGTH;
        c.starts_as_row |= i == 0 && (afe_field_number(cell, &value) || afe_cell_is_missing(cell));
        if (column->role != AFE_ROLE_DATA || !afe_field_number(cell, &value))
            continue;
        c.even_rises += c.numbers > 0 && value > c.last &&
                        (c.numbers == 1 || fabs(value - c.last - step) < step / 4);
        step = value - c.last;
        c.last = value;
        c.has_fraction |= value != floor(value);
        c.numbers++;
    }
    return c;
}

static bool rises_evenly(const comparison *c)
{
    return c->numbers > 1 && c->even_rises == c->numbers - 1;
}

/* A title may be a number, and columns may be named by numbers, as sigrok's and pandas's are. */
static bool is_numeric_heading(afe_survey *s, size_t line, const comparison *c)
{
    const comparison next = compare_line(s, line + 1);

    if (s->table->column_count == 1)
        return next.misfits > 0 && !next.starts_as_row && line + 2 < s->line_count &&
               compare_line(s, line + 2).misfits == 0 && (line == 0 || !s->lines[line - 1].is_row);
    if (!rises_evenly(c) || next.values == 0 || 4 * next.even_rises > 3 * next.numbers)
        return false;
    if (c->numbers < MIN_NUMERIC_HEADING)
        return c->numbers > 2 && s->text[0] == ';';
    return c->has_fraction || c->last <= (double)c->numbers;
}

/* Whether the line above the first sound row is a damaged row, which reading must then report. */
static bool is_damaged_row(afe_survey *s, size_t line)
{
    const comparison c = compare_line(s, line);

    if (c.misfits == 0 || c.values == 0 || c.names_axis || c.fields != s->table->column_count)
        return false;
    const comparison above = line > 0 ? compare_line(s, line - 1) : (comparison){0};
    const bool follows_names = above.fields == c.fields && above.values == 0;
    if (c.starts_as_row || above.names_axis ||
        (follows_names && c.has_odd_misfit && c.numbers == 1))
        return true;
    return c.numbers > (follows_names ? 1 : 2) && !rises_evenly(&c);
}

void afe_survey_find_first_row(afe_survey *survey)
{
    size_t first = 0; /* of the run of lines that fit, some of which may be short */

    for (size_t line = 0; line < survey->line_count; line++) {
        const comparison c = compare_line(survey, line);

        if (c.misfits > 0 || c.values == 0 || is_numeric_heading(survey, line, &c))
            first = line + 1;
        else if (c.fields >= survey->table->column_count)
            break;
    }
    if (first == survey->line_count) { /* no row is sound, and reading will say why */
        for (first = 0; !survey->lines[first].is_row;)
            first++;
    }
    survey->first_row = first - (first > 0 && is_damaged_row(survey, first - 1));
    survey->table->first_line = survey->lines[survey->first_row].number;
}
