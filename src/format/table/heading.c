/* What the lines above a table's rows say of its columns: names, units and radixes. */
#include "format/table/survey.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* This many comments may lie between the headings and the rows. */
enum { MAX_COMMENTS = 3 };

/* Headings must reach the last column of numbers, but a remark or an index needs none. */
static size_t headings_needed(const afe_table *table)
{
    size_t count = table->column_count;

    while (count > 1 && table->columns[count - 1].role >= AFE_ROLE_TEXT)
        count--;

    const afe_column_stats *last = &table->columns[count - 1].stats;
    return count - (count > 2 && last->unit_steps > 1 && last->unit_steps + 1 == last->numbers);
}

static bool has_headings(const afe_table *table, const afe_row *row, char delimiter)
{
    if (row->count == 1 && table->column_count == 2)
        return afe_role_of_name(row->fields[0]) == AFE_ROLE_TIME && !strchr(row->fields[0], ':');
    return row->count >= headings_needed(table) &&
           (delimiter != ' ' || row->count <= table->column_count);
}

/* Splits a line into `row`, which is left empty if the line is a title. `*copy` keeps its text. */
static bool split_heading(afe_survey *s, size_t line, afe_row *row, char **copy)
{
    const afe_table *table = s->table;
    const char *text = afe_survey_text(s, line);
    const size_t size = strlen(text) + 1;
    const char delimiters[] = {(char)(table->column_count > 1 ? table->delimiter : ','), '\t', ','};

    row->count = 0;
    free(*copy);
    *copy = malloc(size);
    if (!*copy)
        return afe_fail_memory(s->error);
    if (afe_line_is_comment(text) && text[text[0] == '"'] == ';' && table->delimiter != ';')
        return true;

    /* A comment's mark is no part of the first name, but "#" alone names an index. */
    const size_t mark = text[1] == delimiters[0] && text[1] != ' ' ? 0 : strspn(text, "#%/");
    for (size_t i = 0; i < sizeof delimiters; i++) {
        memcpy(*copy, text, size);
        if (!afe_row_split(row, *copy + mark, delimiters[i]))
            return afe_fail_memory(s->error);
        if (has_headings(table, row, delimiters[i]))
            return true;
    }
    row->count = 0;
    return true;
}

static bool is_voltage_unit(const char *unit)
{
    return afe_is_one_of(unit, "(*|volt*|V|mV|value");
}

static bool are_units(const afe_survey *s, const afe_row *last, const afe_row *before)
{
    const afe_table *table = s->table;
    size_t units = 0;
    size_t others = 0;

    if (before->count < headings_needed(table) || strchr(before->fields[0], '=') ||
        (strchr(afe_row_field(before, 1), ':') && !strchr(afe_row_field(before, 1), '[')))
        return false;
    for (size_t i = 0; i < table->column_count; i++) {
        const char *unit = afe_row_field(last, i);
        const bool is_unit = is_voltage_unit(unit) ||
                             afe_is_one_of(unit, "[*|-|%|nm|counts|a.u.|LSB|DN|ADU|s|ms|us|ns");

        if (afe_starts_with(unit, "Radix"))
            return true;
        if (table->columns[i].role >= AFE_ROLE_TEXT || !*unit)
            continue;
        units += is_unit;
        others += !is_unit && afe_role_of_name(unit) < AFE_ROLE_WAVELENGTH;
    }
    return (units > 0 && others == 0 && !afe_is_one_of(last->fields[0], "time*|wave*|pix*")) ||
           (afe_starts_with(before->fields[0], "time") && strlen(last->fields[0]) < 4 &&
            !strchr(before->fields[0], ':') && table->column_count > 1 && units > 0);
}

/* Leaves the names in `names`, and the units in `units` if they have a row of their own. */
static bool find_headings(afe_survey *s)
{
    char **copies = s->table->headings;
    size_t line = s->first_row;

    for (size_t tries = 0; line > 0 && tries <= MAX_COMMENTS; tries++) {
        if (!split_heading(s, --line, &s->units, &copies[0]))
            return false;
        if (s->units.count > 0 || !afe_line_is_comment(afe_survey_text(s, line)))
            break;
    }
    if (s->units.count == 0)
        return true;
    if (line > 0 && !split_heading(s, line - 1, &s->names, &copies[1]))
        return false;
    if (!are_units(s, &s->units, &s->names)) {
        const afe_row names = s->units;
        s->units = s->names;
        s->units.count = 0;
        s->names = names;
    }
    return true;
}

