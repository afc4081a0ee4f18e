/*
 * Frames as numbers in text. Lines that are not numbers separate blocks; blocks of equal length are
 * the sensor's lines. A first column that only rises is pixel number, time or wavelength, and is
 * dropped.
 */
#include "format/frame/readers.h"
#include "format/row.h"
#include "format/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* With this many rows for each column, each column is taken to be one of the sensor's lines. */
enum { TALL_RATIO = 16, MIN_BLOCK_ROWS = 16 };

typedef struct table {
    afe_text *text;
    size_t wanted_column;
    char delimiter;
    float *numbers;
    size_t count, capacity;
    size_t columns, rows;
    bool has_grouped, has_hundreds, has_decimals;
    bool has_colours; /* a column says red, green and blue in turn */

    size_t block_rows; /* of the first block; 0 until it has ended */
    size_t blocks, rows_in_block;
    bool is_ragged;
    size_t rises, falls; /* of the first column, within the blocks */
    double last_first;
} table;

static char delimiter_of(const char *line)
{
    const char *comma = strchr(line, ',');
    const char *first = line + strspn(line, " ");
    const char *blank = strchr(first, ' ');

    if (strchr(line, ';'))
        return ';';
    if (strchr(first, '\t'))
        return '\t';
    /* "1 0,5" and "0,1 0,5" have decimal commas. */
    const bool is_blank_separated =
        blank && blank[-1] != ',' && strcspn(blank + strspn(blank, " "), ",") > 0;
    return comma && !is_blank_separated ? ',' : ' ';
}

static bool add_number(table *t, double value, afe_error *error)
{
    if (t->count == AFE_MAX_FRAME_VALUES)
        return afe_fail(error, "it has over %zu values", AFE_MAX_FRAME_VALUES);
    if (t->count == t->capacity) {
        t->capacity = t->capacity ? 2 * t->capacity : 4096;
        float *larger = realloc(t->numbers, t->capacity * sizeof *larger);
        if (!larger)
            return afe_fail_memory(error);
        t->numbers = larger;
    }
    t->numbers[t->count++] = (float)value;
    return true;
}

static void end_block(table *t)
{
    if (t->rows_in_block == 0)
        return;
    t->block_rows = t->blocks++ == 0 ? t->rows_in_block : t->block_rows;
    t->is_ragged |= t->rows_in_block != t->block_rows;
    t->rows_in_block = 0;
}

static bool parse_number(const char *field, double *value)
{
    char *end = NULL;

    if (strncasecmp(field, "0x", 2) != 0)
        return afe_field_number(field, value);
    *value = (double)strtoul(field, &end, 16);
    return *end == '\0';
}

/* Looks for thousands separators. 1,003 beside 998 has one, if no number has other decimals. */
static void note_separators(table *t, const char *field)
{
    const size_t whole = strspn(field, "0123456789");
    const bool is_grouped =
        whole > 0 && whole < 3 && field[0] != '0' && field[whole] && strlen(field + whole) == 4;

    t->has_grouped |= is_grouped;
    t->has_hundreds |= whole == 3 && !field[whole];
    t->has_decimals |= field[whole] && !is_grouped;
}

static bool parse_field(table *t, const char *field, size_t column, afe_error *error)
{
    static const char *const colours[] = {"red", "green", "blue"};
    double value = 0;

    if (!parse_number(field, &value)) {
        if (t->rows < 3 && strcmp(field, colours[t->rows]) == 0)
            t->has_colours = t->rows == 2;
        return true; /* a label; a damaged number leaves the row short, which is an error */
    }
    if (t->delimiter == ',' && column == 1 && field[0] == '0' && isdigit((unsigned char)field[1]) &&
        t->columns == 2)
        return afe_text_fail(t->text, error, "the comma looks like a decimal one; use a point");
    if (column > 0 || t->columns == 1)
        note_separators(t, field);
    if (column == 0) {
        t->rises += t->rows_in_block > 0 && value > t->last_first;
        t->falls += t->rows_in_block > 0 && value < t->last_first;
        t->last_first = value;
    }
    return (t->wanted_column && column + 1 != t->wanted_column) || add_number(t, value, error);
}

/*
 * Whether a line that starts with no number is a damaged row, and not a heading. The only numbers
 * that a heading has are those of its columns, which count up by one.
 */
