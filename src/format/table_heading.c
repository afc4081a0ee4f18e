/* What the lines above a table's rows say: names, units and the time base. */
#include "format/table.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct heading {
    char text[1024];
    afe_row row;
} heading;

/* Splits the line that is `back` lines above the rows. A sigrok comment counts as empty. */
static void split_heading(const afe_table *table, size_t back, heading *h)
{
    const char *line =
        back <= table->preamble_count ? table->preamble[table->preamble_count - back] : "";

    snprintf(h->text, sizeof h->text, "%s",
             strncmp(line, "; ", 2) == 0 ? "" : line + (line[0] == '#'));
    afe_row_split(&h->row, h->text, (char)(table->field_count > 1 ? table->delimiter : ','));
    if (h->row.count < table->field_count && table->field_count > 2)
        h->row.count = 0; /* too few fields for headings, so it is a title */
}

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* The text after the first occurrence of `key` in the preamble, or NULL. */
static const char *find_in_preamble(const afe_table *table, const char *key)
{
    for (size_t i = 0; i < table->preamble_count; i++) {
        for (const char *c = table->preamble[i]; *c; c++) {
            if (starts_with(c, key))
                return c + strlen(key);
        }
    }
    return NULL;
}

/*
 * The number after `key` in the preamble, as in "Sample Interval,2e-08", "tInc = 1e-8" and
 * "Samplerate: 32 MHz". 0 if there is none.
 */
static double preamble_number(const afe_table *table, const char *key)
{
    const char *note = find_in_preamble(table, key);
    char number[40];
    double value = 0;
    if (!note)
        return 0;

    note += strspn(note, " \t\",;:=");
    const size_t length =
        strspn(note, table->delimiter == ',' ? "0123456789+-.eE" : "0123456789+-.eE,");
    snprintf(number, sizeof number, "%.*s", (int)length - (length > 0 && note[length - 1] == ','),
             note);
    if (!afe_field_number(number, &value))
        return 0;

    const char *prefixes = "kMG";
    const char *prefix =
        note[length] == ' ' && note[length + 1] ? strchr(prefixes, note[length + 1]) : NULL;
    return prefix ? value * pow(1000, (double)(prefix - prefixes + 1)) : value;
}

static double preamble_period_s(const afe_table *table)
{
    const double period_s =
        fmax(fmax(preamble_number(table, "Sample Interval"), preamble_number(table, "tInc")),
             preamble_number(table, "XInc"));
    const double rate_hz =
        fmax(preamble_number(table, "Samplerate"), preamble_number(table, "Sample Rate"));

    return period_s > 0 || rate_hz <= 0 ? fmax(0, period_s) : 1 / rate_hz;
}

static bool counts_samples(const char *name)
{
    return starts_with(name, "sample") || starts_with(name, "sequence") ||
           starts_with(name, "index");
}

static bool names_time(const char *name)
{
    return starts_with(name, "time") || counts_samples(name) || strcasecmp(name, "x") == 0 ||
           starts_with(name, "x-axis") || (strlen(name) > 2 && afe_heading_scale(name, 's') > 0);
}

static bool is_units(const afe_table *table, const afe_row *row)
{
    const char *unit = afe_row_field(row, table->field_count - 1);
    return unit[0] == '(' || starts_with(unit, "volt") || strcasecmp(unit, "V") == 0 ||
           strcasecmp(unit, "Value") == 0;
}

/* Rigol: "X,CH1,Start,Increment" over "Sequence,Volt,-3e-07,5e-10". */
static void read_increment(afe_table *table, const afe_row *names, const afe_row *units)
{
    for (size_t i = table->field_count; i < names->count; i++) {
        if (starts_with(names->fields[i], "start"))
            (void)afe_field_number(afe_row_field(units, i), &table->start_s);
        if (starts_with(names->fields[i], "increment"))
            (void)afe_field_number(afe_row_field(units, i), &table->period_s);
    }
}

/*
 * The unit of sigrok's time column, which is the SI unit (s, ms, us...) at or below the sample
 * period. Up to libsigrok 0.5, the period is rounded down to a whole number of that unit.
 */
static double sigrok_step_s(const afe_table *table)
{
    const double unit_s = pow(1000, floor(log10(table->period_s) / 3 + 1e-9));
    return find_in_preamble(table, "libsigrok 0.5")
               ? table->period_s / floor(table->period_s / unit_s + 1e-9)
               : unit_s;
}

