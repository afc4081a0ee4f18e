/* The words in which a command says how it read a table. */
#include "format/table/table.h"

#include "base/quantity.h"

#include <inttypes.h>

enum { MAX_LISTED = 4, MAX_HEADING_LINES = 2 };

afe_column_title afe_table_title(const afe_table *table, const afe_column *column)
{
    afe_column_title title;

    if (*column->name)
        afe_text_clean(title.text, sizeof title.text, column->name);
    else
        snprintf(title.text, sizeof title.text, "column %td", column - table->columns + 1);
    return title;
}

void afe_table_tell_wanted(const afe_table *table, afe_error *line)
{
    size_t count = 0;
    size_t seen = 0;
    bool is_hex = false;

    for (size_t i = 0; i < table->column_count; i++)
        count += table->columns[i].is_wanted;
    for (size_t i = 0; i < table->column_count; i++) {
        const afe_column *column = &table->columns[i];
        const afe_column_title title = afe_table_title(table, column);

        if (!column->is_wanted)
            continue;
        is_hex |= column->is_hex && !column->radix;
        if (++seen == 1)
            afe_error_append(line, "%s", title.text);
        else if (seen == count)
            afe_error_append(line, " %s %s", count > MAX_LISTED ? "to" : "and", title.text);
        else if (count <= MAX_LISTED)
            afe_error_append(line, ", %s", title.text);
    }
    afe_error_append(line, "%s", is_hex ? ", in hex" : "");
}

void afe_table_tell_time_base(const afe_table *table, afe_error *line)
{
    const afe_quantity_text step = afe_format_quantity(table->step_s, "s");

    if (!table->time && table->step_s == 0)
        afe_error_append(line, "; each row is a sample");
    else if (!table->time)
        afe_error_append(line, "; a row every %s", step.text);
    else if (table->step_s == 0)
        afe_error_append(line, "; '%s' counts samples", afe_table_title(table, table->time).text);
    else
        afe_error_append(line, "; time from '%s', in units of %s",
                         afe_table_title(table, table->time).text, step.text);
}

void afe_table_tell_left_out(const afe_table *table, afe_error *line)
{
    static const char *const roles[] = {
        [AFE_ROLE_DATA] = "",           [AFE_ROLE_COMPUTED] = " (computed)",
        [AFE_ROLE_AXIS] = " (an axis)", [AFE_ROLE_WAVELENGTH] = " (wavelength)",
        [AFE_ROLE_INDEX] = " (index)",  [AFE_ROLE_TIME] = " (time)",
        [AFE_ROLE_STAMP] = " (time)",   [AFE_ROLE_TEXT] = " (no signal)",
        [AFE_ROLE_EMPTY] = " (empty)"};
    size_t count = 0;

    for (size_t i = 0; i < table->column_count; i++) {
        const afe_column *column = &table->columns[i];

        if (column->is_wanted || (column == table->time && !table->is_frame) ||
            (column->role == AFE_ROLE_EMPTY && !*column->name))
            continue;
        if (count++ < MAX_LISTED)
            afe_error_append(line, "%s%s%s", count == 1 ? "; left out: " : ", ",
                             afe_table_title(table, column).text, roles[column->role]);
    }
    if (count > MAX_LISTED)
        afe_error_append(line, " and %zu more", count - MAX_LISTED);
    if (table->first_line > MAX_HEADING_LINES + 1)
        afe_error_append(line, "; the rows start at line %" PRIu64, table->first_line);
    if (table->text_lines > 0)
        afe_error_append(line, "; %" PRIu64 " line%s of text passed over", table->text_lines,
                         table->text_lines == 1 ? "" : "s");
    if (table->may_mark_thousands)
        afe_error_append(line, "; a mark before three digits is read as decimal, so take it out "
                               "if it marks thousands");
}
