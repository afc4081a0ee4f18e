#include "format/row.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DAYS_BEFORE_1970 = 719468 }; /* from 1 March of year 0 */

static bool is_blank(char c, char delimiter)
{
    return c == ' ' || (c == '\t' && delimiter != '\t');
}

static size_t blank_length(const char *c, char delimiter)
{
    return strncmp(c, "\xC2\xA0", 2) == 0 ? 2 : is_blank(*c, delimiter); /* a no-break space */
}

bool afe_field_opens_list(const char *field)
{
    return (*field == '[' || *field == '(' || *field == '{') &&
           isdigit((unsigned char)field[1 + strspn(field + 1, " +-.")]);
}

/* Unquotes and trims one field in place. Returns where the next one starts, or NULL. */
static char *split_field(char *start, char delimiter)
{
    char *c = start;
    const bool has_quotes = *c == '"';
    bool quoted = false;

    /* What needs no change is passed over quickly: a list, or the characters of a number. */
    if (afe_field_opens_list(c))
        c += strcspn(c, "])}");
    while (*c >= '+' && *c <= 'z' && *c != delimiter)
        c++;

    char *to = c;
    char *end = c;
    for (; *c && (quoted || !(*c == delimiter || (delimiter == ' ' && *c == '\t'))); c++) {
        const size_t blank = blank_length(c, delimiter);
        if (has_quotes && *c == '"' && !(quoted && c[1] == '"')) {
            quoted = !quoted;
            continue;
        }
        c += (quoted && *c == '"') + (blank == 2);
        if (blank && to == start)
            continue;
        *to++ = (char)(blank ? ' ' : *c);
        end = blank ? end : to;
    }
    char *next = *c ? c + 1 : NULL;
    *end = '\0';
    return next;
}

const char *afe_row_next_field(char **line, char delimiter)
{
    char *field = *line;

    if (!field)
        return NULL;
    while (is_blank(*field, delimiter))
        field++;
    *line = split_field(field, delimiter);
    return field;
}

bool afe_row_split(afe_row *row, char *line, char delimiter)
{
    row->count = 0;
    for (size_t count = 0; line; count++) {
        if (count == row->capacity) {
            const char **grown = realloc(row->fields, (4 * count + 64) * sizeof *grown);
            if (!grown) {
                row->count = 0;
                return false;
            }
            row->fields = grown;
            row->capacity = 4 * count + 64;
        }
        row->fields[count] = afe_row_next_field(&line, delimiter);
        row->count = row->fields[count][0] ? count + 1 : row->count;
    }
    return true;
}

void afe_row_free(afe_row *row)
{
    free(row->fields);
    *row = (afe_row){0};
}

bool afe_field_number(const char *field, double *value)
{
    char number[64];
    char *end = NULL;
    size_t length = 0;

    if (isdigit((unsigned char)field[0]) && field[1] == '\0') { /* fast, for logic captures */
        *value = field[0] - '0';
        return true;
    }
    if (strncmp(field, "\xE2\x88\x92", 3) == 0) { /* U+2212, the minus sign */
        number[length++] = '-';
        field += 3;
    }
    for (; *field && length + 1 < sizeof number && strchr("0123456789+-.,eE", *field); field++)
        number[length++] = (char)(*field == ',' ? '.' : *field);
    number[length] = '\0';
    *value = strtod(number, &end);
    return length > 0 && !*field && !*end && isfinite(*value);
}

/* The year is taken to start in March, which puts the leap day last. */
static int64_t days_since_1970(int64_t year, int64_t month, int64_t day)
{
    const int64_t march_year = year - (month <= 2);
    const int64_t day_of_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;

    return 365 * march_year + march_year / 4 - march_year / 100 + march_year / 400 + day_of_year -
           DAYS_BEFORE_1970;
}

/* Whether the text starts with the pattern, in which '0' stands for any digit. */
static bool matches(const char *text, const char *pattern)
{
    for (; *pattern; text++, pattern++) {
        if (*pattern == '0' ? !isdigit((unsigned char)*text) : *text != *pattern)
            return false;
    }
    return true;
}

