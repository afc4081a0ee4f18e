/* Tells data from indices, times, wavelengths and computed columns, by names and by values. */
#include "format/table/survey.h"

#include <ctype.h>
#include <string.h>

afe_role afe_role_of_name(const char *name)
{
    const size_t length = strlen(name);

    if (afe_is_one_of(name,
                      "time*|t|x|x-axis*|date*|millis*|micros*|elapsed*|zeit*|temps|tiempo*") ||
        (length > 2 && afe_heading_scale(name, 's') > 0))
        return AFE_ROLE_TIME;
    if (afe_is_one_of(name, "#|n|i|no|no.|nr|nr.|id|idx|index*|sample*|seq|sequence*|unnamed*") ||
        (afe_is_one_of(name, "pix*|px*|point*|frame*|line*|row*|scan*") &&
         !isdigit((unsigned char)name[length - 1])))
        return AFE_ROLE_INDEX;
    if (afe_is_one_of(name, "w|wl|wave*|wellenl*|lambda*|nm|[nm]|(nm)|raman*|cm-1|\xCE\xBB*"))
        return AFE_ROLE_WAVELENGTH;
    if (afe_is_one_of(name, "p|processed*|absorb*|transmi*|reflect*|irrad*|ratio*|norm*|correct*|"
                            "smooth*|mean*|av|avg*|average*|sum|total|std*|min|max|%|[%]|(%)"))
        return AFE_ROLE_COMPUTED;
    return AFE_ROLE_DATA;
}

static bool names_signal(const afe_column *column)
{
    return afe_is_one_of(column->name, "ch*|v(*|i(*|code*|adc*|value*|counts*|intensit*") ||
           afe_heading_scale(column->name, 'V') > 0 || afe_heading_scale(column->unit, 'V') > 0;
}

static bool names_bus(const afe_column *column)
{
    const char *bracket = strrchr(column->name, '[');
    return bracket && isdigit((unsigned char)bracket[1]) && strpbrk(bracket, ":.");
}

/* A name counts only if the values bear it out: Avantes calls its counts "Sample". */
static bool values_suit(const afe_table *table, const afe_column *column, afe_role role)
{
    const afe_column_stats *c = &column->stats;
    const bool is_first = column == table->columns;
    const bool is_steady = afe_column_is_steady(table, column);

    if (role == AFE_ROLE_COMPUTED)
        return true;
    if (role == AFE_ROLE_TIME && afe_starts_with(column->name, "time"))
        return is_first || c->non_bits + c->kinds[AFE_CELL_BROKEN] > 0;
    if (role == AFE_ROLE_TIME)
        return is_steady || (is_first && c->falls == 0 && (c->rises > 0 || !column->is_logic));
    if (role == AFE_ROLE_INDEX && c->has_fraction)
        return false;
    return is_steady || (c->falls == 0 && c->rises > 0 && (is_first || !column->is_logic)) ||
           (c->unit_steps > table->surveyed_rows / 2 && !column->is_logic);
}

static afe_role role_of(const afe_table *table, const afe_column *column)
{
    const afe_role by_name = afe_role_of_name(column->name);
    const afe_role by_unit = afe_role_of_name(column->unit);
    /* Rigol's "X" has the unit "Sequence" when it counts samples. */
    const afe_role named =
        by_name == AFE_ROLE_DATA || by_unit == AFE_ROLE_INDEX ? by_unit : by_name;

    if (named != AFE_ROLE_DATA && values_suit(table, column, named))
        return named;
    if (!afe_column_is_steady(table, column) || names_signal(column))
        return AFE_ROLE_DATA;
    /* pandas leaves its index without a name. */
    return table->has_names && !*column->name && column->stats.unit_steps == column->stats.rises
               ? AFE_ROLE_INDEX
               : AFE_ROLE_AXIS;
}

void afe_survey_assign_roles(afe_survey *survey)
{
    afe_table *table = survey->table;
    const bool is_digilent = afe_survey_note(survey, "Digilent") != NULL;
    const bool is_ila = afe_starts_with(table->columns[0].name, "Sample in Buffer");

    for (size_t i = 0; table->column_count > 1 && i < table->column_count; i++) {
        afe_column *column = &table->columns[i];

        if (column->role != AFE_ROLE_DATA || column->is_list || names_bus(column))
            continue;
        column->role = role_of(table, column);
        /* ngspice's wrdata repeats the time before each value. */
        if (i > 0 && i % 2 == 0 && column->role == AFE_ROLE_AXIS &&
            !column->stats.differs_from_first)
            column->role = AFE_ROLE_TIME;
        /* WaveForms puts a decoded bus beside its wires, and the ILA marks its trigger. */
        if ((is_digilent && column->stats.kinds[AFE_CELL_NUMBER] == 0) ||
            (is_ila && afe_is_one_of(column->name, "TRIGGER")))
            column->role = AFE_ROLE_TEXT;
    }
}

bool afe_table_is_channel(const afe_table *table, const afe_column *column)
{
    return column != table->time && column->role <= AFE_ROLE_WAVELENGTH && !column->is_list;
}

bool afe_table_check_width(const afe_table *table, afe_error *error)
{
    size_t count = 0;

    for (size_t i = 0; i < table->column_count; i++)
        count += afe_table_is_channel(table, &table->columns[i]);
    return count <= AFE_MAX_COLUMNS || afe_fail(error, "it has over %d columns", AFE_MAX_COLUMNS);
}
