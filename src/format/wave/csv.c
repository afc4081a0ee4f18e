/* A waveform in a table. Each column is a channel, once for each step of a stepped simulation. */
#include "base/quantity.h"
#include "format/table/table.h"
#include "format/wave/wave.h"

typedef struct wave_table {
    afe_wave *wave;
    afe_table *table;
    afe_column *columns[AFE_MAX_COLUMNS];
    size_t column_count;

    size_t step;   /* the last that was seen, and then the one that is wanted */
    size_t column; /* the one that is wanted */
    char step_name[sizeof((afe_table_row *)NULL)->step_name * 2];
} wave_table;

static bool add_channels(wave_table *w, size_t step, afe_error *error)
{
    for (size_t i = 0; i < w->column_count; i++) {
        char name[96];
        const int length = *w->columns[i]->name
                               ? snprintf(name, sizeof name, "%.63s", w->columns[i]->name)
                               : snprintf(name, sizeof name, "%zu", i + 1);

        if (step > 0)
            snprintf(name + length, sizeof name - (size_t)length, " step %zu", step);
        if (!afe_wave_add_channel(w->wave, name, error))
            return false;
    }
    return true;
}

static bool add_step(void *context, const afe_table_row *row, afe_error *error)
{
    wave_table *w = context;

    while (w->step < row->step) {
        if (!add_channels(w, ++w->step, error))
            return false;
    }
    return true;
}

static bool add_point(void *context, const afe_table_row *row, afe_error *error)
{
    wave_table *w = context;
    const afe_column *column = w->columns[w->column];

    (void)error;
    if (row->step != w->step)
        return true;
    if (w->wave->count == 0)
        afe_text_clean(w->step_name, sizeof w->step_name, row->step_name);
    afe_wave_add_point(
        w->wave, (afe_point){row->time_s, row->values[column - w->table->columns] * column->scale});
    return true;
}

/* The first voltage: a column that only rises may be a second time, and logic is none. */
static size_t default_column(const wave_table *w)
{
    for (size_t i = 0; i < w->column_count; i++) {
        if (!w->columns[i]->is_logic && w->columns[i]->role != AFE_ROLE_WAVELENGTH)
            return i;
    }
    return 0;
}

static void describe(const wave_table *w)
{
    afe_error *line = &w->wave->read_as;

    afe_table_tell_wanted(w->table, line);
    afe_error_append(line, ", in units of %s",
                     afe_format_quantity(w->columns[w->column]->scale, "V").text);
    if (w->step > 0)
        afe_error_append(line, ", step %zu of %zu (%s)", w->step,
                         w->wave->channel_count / w->column_count, w->step_name);
    if (w->wave->channel_count > 1)
        afe_error_append(line, " (or '%.40s', with " AFE_ARG("channel") ")",
                                   w->wave->names[(w->wave->channel + 1) % w->wave->channel_count]);
    afe_table_tell_time_base(w->table, line);
    afe_table_tell_left_out(w->table, line);
}

static bool read_table(wave_table *w, const afe_input *input, const afe_wave_setup *setup,
                       afe_error *error)
{
    afe_table *table = w->table;

    if (table->step_s == 0 && setup->sample_rate_hz == 0)
        return afe_fail(error, "it has no time base; give " AFE_ARG("sample_rate"));
    if (table->step_s != 0 && setup->sample_rate_hz != 0)
        return afe_fail(error,
                        "it has a time base of its own; leave " AFE_ARG("sample_rate") " out");
    table->step_s = table->step_s != 0 ? table->step_s : 1 / setup->sample_rate_hz;

    for (size_t i = 0; i < table->column_count; i++) {
        /* A first column that rises is an index, if another one is the time. */
        if (afe_table_is_channel(table, &table->columns[i]) &&
            (i > 0 || table->columns[i].role != AFE_ROLE_AXIS))
            w->columns[w->column_count++] = &table->columns[i];
    }
    if (w->column_count == 0)
        return afe_fail(error, "it has no voltages");
    if (!(table->has_steps ? afe_table_read(table, input, add_step, w, error)
                           : add_channels(w, 0, error)) ||
        !afe_wave_select_channel(w->wave, setup->channel, default_column(w), error))
        return false;

    w->column = w->wave->channel % w->column_count;
    w->step = table->has_steps ? w->wave->channel / w->column_count + 1 : 0;
    w->columns[w->column]->is_wanted = true;
    if (!afe_table_read(table, input, add_point, w, error))
        return false;
    w->wave->is_cut = table->cut_line != 0;
    describe(w);
    return true;
}

bool afe_wave_read_table(afe_wave *wave, const afe_input *input, const afe_wave_setup *setup,
                         afe_error *error)
{
    wave_table w = {.wave = wave, .table = afe_table_open(input, error)};
    const bool done =
        w.table && afe_table_check_width(w.table, error) && read_table(&w, input, setup, error);

    afe_table_close(w.table);
    return done;
}
