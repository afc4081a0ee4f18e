/*
 * A plot is as wide as the page, and its text keeps its size. Text and dots are therefore placed in
 * percent of the width, and only lines and cells are drawn in a viewport that stretches.
 */
#include "report/html_figure.h"

#include <math.h>

/* Heights are in pixels. The width is that of the stretched viewport, in its own units. */
enum { WIDTH = 1000, HEIGHT = 320, LANE_HEIGHT = 44 };
enum { MOST_TICKS = 10 };

static const char *const pen_classes[] = {[AFE_PEN_BLUE] = "curve",
                                          [AFE_PEN_RED] = "red",
                                          [AFE_PEN_GREEN] = "green",
                                          [AFE_PEN_FAINT] = "faint",
                                          [AFE_PEN_LIMIT] = "limit"};

/* Spans the plot's points, with a margin. */
static afe_plot_axis fitted(const afe_item *plot, bool is_x)
{
    const afe_plot_axis given = is_x ? plot->axes->x : plot->axes->y;
    double from = HUGE_VAL;
    double to = -HUGE_VAL;

    if (given.from != given.to)
        return given;
    for (const afe_item *item = plot->first_child; item; item = item->next) {
        for (size_t i = 0; i < item->shape->count; i++) {
            const double value = is_x ? item->shape->points[i].x : item->shape->points[i].y;
            from = value < from ? value : from;
            to = value > to ? value : to;
        }
    }
    if (from > to)
        return (afe_plot_axis){given.label, 0, 1};

    const double least_span = fmax(fabs(to) * 1e-4, 1e-9);
    const double margin = to - from > least_span ? (to - from) / 25 : fmax(least_span, 1);
    return (afe_plot_axis){given.label, from - margin, to + margin};
}

static int height_of(const afe_plot_axes *axes)
{
    return axes->lanes ? LANE_HEIGHT * (int)axes->y.to : HEIGHT;
}

static double share_of(afe_plot_axis axis, double value)
{
    return (value - axis.from) / (axis.to - axis.from);
}

/* From the top left corner of the axes. */
static afe_plot_point place(const afe_plot_axes *axes, afe_plot_point point)
{
    return (afe_plot_point){WIDTH * share_of(axes->x, point.x),
                            height_of(axes) * (1 - share_of(axes->y, point.y))};
}

static double percent_of_width(afe_plot_point placed)
{
    return 100 * placed.x / WIDTH;
}

/* 1, 2 or 5 times a power of ten. */
static double tick_step(afe_plot_axis axis)
{
    const double least = (axis.to - axis.from) / MOST_TICKS;
    const double power = pow(10, floor(log10(least)));

    if (least <= 2 * power)
        return least <= power ? power : 2 * power;
    return least <= 5 * power ? 5 * power : 10 * power;
}

/* A narrow screen leaves out every other number of a crowded x axis, by the class "minor". */
static void put_ticks(afe_writer *writer, const afe_plot_axes *axes, bool is_x)
{
    const afe_plot_axis axis = is_x ? axes->x : axes->y;
    const double step = tick_step(axis);
    const bool is_crowded = (axis.to - axis.from) / step > MOST_TICKS / 2.0;

    for (long tick = lround(ceil(axis.from / step - 1e-9)); (double)tick <= axis.to / step + 1e-9;
         tick++) {
        const double value = (double)tick * step;
        const afe_plot_point at = place(axes, (afe_plot_point){value, value});
        const double x = percent_of_width(at);

        if (is_x)
            afe_put_format(writer,
                           "<line class=\"grid\" x1=\"%.2f%%\" x2=\"%.2f%%\" y2=\"100%%\"/>"
                           "<text%s x=\"%.2f%%\" y=\"100%%\" dy=\"18\" text-anchor=\"middle\">",
                           x, x, is_crowded && tick % 2 ? " class=\"minor\"" : "", x);
        else
            afe_put_format(writer,
                           "<line class=\"grid\" x2=\"100%%\" y1=\"%.1f\" y2=\"%.1f\"/>"
                           "<text x=\"-6\" y=\"%.1f\" text-anchor=\"end\">",
                           at.y, at.y, at.y + 4);
        afe_put_format(writer, "%g</text>\n", value);
    }
}