static bool is_damaged_row(const table *t, const char *first, char *rest)
{
    double numbers[2];

    if (t->rows > 0 && (isdigit((unsigned char)first[0]) || !strcasecmp(first, "nan")))
        return true;
    for (size_t i = 0; i < 2; i++) {
        if (!rest || !parse_number(afe_row_next_field(&rest, t->delimiter), &numbers[i]))
            return false;
    }
    return t->delimiter != ' ' && !strchr("#%/", first[0]) && numbers[1] != numbers[0] + 1;
}

static bool parse_line(table *t, char *line, afe_error *error)
{
    const size_t before = t->count;
    double value = 0;

    if (t->rows == 0)
        t->delimiter = delimiter_of(line);
    const char *field = afe_row_next_field(&line, t->delimiter);
    if (!parse_number(field, &value)) {
        if (is_damaged_row(t, field, line))
            return afe_text_fail(t->text, error, "its first field is no number");
        end_block(t);
        return true;
    }
    for (size_t column = 0; field && field[0] != '#'; column++) {
        if (!parse_field(t, field, column, error))
            return false;
        field = afe_row_next_field(&line, t->delimiter);
    }

    t->columns = t->rows++ == 0 ? t->count : t->columns;
    t->rows_in_block++;
    if (t->count == before)
        return afe_text_fail(t->text, error, "it has no number in column %zu", t->wanted_column);
    return t->count - before == t->columns ||
           afe_text_fail(t->text, error, "it has %zu numbers, where the first row has %zu",
                         t->count - before, t->columns);
}

static bool build_frame(afe_frame *frame, const table *t, afe_error *error)
{
    const size_t skipped =
        t->columns > 1 && t->falls == 0 && 4 * t->rises > t->rows && t->rows >= TALL_RATIO;
    const size_t columns = t->columns - skipped;
    const bool has_blocks = t->blocks > 1 && !t->is_ragged && t->block_rows >= MIN_BLOCK_ROWS;
    const size_t length = has_blocks ? t->block_rows : t->rows;

    if (t->has_grouped && t->has_hundreds && !t->has_decimals)
        return afe_fail(error,
                        "its numbers seem to have their thousands marked; take the marks out");
    snprintf(frame->form, sizeof frame->form, "text%s", skipped ? ", less its first column" : "");
    if (columns > 1 && length < TALL_RATIO * columns) {
        if (!afe_frame_allocate(frame, columns, length, 1, t->rows / length, error))
            return false;
        for (size_t row = 0; row < t->rows; row++)
            memcpy(afe_frame_line(frame, row), t->numbers + row * t->columns + skipped,
                   columns * sizeof *t->numbers);
        frame->is_stream = t->rows == 1;
        return true;
    }

    if (!afe_frame_allocate(frame, length, t->rows / length * columns, 1, 1, error))
        return false;
    for (size_t row = 0; row < t->rows; row++) {
        for (size_t column = 0; column < columns; column++)
            afe_frame_line(frame, row / length * columns + column)[row % length] =
                t->numbers[row * t->columns + skipped + column];
    }
    frame->is_stream = frame->height == 1;
    if (frame->is_stream && t->has_colours) {
        frame->channels = 3;
        frame->width /= 3;
    }
    return true;
}

bool afe_read_columns(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                      afe_error *error)
{
    table t = {.text = afe_text_open(input, error), .wanted_column = hints->column};
    bool done = t.text != NULL;

    for (char *line = NULL; done && (line = afe_text_line(t.text));)
        done = parse_line(&t, line, error);
    end_block(&t);
    done = done && afe_text_check(t.text, error) &&
           (t.rows > 0 || afe_fail(error, "no line of it starts with a number; if it is "
                                          "headerless binary, name it .bin")) &&
           build_frame(frame, &t, error);
    afe_text_close(t.text);
    free(t.numbers);
    return done;
}

void afe_write_columns(const afe_frame *frame, FILE *file)
{
    const size_t length = afe_frame_line_length(frame);

    for (size_t i = 0; i < afe_frame_count(frame); i++)
        fprintf(file, "%.7g%c", (double)frame->values[i],
                (i + 1) % length == 0 || frame->height == 1 ? '\n' : ',');
}
