#include "format/table.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DETECTION_ROWS = 64, MAX_PREAMBLE_LINES = 1000, MAX_ROW_LENGTH = 8192 };

/* Older Tektronix and Siglent files keep their settings in two columns beside the samples. */
enum { SIDE_NOTE_FIELDS = 3 };

static bool is_value(const char *field)
{
    double number = 0;
    int64_t seconds = 0;

    return afe_field_number(field, &number) || afe_field_timestamp(field, &seconds, &number);
}

static bool has_values_from(const afe_row *row, size_t first)
{
    for (size_t i = first; i < row->count; i++) {
        if (!is_value(row->fields[i]) && (i == first || row->fields[i][0]))
            return false;
    }
    return row->count > first;
}

static bool is_comment(const char *line)
{
    return line[0] == '#' || (line[0] == ';' && line[1] == ' ') || !line[strspn(line, " \t,;\"")];
}

/* Sets the layout if the line is a row of numbers. */
static bool try_layout(afe_table *table, const char *line)
{
    char copy[MAX_ROW_LENGTH];
    afe_row row;

    for (const char *delimiter = ";\t,| "; *delimiter; delimiter++) {
        if (!strchr(line, *delimiter) && *delimiter != ' ')
            continue;
        snprintf(copy, sizeof copy, "%s", line);
        afe_row_split(&row, copy, *delimiter);

        const bool has_side_notes =
            row.count > SIDE_NOTE_FIELDS + 1 && !row.fields[2][0] && !is_value(row.fields[0]);
        table->delimiter = *delimiter;
        table->first_field = has_side_notes ? SIDE_NOTE_FIELDS : 0;
        table->field_count = row.count;
        if (has_values_from(&row, table->first_field))
            return true;
    }
    return false;
}

static void keep_preamble(afe_table *table, const char *line, uint64_t number)
{
    table->last_preamble_line = number;
    if (table->preamble_count == AFE_TABLE_PREAMBLE_LINES)
        memmove(table->preamble[0], table->preamble[1],
                --table->preamble_count * sizeof table->preamble[0]);
    snprintf(table->preamble[table->preamble_count++], sizeof table->preamble[0], "%s", line);
}

/* What the first rows show of each field. */
typedef struct column_stats {
    size_t rows, rises;
    double last_x;
    bool is_analog[AFE_MAX_COLUMNS];
    bool differs_from_x[AFE_MAX_COLUMNS];
} column_stats;

static void gather_row(afe_table *table, column_stats *s, const afe_row *row)
{
    double x = 0;

    if (!afe_field_number(row->fields[table->first_field], &x))
        x = (double)s->rows; /* a timestamp */
    s->rises += s->rows > 0 && x > s->last_x;
    s->last_x = x;
    s->rows++;
    for (size_t i = table->first_field; i < row->count; i++) {
        double value = 0;
        const bool is_number = afe_field_number(row->fields[i], &value);
        s->is_analog[i] |= is_number && value != 0 && value != 1;
        s->differs_from_x[i] |= strcmp(row->fields[i], row->fields[table->first_field]) != 0;
    }
}

/*
 * Whether a first row of numbers is really a heading: a title may be a number, and sigrok's
 * channels may be called 0, 1 and 2.
 */
static bool is_numeric_heading(const afe_table *table, const char *first, const char *second)
{
    const bool is_from_sigrok = table->preamble[0][0] == ';';

    if (table->field_count == 1)
        return isalpha((unsigned char)second[second[0] == '"']);
    return is_from_sigrok && strncmp(first, "0,1,2", 5) == 0;
}

static bool gather_line(afe_table *table, const afe_text *text, char *line, column_stats *s,
                        afe_error *error)
{
    afe_row row;

    if (strlen(line) >= MAX_ROW_LENGTH || !afe_row_split(&row, line, table->delimiter))
        return afe_text_fail(text, error, "it has over %d columns, or %d characters",
                             AFE_MAX_COLUMNS, MAX_ROW_LENGTH - 1);
    if (s->rows == 0 || (has_values_from(&row, table->first_field) && !afe_text_at_eof(text)))
        gather_row(table, s, &row);
    return true;
}

static bool detect_layout(afe_table *table, afe_text *text, column_stats *s, afe_error *error)
{
    char first[MAX_ROW_LENGTH] = "";

    for (char *line = NULL; s->rows < DETECTION_ROWS && (line = afe_text_line(text));) {
        if (s->rows == 1 && !is_comment(line) && is_numeric_heading(table, first, line)) {
            keep_preamble(table, first, table->first_line);
            *s = (column_stats){0};
        }
        if (s->rows == 0 && afe_text_line_number(text) > MAX_PREAMBLE_LINES)
            break;
        if (s->rows == 0 && !try_layout(table, line)) {
            if (line[strspn(line, " \t,;\"")])
                keep_preamble(table, line, afe_text_line_number(text));
            continue;
        }
        if (s->rows == 0) {
            table->first_line = afe_text_line_number(text);
            snprintf(first, sizeof first, "%s", line);
        }
        if (!is_comment(line) && !gather_line(table, text, line, s, error))
            return false;
    }
    return s->rows > 0 || (afe_text_check(text, error) &&
                           afe_fail(error, "it has no rows of nothing but numbers"));
}

