/* Saleae's and sigrok's CSV: a row for each sample or change, and a column for each channel. */
#include "format/capture/format.h"
#include "format/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct csv_state {
    afe_table *table;
    bool counts_samples;
} csv_state;

static bool is_decoded_table(const afe_input *input)
{
    static const char *const headings[] = {"start_time", "Packet ID", "Analyzer Name",
                                           "Decoded Protocol", "Parity Error"};
    afe_error ignored;
    afe_text *text = afe_text_open(input, &ignored);
    const char *line = text ? afe_text_line(text) : NULL;
    bool found = false;

    for (size_t i = 0; line && i < sizeof headings / sizeof headings[0]; i++)
        found |= strstr(line, headings[i]) != NULL;
    afe_text_close(text);
    return found;
}

static bool open_csv(afe_capture *capture, afe_error *error)
{
    csv_state *csv = capture->state;

    if (is_decoded_table(&capture->input))
        return afe_fail(error, "it is a table of decoded bytes, which has no edges; in Logic, "
                               "choose File > Export Raw Data");
    csv->table = afe_table_detect(&capture->input, error);
    if (!csv->table) {
        afe_error_append(error, "; a capture is VCD, a sigrok session, CSV with a column for each "
                                "channel, or a Saleae binary export");
        return false;
    }

    for (size_t i = 0; i < csv->table->column_count; i++) {
        const afe_column *column = &csv->table->columns[i];
        if (column->is_logic && !afe_capture_add_channel(capture, "", column->name, error))
            return false;
    }
    csv->counts_samples = csv->table->step_s == 0;
    capture->format_name = "CSV";
    capture->is_sampled = true;
    capture->has_time_base = !csv->counts_samples;
    capture->period_s = csv->table->period_s;
    return capture->channel_count > 0 ||
           afe_fail(error, "no column is ones and zeros; for a waveform, see 'afekit digitize'");
}

static bool on_row(void *context, double time_s, const double *values, afe_error *error)
{
    afe_capture *capture = context;
    const afe_table *table = ((const csv_state *)capture->state)->table;
    size_t signal = 0;

    if (!afe_capture_advance(capture, (long double)time_s, error))
        return false;
    for (size_t i = 0; i < table->column_count; i++) {
        if (!table->columns[i].is_logic)
            continue;
        if (isnan(values[i]))
            return afe_fail(error, "%s has no value", capture->channels[signal].name);
        if (values[i] != 0 && values[i] != 1)
            return afe_fail(error, "%s is %g, and not 0 or 1", capture->channels[signal].name,
                            values[i]);
        afe_capture_set_level(capture, signal++, values[i] != 0);
    }
    return !capture->is_stopped;
}

static bool play(afe_capture *capture, afe_error *error)
{
    const csv_state *csv = capture->state;
    uint64_t cut_line = 0;

    if (csv->counts_samples)
        csv->table->step_s = afe_capture_tick_s(capture);
    const bool done =
        afe_table_read(csv->table, &capture->input, on_row, capture, &cut_line, error);
    capture->is_cut = cut_line != 0;
    return done;
}

static void close_csv(afe_capture *capture)
{
    free(((csv_state *)capture->state)->table);
}

const afe_capture_format afe_csv_format = {sizeof(csv_state), open_csv, play, close_csv};
