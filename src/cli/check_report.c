#include "base/quantity.h"
#include "cli/check.h"
#include "cli/preview.h"
#include "format/html.h"

enum { EDGES_BEFORE = 8, FRAME_EDGES = 40 };

static uint64_t oldest_of(const afe_edge_history *history)
{
    return history->count > AFE_HISTORY_EDGES ? history->count - AFE_HISTORY_EDGES : 0;
}

static int64_t edge_of(const afe_edge_history *history, uint64_t edge)
{
    return history->edges_ps[edge % AFE_HISTORY_EDGES];
}

/* Far enough back for a few edges of the busiest pin, or for a whole serial frame. */
static int64_t reach_of(const afe_snapshot *snapshot, const afe_finding *finding, size_t pin_count)
{
    const bool is_timing = finding->unit && strcmp(finding->unit, "ns") == 0;
    const int64_t reach_ps =
        is_timing ? llround(4000 * fmax(fabs(finding->measured), finding->limit)) : 0;
    int64_t busiest_ps = INT64_MAX;
    int64_t any_ps = AFE_NS(10);

    for (const afe_edge_history *h = snapshot->histories; h < snapshot->histories + pin_count;
         h++) {
        const unsigned wanted = strstr(finding->rule, "frame") || strstr(finding->rule, "spi")
                                    ? FRAME_EDGES
                                    : EDGES_BEFORE;
        unsigned passed = 0;
        for (uint64_t edge = h->count; edge-- > oldest_of(h) && passed < wanted;) {
            const int64_t back_ps = snapshot->time_ps - edge_of(h, edge);
            passed += back_ps > 0;
            any_ps = back_ps > any_ps ? back_ps : any_ps;
            busiest_ps = passed == wanted ? afe_earlier(busiest_ps, back_ps) : busiest_ps;
        }
    }
    return reach_ps > 0 ? reach_ps : afe_earlier(busiest_ps, any_ps + any_ps / 10);
}

static void draw_pin(const afe_plot *plot, const afe_snapshot *snapshot,
                     const afe_edge_history *history, double low, double unit_ps)
{
    double x[2 * AFE_HISTORY_EDGES + 2] = {0};
    double y[2 * AFE_HISTORY_EDGES + 2];
    size_t count = 0;
    bool high = history->high ^ ((history->count - oldest_of(history)) % 2);

    /* Where older edges have been forgotten, the trace starts late. */
    if (oldest_of(history) == 0) {
        x[count] = plot->x.from;
        y[count++] = low + 0.6 * high;
    }
    for (uint64_t edge = oldest_of(history); edge < history->count; edge++) {
        const double at = (double)(edge_of(history, edge) - snapshot->time_ps) / unit_ps;
        x[count] = x[count + 1] = fmax(plot->x.from * 1.1, fmin(plot->x.to * 1.1, at));
        y[count++] = low + 0.6 * high;
        high = !high;
        y[count++] = low + 0.6 * high;
    }
    x[count] = fmax(x[count - 1],
                    fmin(plot->x.to, (double)(snapshot->end_ps - snapshot->time_ps) / unit_ps));
    y[count++] = low + 0.6 * high;
    afe_plot_line(plot, "curve", x, y, count);
}

static void draw_scene(FILE *page, const afe_part *part, const afe_snapshot *snapshot,
                       const afe_finding *finding)
{
    const size_t count =
        (size_t)afe_earlier(AFE_SNAPSHOT_PINS, __builtin_popcountll(snapshot->pins));
    const int64_t reach_ps = reach_of(snapshot, finding, count);
    const double unit_ps = reach_ps > AFE_NS(5000) ? 1e6 : 1e3;
    const char *names[AFE_SNAPSHOT_PINS];
    char caption[200];
    uint64_t pins = snapshot->pins;

    for (size_t i = 0; i < count; i++, pins &= pins - 1)
        names[count - 1 - i] = part->pins[__builtin_ctzll(pins)];
    const afe_plot plot = {
        page,
        {unit_ps > 1e3 ? "time from the first breach, us" : "time from the first breach, ns",
         -(double)reach_ps / unit_ps, (double)reach_ps / unit_ps / 2},
        {.to = (double)count},
        .lanes = names};

    snprintf(caption, sizeof caption, "%s, at %s: %s", finding->rule,
             afe_format_quantity((double)finding->first_time_ps * 1e-12, "s").text,
             finding->problem);
    afe_plot_begin(&plot, caption);
    afe_plot_line(&plot, "limit", (double[]){0, 0}, (double[]){0, (double)count}, 2);
    for (size_t i = 0; i < count; i++)
        draw_pin(&plot, snapshot, &snapshot->histories[i], (double)(count - 1 - i) + 0.2, unit_ps);
    afe_plot_end(&plot);
}

static void draw_scenes(FILE *page, const afe_replay *check, const afe_monitor *monitor)
{
    for (const afe_snapshot *snapshot = monitor->snapshots;
         snapshot < monitor->snapshots + monitor->snapshot_count; snapshot++) {
        for (const afe_finding *f = check->findings.items;
             f < check->findings.items + check->findings.count; f++) {
            if (f->problem == snapshot->problem &&
                f->first_time_ps + check->model_offset_ps == snapshot->time_ps)
                draw_scene(page, monitor->model->part, snapshot, f);
        }
    }
}

static void list_coverage(FILE *page, const afe_coverage *coverage)
{
    char text[80];

    afe_html_heading(page, "Passed");
    if (coverage->margin_count == 0)
        afe_html_paragraph(page, "note", "No timing rule.");
    for (const afe_margin *m = coverage->margins; m < coverage->margins + coverage->margin_count;
         m++) {
        snprintf(text, sizeof text, "by %.6g ns at least; the limit is %.6g", m->margin_ns,
                 m->limit_ns);
        afe_html_fact(page, m->rule, text);
    }
    afe_html_heading(page, "Not checked");
    for (size_t i = 0; i < coverage->unchecked_count; i++)
        afe_html_fact(page, coverage->unchecked[i].reason.text, coverage->unchecked[i].rules.text);
}

static bool draw_picture(FILE *page, afe_picture_builder *picture, afe_error *error)
{
    cli_preview preview;

    afe_html_heading(page, "Picture");
    const bool done =
        cli_preview_mosaic(&preview, picture, error) &&
        cli_preview_draw(page, &preview, "The codes, from the lowest to the highest.", error);
    if (done)
        cli_preview_plot_middle(page, &preview);
    cli_preview_free(&preview);
    return done;
}

bool cli_write_check_report(const char *path, const check_result *result, afe_error *error)
{
    const afe_replay *check = result->check;
    cli_fact facts[CHECK_FACTS];

    char title[80];

    snprintf(title, sizeof title, "Capture of the %s",
             (check->setup.chip ? check->setup.chip : check->setup.sensor)->name);
    FILE *page = afe_html_begin(path, title, error);
    if (!page)
        return false;
    cli_html_facts(page, facts, cli_check_facts(result, facts));
    for (size_t i = 0; i < result->coverage.note_count; i++)
        afe_html_paragraph(page, "note", "%s", result->coverage.notes[i].text);
    afe_html_heading(page, "Findings");
    cli_html_findings(page, &check->findings);
    draw_scenes(page, check, &check->chip);
    draw_scenes(page, check, &check->sensor);
    const bool drawn = !result->picture || draw_picture(page, result->picture, error);
    if (check->setup.wiring)
        cli_html_registers(page, check->chip.model);
    list_coverage(page, &result->coverage);
    return afe_html_end(page, error) && drawn;
}
