/* Finds the column that is a table's time, and its unit. */
#include "format/table/survey.h"

#include <math.h>
#include <string.h>

/*
 * The number after `key` in the preamble, as in "Sample Interval,2e-08", "tInc = 1e-8" and
 * "Samplerate: 32 MHz". 0 if there is none.
 */
static double preamble_number(const afe_survey *s, const char *key)
{
    const char *note = afe_survey_note(s, key);
    char number[40];
    double value = 0;
    if (!note)
        return 0;

    note += strspn(note, " \t\",;:=");
    const size_t length =
        strspn(note, s->table->delimiter == ',' ? "0123456789+-.eE" : "0123456789+-.eE,");
    snprintf(number, sizeof number, "%.*s", (int)length - (length > 0 && note[length - 1] == ','),
             note);
    if (!afe_field_number(number, &value))
        return 0;

    const char *prefixes = "kMG";
    const char *unit = note + length + (note[length] == ' ');
    const char *prefix = *unit ? strchr(prefixes, *unit) : NULL;
    return prefix ? value * pow(1000, (double)(prefix - prefixes + 1)) : value;
}

static double preamble_period_s(const afe_survey *s)
{
    const double period_s =
        fmax(fmax(preamble_number(s, "Sample Interval"), preamble_number(s, "tInc")),
             preamble_number(s, "XInc"));
    const double rate_hz =
        fmax(preamble_number(s, "Samplerate"), preamble_number(s, "Sample Rate"));

    return period_s > 0 || rate_hz <= 0 ? fmax(0, period_s) : 1 / rate_hz;
}

/* Rigol: "X,CH1,Start,Increment" over "Sequence,Volt,-3e-07,5e-10". */
static void read_increment(const afe_survey *s)
{
    for (size_t i = 0; i < s->names.count; i++) {
        const char *cell = afe_row_field(&s->units, i);
        double value = 0;

        if (!afe_field_number(cell, &value))
            continue;
        if (afe_starts_with(s->names.fields[i], "start"))
            s->table->start_s = value;
        if (afe_starts_with(s->names.fields[i], "increment"))
            s->table->period_s = value;
    }
}

/*
 * The unit of sigrok's time column, which is the SI unit (s, ms, us...) at or below the sample
 * period. Up to libsigrok 0.5, the period is rounded down to a whole number of that unit.
 */
static double sigrok_step_s(const afe_survey *s)
{
    const double period_s = s->table->period_s;
    const double unit_s = pow(1000, floor(log10(period_s) / 3 + 1e-9));

    return afe_survey_note(s, "libsigrok 0.5") ? period_s / floor(period_s / unit_s + 1e-9)
                                               : unit_s;
}

static bool counts_by_one(const afe_column *column)
{
    return column->stats.rises > 1 && column->stats.unit_steps == column->stats.rises &&
           !column->stats.has_fraction;
}

/* How good a time the column makes; 0 if it is none. */
static int rank_as_time(const afe_table *table, size_t index)
{
    enum { NONE, STILL, COUNT, AFTER_COUNT, STAMP, NAMED };
    const afe_column *column = &table->columns[index];

    if (column->role == AFE_ROLE_TIME)
        return column->stats.rises > 0 ? NAMED : STILL;
    if (column->role == AFE_ROLE_STAMP)
        return column->stats.has_iso_time ? STAMP : NONE;
    if (column->role == AFE_ROLE_INDEX) /* the ILA's "Sample in Window" restarts */
        return column->stats.restarts == 0 || table->has_steps ? COUNT : NONE;
    if (column->role != AFE_ROLE_AXIS && column->role != AFE_ROLE_WAVELENGTH)
        return NONE;
    if (column->stats.rises == 0 || index + 1 == table->column_count)
        return NONE;
    if (index == 0 || column[-1].role >= AFE_ROLE_STAMP)
        return COUNT;
    return index == 1 && !*column->name && counts_by_one(&column[-1]) ? AFTER_COUNT : NONE;
}

static const afe_column *find_time(const afe_table *table)
{
    const afe_column *time = NULL;
    int best = 0;

    for (size_t i = 0; i < table->column_count; i++) {
        /* A copy of a first column that has no name must not take its place. */
        const bool is_copy =
            i > 0 && !table->columns[i].stats.differs_from_first && !*table->columns[i].name;
        const int rank = is_copy ? 0 : rank_as_time(table, i);

        time = rank > best ? &table->columns[i] : time;
        best = rank > best ? rank : best;
    }
    return time;
}

/* The step of a time column, or 0 if it counts samples. */
static double time_step_s(const afe_survey *s)
{
    const afe_column *time = s->table->time;
    const double unit_scale = afe_heading_scale(time->unit, 's');
    const double scale = unit_scale > 0 ? unit_scale : afe_heading_scale(time->name, 's');

    if (time->role == AFE_ROLE_STAMP)
        return 1;
    if (time->role == AFE_ROLE_INDEX || s->table->start_s != 0)
        return 0;
    /* DSView's libsigrok4DSL writes seconds, and says so. */
    if (s->table->period_s > 0 && afe_survey_note(s, "libsigrok "))
        return sigrok_step_s(s);
    /* SignalTap and Gowin state a unit even when they have not been told the clock. */
    if (counts_by_one(time) && (scale == 0 || afe_starts_with(time->name, "time unit")))
        return 0;
    return scale > 0 ? scale : 1;
}

void afe_survey_find_time_base(afe_survey *survey)
{
    afe_table *table = survey->table;
    const afe_column *time = find_time(table);

    table->time = time;
    table->period_s = preamble_period_s(survey);
    read_increment(survey);
    if (!time)
        table->start_s = preamble_number(survey, "t0 =") + preamble_number(survey, "XOrg");

    const double step_s = time ? time_step_s(survey) : 0;
    table->step_s = step_s > 0 ? step_s : table->period_s;
    if (step_s > 0 && afe_starts_with(time->name, "time unit") && time->stats.rises > 0)
        table->period_s = step_s * (time->stats.last - time->stats.first) / time->stats.rises;
}