static void put_lane_names(afe_writer *writer, const afe_plot_axes *axes)
{
    for (int lane = 0; lane < (int)axes->y.to; lane++) {
        afe_put_format(writer, "<text x=\"-6\" y=\"%d\" text-anchor=\"end\">",
                       height_of(axes) - LANE_HEIGHT * lane - LANE_HEIGHT / 2 + 4);
        afe_put_html(writer, axes->lanes[lane]);
        afe_put_string(writer, "</text>\n");
    }
}

static void put_axes(afe_writer *writer, const afe_plot_axes *axes)
{
    put_ticks(writer, axes, true);
    if (axes->lanes)
        put_lane_names(writer, axes);
    else
        put_ticks(writer, axes, false);
    afe_put_string(writer, "<text x=\"50%\" y=\"100%\" dy=\"38\" text-anchor=\"middle\">");
    afe_put_html(writer, axes->x.label);
    afe_put_format(
        writer, "</text><text transform=\"translate(-62 %d) rotate(-90)\" text-anchor=\"middle\">",
        height_of(axes) / 2);
    afe_put_html(writer, axes->y.label);
    afe_put_string(writer, "</text>");
}

static void put_line_or_cell(afe_writer *writer, const afe_plot_axes *axes, const afe_shape *shape)
{
    if (shape->kind == AFE_SHAPE_CELL) {
        const afe_plot_point first = place(axes, shape->points[0]);
        const afe_plot_point last = place(axes, shape->points[shape->count - 1]);

        afe_put_format(
            writer,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.2f\" height=\"%.2f\" opacity=\"%.2f\"/>\n",
            first.x, last.y, last.x - first.x, first.y - last.y, shape->opacity);
    } else if (shape->kind == AFE_SHAPE_LINE) {
        afe_put_format(writer, "<polyline class=\"%s\" points=\"", pen_classes[shape->pen]);
        for (size_t i = 0; i < shape->count; i++) {
            const afe_plot_point point = place(axes, shape->points[i]);
            afe_put_format(writer, "%.1f,%.1f ", point.x, point.y);
        }
        afe_put_string(writer, "\"/>\n");
    }
}

static const char *anchor_at(double x_percent)
{
    enum { EDGE_PERCENT = 10 };

    if (x_percent < EDGE_PERCENT)
        return "start";
    return x_percent > 100 - EDGE_PERCENT ? "end" : "middle";
}

/* One that lies outside the axes is left out. */
static void put_dot_or_label(afe_writer *writer, const afe_plot_axes *axes, const afe_shape *shape)
{
    const afe_plot_point at = place(axes, shape->points[0]);
    const double x = percent_of_width(at);

    if (at.x < -1 || at.x > WIDTH + 1 || at.y < -1 || at.y > height_of(axes) + 1)
        return;
    if (shape->kind == AFE_SHAPE_DOT) {
        afe_put_format(writer, "<circle class=\"%s\" cx=\"%.2f%%\" cy=\"%.1f\" r=\"4\"/>\n",
                       pen_classes[shape->pen], x, at.y);
    } else if (shape->kind == AFE_SHAPE_LABEL) {
        afe_put_format(writer,
                       "<text class=\"label %s\" x=\"%.2f%%\" y=\"%.1f\" text-anchor=\"%s\">",
                       pen_classes[shape->pen], x, fmax(at.y - 6, 0), anchor_at(x));
        afe_put_html(writer, shape->text);
        afe_put_string(writer, "</text>\n");
    }
}

typedef void shape_fn(afe_writer *writer, const afe_plot_axes *axes, const afe_shape *shape);

static void put_shapes(afe_writer *writer, const afe_item *plot, const afe_plot_axes *axes,
                       shape_fn *put)
{
    for (const afe_item *item = plot->first_child; item; item = item->next) {
        if (item->shape->count > 0)
            put(writer, axes, item->shape);
    }
}

void afe_put_svg(afe_writer *writer, const afe_item *plot)
{
    const afe_plot_axes axes = {fitted(plot, true), fitted(plot, false), plot->axes->lanes};

    afe_put_format(writer, "<div class=\"plot\"><svg height=\"%d\" role=\"img\">\n",
                   height_of(&axes));
    put_axes(writer, &axes);
    /* The inner viewport also clips the shapes to the axes. */
    afe_put_format(writer, "<svg viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\">\n", WIDTH,
                   height_of(&axes));
    put_shapes(writer, plot, &axes, put_line_or_cell);
    afe_put_string(writer, "</svg>");
    put_shapes(writer, plot, &axes, put_dot_or_label);
    afe_put_string(writer, "</svg></div>");
}
