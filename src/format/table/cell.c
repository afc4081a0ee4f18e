#include "format/table/cell.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"
#define SPREADSHEET_ERRORS "#N/A*|#DIV/0!*|#VALUE!*|#REF!*|#NUM!*|#NAME?*|#NULL!*"

enum { MAX_HEX_DIGITS = 16, MAX_LABEL_LENGTH = 40 };

bool afe_starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

bool afe_is_one_of(const char *text, const char *words)
{
    while (*words) {
        const size_t length = strcspn(words, "|*");
        const bool is_prefix = words[length] == '*';

        if (strncasecmp(text, words, length) == 0 && (is_prefix || !text[length]))
            return true;
        words += length + strspn(words + length, "|*");
    }
    return false;
}

static bool consists_of(const char *text, const char *characters)
{
    return *text && !text[strspn(text, characters)];
}

static bool starts_as_number(const char *text)
{
    text += afe_starts_with(text, "\xE2\x88\x92") ? 3 : *text == '-' || *text == '+';
    return isdigit((unsigned char)text[*text == '.']);
}

bool afe_cell_number(const char *cell, bool is_hex, double *value)
{
    const bool has_prefix = cell[0] == '0' && (cell[1] == 'x' || cell[1] == 'X');

    if (!is_hex && !has_prefix)
        return afe_field_number(cell, value);
    cell += has_prefix ? 2 : 0;
    *value = (double)strtoull(cell, NULL, 16);
    return consists_of(cell, HEX_DIGITS) && strlen(cell) <= MAX_HEX_DIGITS;
}

bool afe_cell_is_missing(const char *cell)
{
    return afe_is_one_of(cell + (*cell == '-'),
                         "n/a|na|nan|null|none|inf|infinity|ovf|\xE2\x88\x9E|" SPREADSHEET_ERRORS);
}

/* Each returns the end of what it matches, or `c` itself. */
static const char *after_date(const char *c)
{
    const size_t first = strspn(c, DIGITS);
    if (first == 0 || first > 4 || !c[first] || !strchr("-/.", c[first]))
        return c;

    const char *month = c + first + 1;
    const size_t second = strspn(month, DIGITS);
    if (second == 0 || second > 2 || month[second] != c[first])
        return c;

    const size_t third = strspn(month + second + 1, DIGITS);
    return third > 0 && third <= 4 ? month + second + 1 + third : c;
}

static const char *after_clock(const char *c)
{
    const size_t hours = strspn(c, DIGITS);
    if (hours == 0 || hours > 2 || c[hours] != ':' || strspn(c + hours + 1, DIGITS) != 2)
        return c;

    c += strspn(c, DIGITS ":.");
    return afe_is_one_of(c, " AM*| PM*") ? c + 3 : c;
}

static const char *after_stamp(const char *c)
{
    const char *date_end = after_date(c);
    const char *clock = date_end + (date_end > c && *date_end && strchr("T _", *date_end));

    return after_clock(clock) > clock ? after_clock(clock) : date_end;
}

static bool is_stamp(const char *cell)
{
    const char *end = after_stamp(cell);

    if (end == cell)
        return false;
    end += strspn(end, DIGITS ":,+-"); /* a decimal comma, or a time zone */
    return !strpbrk(end, DIGITS);
}

static bool is_list(const char *cell)
{
    return afe_field_opens_list(cell) && strchr("])}", cell[strlen(cell) - 1]) &&
           strpbrk(cell, ",; ") && !strchr(cell, ':');
}

/* Whether a digit follows a letter, as in a serial number or "1 Jan 2026". */
static bool has_inner_letter(const char *cell)
{
    cell += strcspn(cell, "abcdfghijklmnopqrstuvwxyzABCDFGHIJKLMNOPQRSTUVWXYZ");
    return strpbrk(cell, DIGITS) != NULL;
}

