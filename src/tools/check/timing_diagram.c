#include "tools/check/timing_diagram.h"

#include "base/quantity.h"
#include "report/figure.h"

/* A trace's two levels, within its lane of height 1. */
#define LOW_LEVEL 0.2
#define HIGH_LEVEL 0.8

/* How many edges a diagram shows before the violation: a few, or a whole serial frame. */
enum { EDGES_BEFORE = 8, FRAME_EDGES = 40 };

typedef struct diagram {
    afe_item *plot;
    int64_t origin_ps, end_ps; /* the time 0, and the end of what is known */
    afe_plot_axis time;        /* in units of `unit_ps` */
    double unit_ps;
} diagram;

static uint64_t oldest_edge(const afe_edge_history *history)
{
    return history->count > AFE_HISTORY_EDGES ? history->count - AFE_HISTORY_EDGES : 0;
}

static int64_t edge_time_ps(const afe_edge_history *history, uint64_t edge)
{
    return history->edges_ps[edge % AFE_HISTORY_EDGES];
}

/*
 * How long before the violation the diagram starts. For a timing rule that is four times its
 * interval. For any other it is long enough to show the wanted edges of the busiest pin.
 */
static int64_t lead_time_ps(const afe_snapshot *snapshot, const afe_finding *finding,
                            size_t pin_count)
{
    const bool is_timing = finding->unit && strcmp(finding->unit, "ns") == 0;
    const double interval_ns = is_timing ? fmax(fabs(finding->measured), finding->limit) : 0;
    const int64_t intervals_ps = llround(4 * 1000 * interval_ns);
    const bool is_serial = strstr(finding->rule, "frame") || strstr(finding->rule, "spi");
    const unsigned wanted = is_serial ? FRAME_EDGES : EDGES_BEFORE;
    int64_t busiest_ps = INT64_MAX;
    int64_t oldest_ps = AFE_NS(10);

    if (intervals_ps > 0)
        return intervals_ps;
    for (size_t pin = 0; pin < pin_count; pin++) {
        const afe_edge_history *history = &snapshot->histories[pin];
        unsigned passed = 0;

        for (uint64_t edge = history->count; edge-- > oldest_edge(history) && passed < wanted;) {
            const int64_t age_ps = snapshot->time_ps - edge_time_ps(history, edge);
            passed += age_ps > 0;
            oldest_ps = age_ps > oldest_ps ? age_ps : oldest_ps;
            if (passed == wanted && age_ps < busiest_ps)
                busiest_ps = age_ps;
        }
    }
    return afe_earlier(busiest_ps, oldest_ps + oldest_ps / 10);
}

static double x_of(const diagram *d, int64_t time_ps)
{
    return (double)(time_ps - d->origin_ps) / d->unit_ps;
}

static double y_of(size_t lane, bool high)
{
    return (double)lane + (high ? HIGH_LEVEL : LOW_LEVEL);
}

static void draw_pin(const diagram *d, const afe_edge_history *history, size_t lane)
{
    double x[2 * AFE_HISTORY_EDGES + 2] = {0};
    double y[2 * AFE_HISTORY_EDGES + 2];
    size_t count = 0;
    bool high = history->high ^ ((history->count - oldest_edge(history)) % 2);

    /* If older edges have been overwritten, the level before the oldest one is not drawn. */
    if (oldest_edge(history) == 0) {
        x[count] = d->time.from;
        y[count++] = y_of(lane, high);
    }
    /* An edge beyond the axis is moved to just outside it, where it is clipped. */
    for (uint64_t edge = oldest_edge(history); edge < history->count; edge++, high = !high) {
        const double at = x_of(d, edge_time_ps(history, edge));
        x[count] = x[count + 1] = fmax(d->time.from * 1.1, fmin(d->time.to * 1.1, at));
        y[count++] = y_of(lane, high);
        y[count++] = y_of(lane, !high);
    }
    x[count] = fmax(x[count - 1], fmin(d->time.to, x_of(d, d->end_ps)));
    y[count++] = y_of(lane, high);
    afe_report_line(d->plot, AFE_PEN_BLUE, x, y, count);
}

