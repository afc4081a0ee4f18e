#include "tools/check/channel_list.h"

#include "base/quantity.h"
#include "model/part.h"
#include "tools/common/read_as.h"
#include "tools/common/truncated.h"

static void add_heading(afe_item *root, const afe_capture *capture)
{
    const double length_s = (double)(capture->end_ps - capture->start_ps) * 1e-12;
    afe_item *heading =
        afe_report_note(root, "%s, %zu channel%s", capture->format_name, capture->channel_count,
                        capture->channel_count == 1 ? "" : "s");

    if (capture->has_time_base)
        afe_report_extend(heading, ", %s", afe_format_quantity(length_s, "s").text);
    if (capture->period_s > 0)
        afe_report_extend(heading, " at %s", afe_format_quantity(1 / capture->period_s, "Hz").text);
    afe_report_read_as_note(root, capture->read_as.text);
}

/* A simulator's file may have millions of channels, so the report reads them from the capture. */
typedef struct channel_rows {
    afe_capture *capture;
    afe_value_text path;
} channel_rows;

static bool read_row(void *context, uint64_t row, afe_value *cells, afe_error *error)
{
    channel_rows *rows = context;
    const afe_capture_channel *channel = &rows->capture->channels[row];
    char range[48] = "";

    (void)error;
    if (channel->width > 1)
        snprintf(range, sizeof range, "[%ld:%ld]", channel->left, channel->right);
    snprintf(rows->path.text, sizeof rows->path.text, "%s%s%s%s", channel->scope,
             channel->scope[0] ? "." : "", channel->name, range);
    cells[0] = AFE_STRING(channel->name);
    cells[1] = AFE_INTEGER(rows->capture->signals[channel->signal].edges);
    cells[2] = AFE_STRING(channel->scope);
    cells[3] = AFE_INTEGER(channel->width);
    cells[4] = AFE_STRING(rows->path.text);
    return true;
}

static void close_capture(void *context)
{
    const channel_rows *rows = context;

    afe_capture_close(rows->capture);
}

bool afe_report_capture_channels(afe_item *root, afe_capture *capture, afe_error *error)
{
    static const afe_field columns[] = {{.key = "name"},
                                        {.key = "edges", "edges", .width = 8},
                                        {.key = "scope"},
                                        {.key = "width"},
                                        {.label = "channel"}};
    afe_findings findings = {0};
    channel_rows *rows = afe_arena_take(root->arena, sizeof *rows);

    if (!(rows ? afe_capture_play(capture, NULL, NULL, error) : afe_fail_memory(error))) {
        afe_capture_close(capture);
        return false;
    }
    if (capture->is_cut)
        afe_flag_truncated(&findings, capture->end_ps);
    add_heading(root, capture);
    rows->capture = capture;
    afe_report_rows_from(afe_report_table(root, "channels", NULL, columns, AFE_COUNT(columns)),
                         (afe_row_source){capture->channel_count, read_row, close_capture, rows,
                                          .is_indented = true});

    afe_item *list = afe_report_findings(root, findings.items, findings.count);
    if (findings.count == 0)
        afe_report_only(list, AFE_FORM_JSON); /* nothing was checked, so do not say "No findings" */
    return true;
}