/* sigrok names the channels in a comment: "; Channels (3/16): CLK, CS#, MOSI". */
static bool read_sigrok_names(afe_survey *s)
{
    afe_table *table = s->table;
    const char *note = afe_survey_note(s, "; Channels (");

    if (!note || !strchr(note, ':') || s->units.count > 0)
        return true;

    /* The copy that the names do not use is free, as there is no row of units. */
    free(table->headings[1]);
    table->headings[1] = strdup(strchr(note, ':') + 1);
    if (!table->headings[1] || !afe_row_split(&s->row, table->headings[1], ','))
        return afe_fail_memory(s->error);

    const size_t first = table->column_count - s->row.count; /* 1 after a time column */
    for (size_t i = 0; first <= 1 && i < s->row.count; i++)
        table->columns[first + i].name = s->row.fields[i];
    return true;
}

static afe_radix radix_named(const char *name)
{
    if (afe_starts_with(name, "hex"))
        return AFE_RADIX_HEX;
    if (afe_starts_with(name, "bin"))
        return AFE_RADIX_BINARY;
    if (afe_starts_with(name, "oct"))
        return AFE_RADIX_OCTAL;
    if (afe_is_one_of(name, "dec*|unsigned*|signed|signed dec*|signed_dec*"))
        return AFE_RADIX_DECIMAL;
    return *name ? AFE_RADIX_OTHER : AFE_RADIX_UNSTATED;
}

/* SignalTap lists each bus above the table: "d[1..0] =, d[1], d[0], hex". */
static void read_groups(afe_survey *s)
{
    afe_table *table = s->table;

    for (size_t line = 0; line < s->first_row; line++) {
        const afe_row *row = afe_survey_split(s, line, table->delimiter);
        const char *group = afe_row_field(row, 0);
        const size_t length = strcspn(group, "=");

        for (size_t i = 0; length > 1 && group[length] && i < table->column_count; i++) {
            afe_column *column = &table->columns[i];
            if (strncmp(column->name, group, length - 1) == 0 && !column->name[length - 1])
                column->radix = radix_named(row->fields[row->count - 1]);
        }
    }
}

/* A frame's later blocks may repeat the lines above its first, with other numbers in them. */
static void keep_title_words(const afe_survey *s)
{
    char *words = s->table->title_words;

    for (size_t line = s->first_row; line-- > 0;) {
        const char *text = afe_survey_text(s, line);
        const size_t used = strlen(words);
        size_t length = 0;

        while (isalpha((unsigned char)text[length]))
            length++;
        if (length > 0 && used + length + 2 < sizeof s->table->title_words)
            snprintf(words + used, length + 3, "%.*s*|", (int)length, text);
    }
}

bool afe_survey_read_headings(afe_survey *survey)
{
    afe_table *table = survey->table;
    bool has_radixes = false; /* Vivado's ILA: "Radix - UNSIGNED,HEX,HEX" */

    if (!find_headings(survey))
        return false;
    keep_title_words(survey);
    table->has_names = survey->names.count > 0;
    for (size_t i = 0; i < survey->units.count; i++)
        has_radixes |= afe_starts_with(survey->units.fields[i], "Radix");

    const bool ends_in_volts =
        is_voltage_unit(afe_row_field(&survey->names, table->column_count - 1));
    for (size_t i = 0; i < table->column_count; i++) {
        afe_column *column = &table->columns[i];

        column->name = afe_row_field(&survey->names, i);
        column->unit = afe_row_field(&survey->units, i);
        if (has_radixes && !afe_starts_with(column->unit, "Radix"))
            column->radix = radix_named(column->unit);

        const char *unit = *column->unit && *column->unit != '-' ? column->unit : column->name;
        /* In SPICE's "V(mv)", mv is the name of a node and not a unit. */
        const double scale = afe_starts_with(unit, "v(") ? 1 : afe_heading_scale(unit, 'V');
        column->scale = scale > 0 ? scale : 1;
        /* A wire may be called V, but then the last column is not also named as a voltage. */
        column->is_logic &= !is_voltage_unit(unit) || (!*column->unit && !ends_in_volts);
        column->is_hex |= column->radix == AFE_RADIX_HEX && !column->is_logic;
    }
    if (afe_survey_note(survey, "Groups:") && table->column_count <= AFE_MAX_COLUMNS + 1)
        read_groups(survey);
    return read_sigrok_names(survey);
}