afe_cell_kind afe_cell_kind_of(const char *cell)
{
    const size_t digits = strspn(cell, DIGITS);
    double value = 0;

    if (!*cell)
        return AFE_CELL_EMPTY;
    /* 1E3 is a thousand, but no program writes a decimal number as 01E3. */
    if (afe_cell_number(cell, false, &value))
        return digits > 1 && cell[digits] && consists_of(cell, HEX_DIGITS) ? AFE_CELL_HEX
                                                                           : AFE_CELL_NUMBER;
    if (consists_of(cell, HEX_DIGITS)) {
        const bool is_word =
            strlen(cell) < 3 || !strpbrk(cell, DIGITS) || afe_is_one_of(cell, "adc*|dac*|ccd*");
        return digits == 0 && is_word && !afe_starts_with(cell, "FFF") ? AFE_CELL_HEX_WORD
                                                                       : AFE_CELL_HEX;
    }
    if (consists_of(cell, "01xXzZuU") || consists_of(cell, DIGITS "ABCDEFXZ"))
        return AFE_CELL_UNKNOWN;
    if (is_list(cell))
        return AFE_CELL_LIST;
    if (is_stamp(cell))
        return AFE_CELL_STAMP;
    return afe_cell_is_missing(cell) || (starts_as_number(cell) && !has_inner_letter(cell))
               ? AFE_CELL_BROKEN
               : AFE_CELL_TEXT;
}

bool afe_line_is_blank(const char *line)
{
    const char *rest = line + strspn(line, " \t,;\"\x1A");

    /* A dash alone may stand for a missing number. */
    return !*rest || (consists_of(rest, " \t,;\"|-=+_") && strlen(rest) > 2);
}

bool afe_line_is_comment(const char *line)
{
    line += strspn(line, " \"");
    if (line[0] == '#')
        return !afe_is_one_of(line, SPREADSHEET_ERRORS);
    return line[0] == '%' || (line[0] == '/' && line[1] == '/') ||
           (line[0] == ';' && line[1] == ' ' && isalpha((unsigned char)line[2]));
}

const char *afe_line_step(const char *line)
{
    static const char start[] = "Step Information:";

    line += *line == '"';
    return afe_starts_with(line, start) ? line + strlen(start) : NULL;
}

static char *after_prefix(char *line)
{
    const bool has_bracket = line[0] == '[';
    char *start = line + has_bracket;
    char *end = start + (after_stamp(start) - start);

    if (has_bracket && afe_field_opens_list(start))
        return start;
    if (end == start || *end != (has_bracket ? ']' : ' '))
        return line;
    end += 1 + strspn(end + 1, " ");

    const size_t arrow = afe_starts_with(end, "->") ? 2 : *end == '>';
    const size_t length = (size_t)(end - start);
    /* ISO 8601 is exact enough to be a time base, so it stays as a column. */
    const bool is_clock =
        memchr(start, ':', length) && !memchr(start, 'T', length) && starts_as_number(end);
    return arrow || has_bracket || is_clock ? end + arrow + strspn(end + arrow, " ") : line;
}

char *afe_line_after_prefix(char *line)
{
    const bool has_quote = line[0] == '"';
    char *rest = after_prefix(line + has_quote);

    /* A spreadsheet quotes the time together with the first value. */
    if (has_quote)
        *--rest = '"';
    return rest;
}

char *afe_line_after_label(char *line, afe_label *label)
{
    const size_t length = strcspn(line, ":=,;\t|\"");
    int letters = 0;

    *label = (afe_label){""};
    if (length == 0 || length > MAX_LABEL_LENGTH || (line[length] != ':' && line[length] != '='))
        return line;

    char *rest = line + length + 1 + strspn(line + length + 1, " \t");
    while (isalpha((unsigned char)line[letters]))
        letters++;
    if ((letters == 0 && rest == line + length + 1) ||
        !(starts_as_number(rest) || afe_field_opens_list(rest) || strspn(rest, HEX_DIGITS) > 1))
        return line;
    snprintf(label->word, sizeof label->word, ":%.*s", letters, line);
    return rest;
}

void afe_line_cut_comment(char *line)
{
    char *mark = strchr(line, '#');

    if (mark && mark > line && isblank((unsigned char)mark[-1]) && afe_line_is_comment(mark))
        *mark = '\0';
}