static void draw_snapshot(afe_item *parent, const afe_part *part, const afe_snapshot *snapshot,
                          const afe_finding *finding)
{
    const size_t count =
        (size_t)afe_earlier(AFE_SNAPSHOT_PINS, __builtin_popcountll(snapshot->pins));
    const int64_t lead_ps = lead_time_ps(snapshot, finding, count);
    const bool is_in_us = lead_ps > AFE_NS(5000);
    diagram d = {.origin_ps = snapshot->time_ps,
                 .end_ps = snapshot->end_ps,
                 .unit_ps = is_in_us ? 1e6 : 1e3};
    const char *names[AFE_SNAPSHOT_PINS];
    uint64_t pins = snapshot->pins;

    d.time = (afe_plot_axis){is_in_us ? "time from the first violation, us"
                                      : "time from the first violation, ns",
                             -(double)lead_ps / d.unit_ps, (double)lead_ps / d.unit_ps / 2};
    d.plot = afe_report_plot(parent, d.time, AFE_FITTED_AXIS(NULL), "%s, at %s: %s", finding->rule,
                             afe_format_quantity((double)finding->first_time_ps * 1e-12, "s").text,
                             finding->problem);
    afe_report_line(d.plot, AFE_PEN_LIMIT, (double[]){0, 0}, (double[]){0, (double)count}, 2);
    for (size_t i = 0; i < count; i++, pins &= pins - 1) {
        const size_t lane = count - 1 - i; /* the first pin is at the top */
        names[lane] = part->pins[__builtin_ctzll(pins)];
        draw_pin(&d, &snapshot->histories[i], lane);
    }
    afe_report_lanes(d.plot, names, count);
}

static void draw_snapshots(afe_item *parent, const afe_replay *replay, const afe_monitor *monitor)
{
    for (size_t i = 0; i < monitor->snapshot_count; i++) {
        const afe_snapshot *snapshot = &monitor->snapshots[i];

        for (size_t j = 0; j < replay->findings.count; j++) {
            const afe_finding *finding = &replay->findings.items[j];
            if (finding->problem == snapshot->problem &&
                finding->first_time_ps + replay->model_offset_ps == snapshot->time_ps)
                draw_snapshot(parent, monitor->model->part, snapshot, finding);
        }
    }
}

static void draw_instant(const diagram *d, const afe_sampling_instant *instant, size_t lane_count)
{
    const double x = x_of(d, instant->time_ps);
    const afe_pen pen = instant->is_video ? AFE_PEN_RED : AFE_PEN_GREEN;

    if (x < d->time.from || x > d->time.to)
        return;
    afe_report_line(d->plot, pen, (double[]){x, x}, (double[]){0, (double)lane_count}, 2);
    afe_report_label(d->plot, pen, x, (double)lane_count,
                     instant->is_video ? "video" : "reference");
}

static void draw_pixel(afe_item *parent, const afe_replay *replay)
{
    const afe_pixel_snapshot *pixel = &replay->sampling.pixel;
    const int64_t period_ps = pixel->end_ps - pixel->start_ps;
    const bool is_in_us = period_ps > AFE_NS(5000);
    diagram d = {.origin_ps = pixel->start_ps,
                 .end_ps = pixel->end_ps + period_ps,
                 .unit_ps = is_in_us ? 1e6 : 1e3};
    const double period = (double)period_ps / d.unit_ps;
    const char *names[AFE_PIXEL_LANES + 1];

    d.time = (afe_plot_axis){is_in_us ? "time, us" : "time, ns", -period / 8, period * 9 / 8};
    d.plot = afe_report_plot(
        parent, d.time, AFE_FITTED_AXIS(NULL),
        "The clocks of the pixel at %s, and the instants at which the chip samples.",
        afe_format_quantity((double)(pixel->start_ps - replay->model_offset_ps) * 1e-12, "s").text);
    for (size_t i = 0; i < pixel->lane_count; i++) {
        names[pixel->lane_count - 1 - i] = pixel->names[i];
        draw_pin(&d, &pixel->histories[i], pixel->lane_count - 1 - i);
    }
    for (size_t i = 0; i < AFE_COUNT(pixel->instants); i++)
        draw_instant(&d, &pixel->instants[i], pixel->lane_count);
    names[pixel->lane_count] = "samples";
    afe_report_lanes(d.plot, names, pixel->lane_count + 1);
}

void afe_report_timing_diagrams(afe_item *parent, const afe_replay *replay)
{
    if (replay->sampling.pixel.lane_count > 0)
        draw_pixel(parent, replay);
    draw_snapshots(parent, replay, &replay->chip);
    draw_snapshots(parent, replay, &replay->sensor);
}