static void read_time_base(afe_table *table, const afe_row *names, const afe_row *units,
                           bool counts_up)
{
    const char *name = afe_row_field(names, table->first_field);
    const char *unit = afe_row_field(units, table->first_field);
    const double scale = afe_heading_scale(unit, 's') > 0 ? afe_heading_scale(unit, 's')
                                                          : afe_heading_scale(name, 's');

    table->has_time_field = table->field_count > table->first_field + 1 &&
                            (counts_up || names_time(name) || names_time(unit));
    table->period_s = preamble_period_s(table);
    read_increment(table, names, units);
    if (!table->has_time_field)
        table->start_s = preamble_number(table, "t0 =") + preamble_number(table, "XOrg");

    if (!table->has_time_field || counts_samples(name) || counts_samples(unit) ||
        table->start_s != 0)
        table->step_s = table->period_s;
    else if (table->period_s > 0 && find_in_preamble(table, "libsigrok"))
        table->step_s = sigrok_step_s(table);
    else
        table->step_s = scale > 0 ? scale : 1;
}

/* sigrok names the channels in a comment: "; Channels (3/16): CLK, CS#, MOSI". */
static void read_sigrok_names(afe_table *table)
{
    const char *note = find_in_preamble(table, "; Channels (");
    heading h;

    if (!note || !strchr(note, ':'))
        return;
    snprintf(h.text, sizeof h.text, "%s", strchr(note, ':') + 1);
    afe_row_split(&h.row, h.text, ',');
    for (size_t i = 0; h.row.count == table->column_count && i < h.row.count; i++)
        snprintf(table->columns[i].name, sizeof table->columns[i].name, "%s", h.row.fields[i]);
}

/* Whether the last line of the preamble is a damaged first row, and not a heading. */
static bool is_damaged_row(const afe_table *table, const afe_row *last, const afe_row *before)
{
    const char *first = afe_row_field(last, table->first_field);
    double number = 0;
    bool has_number = false;

    for (size_t i = table->first_field; i < table->field_count; i++)
        has_number |= afe_field_number(afe_row_field(last, i), &number);
    return has_number && !names_time(first) && table->field_count > 1 &&
           (names_time(afe_row_field(before, table->first_field)) ||
            (isdigit((unsigned char)first[first[0] == '-']) && strchr(first, '.')));
}

static bool has_units_row(const afe_table *table, const afe_row *last, const afe_row *before)
{
    if (before->count < table->field_count || strchr(before->fields[0], '=') ||
        strchr(afe_row_field(before, 1), ':'))
        return false;
    return is_units(table, last) ||
           (starts_with(before->fields[0], "time") && last->count == table->field_count &&
            strlen(last->fields[0]) < 4 && table->field_count > 1);
}

bool afe_table_read_headings(afe_table *table, bool counts_up, afe_error *error)
{
    heading names;
    heading units;

    split_heading(table, 1, &units);
    split_heading(table, 2, &names);
    if (is_damaged_row(table, &units.row, &names.row))
        return afe_fail(error, "line %" PRIu64 ": a field is not a number",
                        table->last_preamble_line);
    if (!has_units_row(table, &units.row, &names.row))
        split_heading(table, 1, &names);
    read_time_base(table, &names.row, &units.row, counts_up);

    for (size_t field = table->first_field + table->has_time_field; field < table->field_count;
         field++) {
        afe_column *column = &table->columns[table->column_count++];
        const char *unit = afe_row_field(&units.row, field);
        /* In SPICE's "V(mv)", mv is the name of a node and not a unit. */
        const double scale = starts_with(unit, "v(") ? 1 : afe_heading_scale(unit, 'V');

        *column = (afe_column){.field = field,
                               .scale = scale > 0 ? scale : 1,
                               .is_logic = !is_units(table, &units.row)};
        snprintf(column->name, sizeof column->name, "%s", afe_row_field(&names.row, field));
    }
    read_sigrok_names(table);
    for (size_t i = 0; !table->has_time_field && i < table->column_count; i++) {
        if (starts_with(table->columns[i].name, "time") && table->column_count > 1)
            return afe_fail(error, "the time must be the first column");
    }
    return true;
}