static int64_t integer_at(const char *text)
{
    return strtol(text, NULL, 10);
}

bool afe_field_timestamp(const char *field, int64_t *seconds, double *fraction)
{
    if (!matches(field, "0000-00-00T00:00:00") && !matches(field, "0000-00-00 00:00:00"))
        return false;

    const char *rest = field + 19;
    *seconds =
        days_since_1970(integer_at(field), integer_at(field + 5), integer_at(field + 8)) * 86400 +
        integer_at(field + 11) * 3600 + integer_at(field + 14) * 60 + integer_at(field + 17);
    *fraction = 0;
    if (*rest == '.' || *rest == ',') {
        double place = 1;
        while (isdigit((unsigned char)*++rest)) {
            place /= 10;
            *fraction += (*rest - '0') * place;
        }
    }
    if (matches(rest, "+00") || matches(rest, "-00")) {
        const char *minutes = rest + 3 + (rest[3] == ':');
        const bool has_minutes = matches(minutes, "00");
        const int hours = (rest[1] - '0') * 10 + rest[2] - '0';

        *seconds -= (*rest == '-' ? -60 : 60) *
                    ((int64_t)hours * 60 + (has_minutes ? integer_at(minutes) : 0));
        rest = has_minutes ? minutes + 2 : rest + 3;
    }
    return *rest == '\0' || strcmp(rest, "Z") == 0;
}

/* The scale of a word such as "ms" or "milliseconds", or 0 if it is no multiple of `unit`. */
static double scale_of(const char *word, char unit)
{
    static const struct {
        const char *symbol, *name;
        double scale;
    } prefixes[] = {{"", "", 1},
                    {"m", "milli", 1e-3},
                    {"u", "micro", 1e-6},
                    {"n", "nano", 1e-9},
                    {"p", "pico", 1e-12},
                    {"\xC2\xB5", "micro", 1e-6},
                    {"\xCE\xBC", "micro", 1e-6},
                    {"\xB5", "micro", 1e-6}};
    char spelled[32];

    for (size_t i = 0; i < sizeof prefixes / sizeof prefixes[0]; i++) {
        snprintf(spelled, sizeof spelled, "%s%c", prefixes[i].symbol, unit);
        if (strcasecmp(word, spelled) == 0)
            return prefixes[i].scale;
        snprintf(spelled, sizeof spelled, "%ssec", prefixes[i].symbol);
        if (unit == 's' && strncasecmp(word, spelled, strlen(spelled)) == 0 &&
            strlen(word) <= strlen(spelled) + 1)
            return prefixes[i].scale;
        snprintf(spelled, sizeof spelled, "%ss", prefixes[i].name); /* Arduino's millis */
        if (unit == 's' && strcasecmp(word, spelled) == 0)
            return prefixes[i].scale;
        snprintf(spelled, sizeof spelled, "%s%s", prefixes[i].name,
                 unit == 's' ? "second" : "volt");
        if (strncasecmp(word, spelled, strlen(spelled)) == 0)
            return prefixes[i].scale;
    }
    return 0;
}

double afe_heading_scale(const char *heading, char unit)
{
    char words[128];
    char *rest = NULL;
    double scale = 0;

    /* The unit may follow without a blank, as in "timeMs". */
    const bool is_joined = strncasecmp(heading, "time", 4) == 0 && strlen(heading) > 5;
    snprintf(words, sizeof words, "%s", heading + (is_joined ? 4 : 0));
    for (char *c = words; (c = strstr(c, "\xEF\xBC")) && c[2]; c += 3)
        memset(c, ' ', 3); /* a full-width bracket */
    for (char *word = strtok_r(words, " _/()[]:", &rest); word;
         word = strtok_r(NULL, " _/()[]:", &rest))
        scale = scale_of(word, unit) > 0 ? scale_of(word, unit) : scale;
    return scale;
}
