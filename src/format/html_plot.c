#include "format/html.h"

#include <math.h>

enum {
    LEFT = 100,
    TOP = 10,
    WIDTH = 634,
    TALL = 320,
    LANE = 44,
    RIGHT = 26,
    BOTTOM = 48,
    MOST_TICKS = 10
};

static int height_of(const afe_plot *plot)
{
    return plot->lanes ? LANE * (int)plot->y.to : TALL;
}

static double share_of(afe_axis axis, double value)
{
    return (value - axis.from) / (axis.to - axis.from);
}

/* 1, 2 or 5 times a power of ten. */
static double tick_step(afe_axis axis)
{
    const double least = (axis.to - axis.from) / MOST_TICKS;
    const double power = pow(10, floor(log10(least)));

    if (least <= 2 * power)
        return least <= power ? power : 2 * power;
    return least <= 5 * power ? 5 * power : 10 * power;
}

static void draw_ticks(const afe_plot *plot, bool across)
{
    const afe_axis axis = across ? plot->x : plot->y;
    const double step = tick_step(axis);

    for (long tick = lround(ceil(axis.from / step - 1e-9)); (double)tick <= axis.to / step + 1e-9;
         tick++) {
        const double value = (double)tick * step;
        const double x = across ? LEFT + WIDTH * share_of(axis, value) : LEFT;
        const double y = TOP + height_of(plot) * (across ? 1 : 1 - share_of(axis, value));

        fprintf(plot->page,
                "<path class=\"grid\" d=\"M%.1f %.1f%c%d\"/><text x=\"%.1f\" y=\"%.1f\" "
                "text-anchor=\"%s\">%g</text>\n",
                x, y, across ? 'v' : 'h', across ? -height_of(plot) : WIDTH, across ? x : x - 8,
                y + (across ? 18 : 4), across ? "middle" : "end", value);
    }
}

static void name_lanes(const afe_plot *plot)
{
    for (int lane = 0; lane < (int)plot->y.to; lane++) {
        fprintf(plot->page, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">", LEFT - 6,
                TOP + height_of(plot) - LANE * lane - LANE / 2 + 4);
        afe_html_escape(plot->page, plot->lanes[lane]);
        fputs("</text>\n", plot->page);
    }
}

void afe_plot_begin(const afe_plot *plot, const char *caption)
{
    FILE *page = plot->page;

    fputs("<figure><figcaption>", page);
    afe_html_escape(page, caption);
    fprintf(page, "</figcaption><svg viewBox=\"0 0 %d %d\" role=\"img\">\n", LEFT + WIDTH + RIGHT,
            TOP + height_of(plot) + BOTTOM);
    draw_ticks(plot, true);
    if (plot->lanes)
        name_lanes(plot);
    else
        draw_ticks(plot, false);
    fprintf(page, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">", LEFT + WIDTH / 2,
            TOP + height_of(plot) + 40);
    afe_html_escape(page, plot->x.label);
    fprintf(page, "</text><text transform=\"translate(36 %d) rotate(-90)\" text-anchor=\"middle\">",
            TOP + height_of(plot) / 2);
    afe_html_escape(page, plot->lanes ? "" : plot->y.label);
    /* An inner viewport clips the curves to the axes. */
    fprintf(page,
            "</text><svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" style=\"width:%dpx\">\n",
            LEFT, TOP, WIDTH, height_of(plot), WIDTH);
}

void afe_plot_line(const afe_plot *plot, const char *style, const double *x, const double *y,
                   size_t count)
{
    fprintf(plot->page, "<polyline class=\"%s\" points=\"", style);
    for (size_t i = 0; i < count; i++)
        fprintf(plot->page, "%.1f,%.1f ", WIDTH * share_of(plot->x, x[i]),
                height_of(plot) * (1 - share_of(plot->y, y[i])));
    fputs("\"/>\n", plot->page);
}

void afe_plot_dot(const afe_plot *plot, const char *style, double x, double y)
{
    fprintf(plot->page, "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"4\"/>\n", style,
            WIDTH * share_of(plot->x, x), height_of(plot) * (1 - share_of(plot->y, y)));
}

void afe_plot_cell(const afe_plot *plot, double x, double y, double size, double share)
{
    fprintf(plot->page,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" opacity=\"%.2f\"/>\n",
            WIDTH * share_of(plot->x, x), height_of(plot) * (1 - share_of(plot->y, y + size)),
            WIDTH * size / (plot->x.to - plot->x.from),
            height_of(plot) * size / (plot->y.to - plot->y.from), share);
}

void afe_plot_end(const afe_plot *plot)
{
    fputs("</svg></svg></figure>\n", plot->page);
}