/* Drops the columns that repeat the time, which ngspice's wrdata writes before each value. */
static void keep_value_columns(afe_table *table, const column_stats *s)
{
    size_t kept = 0;

    for (size_t i = 0; i < table->column_count; i++) {
        afe_column column = table->columns[i];
        column.is_logic &= !s->is_analog[column.field];
        if (!table->has_time_field || s->differs_from_x[column.field] || s->rises < 2 || i % 2 == 0)
            table->columns[kept++] = column;
    }
    table->column_count = kept;
    for (size_t i = 0; i < kept; i++) {
        if (!table->columns[i].name[0])
            snprintf(table->columns[i].name, sizeof table->columns[i].name, "%zu", i + 1);
    }
}

afe_table *afe_table_detect(const afe_input *input, afe_error *error)
{
    afe_table *table = calloc(1, sizeof *table);
    afe_text *text = afe_text_open(input, error);
    column_stats s = {0};
    const bool found =
        text && (table ? detect_layout(table, text, &s, error) : afe_fail_memory(error));

    afe_text_close(text);
    if (!found || !afe_table_read_headings(table, s.rises >= 2 && s.rises > s.rows / 2, error)) {
        free(table);
        return NULL;
    }
    keep_value_columns(table, &s);
    return table;
}

typedef struct reader {
    const afe_table *table;
    uint64_t rows;
    int64_t first_seconds;
    double first_fraction;
    double time_s;
    double values[AFE_MAX_COLUMNS];
} reader;

static bool read_time(reader *r, const afe_row *row, afe_error *error)
{
    const afe_table *table = r->table;
    const char *field = afe_row_field(row, table->first_field);
    double x = (double)r->rows;
    int64_t seconds = 0;

    if (table->has_time_field && afe_field_timestamp(field, &seconds, &x)) {
        r->first_seconds = r->rows == 0 ? seconds : r->first_seconds;
        r->first_fraction = r->rows == 0 ? x : r->first_fraction;
        x = (double)(seconds - r->first_seconds) + (x - r->first_fraction);
    } else if (table->has_time_field && !afe_field_number(field, &x)) {
        return afe_fail(error, "'%.40s' is not a time", field);
    }

    const double time_s = table->start_s + table->step_s * x;
    if (r->rows++ > 0 && time_s < r->time_s)
        return afe_fail(error, "the time goes back, to '%.40s'", field);
    r->time_s = time_s;
    return true;
}

/* PicoScope writes these for a sample beyond its range. */
static bool is_overrange(const char *field)
{
    field += *field == '-';
    return strcmp(field, "\xE2\x88\x9E") == 0 || strcmp(field, "Infinity") == 0;
}

static bool read_values(reader *r, const afe_row *row, afe_error *error)
{
    const afe_table *table = r->table;

    if (row->count > table->field_count)
        return afe_fail(error, "it has %zu fields, and the first row %zu", row->count,
                        table->field_count);
    for (size_t i = 0; i < table->column_count; i++) {
        const afe_column *column = &table->columns[i];
        const char *field = afe_row_field(row, column->field);

        if (afe_field_number(field, &r->values[i]))
            r->values[i] *= column->scale;
        else if (!*field || is_overrange(field))
            r->values[i] = (double)NAN;
        else
            return afe_fail(error, "'%.40s' is not a number", field);
    }
    return true;
}

static bool read_rows(reader *r, afe_text *text, afe_row_fn *on_row, void *context,
                      uint64_t *cut_line, afe_error *error)
{
    afe_row row;

    for (char *line = NULL; (line = afe_text_line(text));) {
        if (afe_text_line_number(text) < r->table->first_line || is_comment(line))
            continue;
        afe_row_split(&row, line, r->table->delimiter);
        if (row.count <= r->table->first_field)
            continue;

        const bool parsed = read_time(r, &row, error) && read_values(r, &row, error);
        if (afe_text_at_eof(text) && (!parsed || row.count < r->table->field_count)) {
            *cut_line = afe_text_line_number(text);
            return true;
        }
        if (parsed)
            error->text[0] = '\0';
        if (!parsed || !on_row(context, r->time_s, r->values, error))
            return !error->text[0] || afe_text_prefix_line(text, error);
    }
    return afe_text_check(text, error);
}

bool afe_table_read(const afe_table *table, const afe_input *input, afe_row_fn *on_row,
                    void *context, uint64_t *cut_line, afe_error *error)
{
    afe_text *text = afe_text_open(input, error);
    reader r = {.table = table};

    *cut_line = 0;
    const bool done = text && read_rows(&r, text, on_row, context, cut_line, error);
    afe_text_close(text);
    return done;
}
