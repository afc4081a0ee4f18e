#include "report/html_figure.h"

#include <math.h>

/* In the SVG's pixels. */
enum { LEFT = 100, TOP = 10, RIGHT = 26, BOTTOM = 48, WIDTH = 634, HEIGHT = 320, LANE_HEIGHT = 44 };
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

/* In pixels from the top left corner of the axes. */
static afe_plot_point place(const afe_plot_axes *axes, afe_plot_point point)
{
    return (afe_plot_point){WIDTH * share_of(axes->x, point.x),
                            height_of(axes) * (1 - share_of(axes->y, point.y))};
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

static void put_ticks(afe_writer *writer, const afe_plot_axes *axes, bool is_x)
{
    const afe_plot_axis axis = is_x ? axes->x : axes->y;
    const double step = tick_step(axis);

    for (long tick = lround(ceil(axis.from / step - 1e-9)); (double)tick <= axis.to / step + 1e-9;
         tick++) {
        const double value = (double)tick * step;
        const double x = is_x ? LEFT + WIDTH * share_of(axis, value) : LEFT;
        const double y = TOP + height_of(axes) * (is_x ? 1 : 1 - share_of(axis, value));

        afe_put_format(writer,
                       "<path class=\"grid\" d=\"M%.1f %.1f%c%d\"/><text x=\"%.1f\" y=\"%.1f\" "
                       "text-anchor=\"%s\">%g</text>\n",
                       x, y, is_x ? 'v' : 'h', is_x ? -height_of(axes) : WIDTH, is_x ? x : x - 8,
                       y + (is_x ? 18 : 4), is_x ? "middle" : "end", value);
    }
}

static void put_lane_names(afe_writer *writer, const afe_plot_axes *axes)
{
    for (int lane = 0; lane < (int)axes->y.to; lane++) {
        afe_put_format(writer, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">", LEFT - 6,
                       TOP + height_of(axes) - LANE_HEIGHT * lane - LANE_HEIGHT / 2 + 4);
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
    afe_put_format(writer, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">", LEFT + WIDTH / 2,
                   TOP + height_of(axes) + 40);
    afe_put_html(writer, axes->x.label);
    afe_put_format(
        writer, "</text><text transform=\"translate(36 %d) rotate(-90)\" text-anchor=\"middle\">",
        TOP + height_of(axes) / 2);
    afe_put_html(writer, axes->y.label);
    afe_put_string(writer, "</text>");
}

static void put_shape(afe_writer *writer, const afe_plot_axes *axes, const afe_shape *shape)
{
    if (shape->count == 0)
        return;

    const afe_plot_point first = place(axes, shape->points[0]);
    const afe_plot_point last = place(axes, shape->points[shape->count - 1]);
    if (shape->kind == AFE_SHAPE_DOT) {
        afe_put_format(writer, "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"4\"/>\n",
                       pen_classes[shape->pen], first.x, first.y);
    } else if (shape->kind == AFE_SHAPE_LABEL) {
        afe_put_format(writer, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"middle\">", first.x,
                       first.y - 6);
        afe_put_html(writer, shape->text);
        afe_put_string(writer, "</text>\n");
    } else if (shape->kind == AFE_SHAPE_CELL) {
        afe_put_format(
            writer,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" opacity=\"%.2f\"/>\n",
            first.x, last.y, last.x - first.x, first.y - last.y, shape->opacity);
    } else {
        afe_put_format(writer, "<polyline class=\"%s\" points=\"", pen_classes[shape->pen]);
        for (size_t i = 0; i < shape->count; i++) {
            const afe_plot_point point = place(axes, shape->points[i]);
            afe_put_format(writer, "%.1f,%.1f ", point.x, point.y);
        }
        afe_put_string(writer, "\"/>\n");
    }
}

void afe_put_svg(afe_writer *writer, const afe_item *plot)
{
    const afe_plot_axes axes = {fitted(plot, true), fitted(plot, false), plot->axes->lanes};

    afe_put_format(writer, "<svg viewBox=\"0 0 %d %d\" role=\"img\">\n", LEFT + WIDTH + RIGHT,
                   TOP + height_of(&axes) + BOTTOM);
    put_axes(writer, &axes);
    /* An inner viewport clips the shapes to the axes. */
    afe_put_format(writer,
                   "<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" style=\"width:%dpx\">\n",
                   LEFT, TOP, WIDTH, height_of(&axes), WIDTH);
    for (const afe_item *item = plot->first_child; item; item = item->next)
        put_shape(writer, &axes, item->shape);
    afe_put_string(writer, "</svg></svg>");
}
