#include "format/html.h"

#include <math.h>

enum { LEFT = 64, TOP = 10, WIDTH = 670, HEIGHT = 320, RIGHT = 26, BOTTOM = 48, MOST_TICKS = 10 };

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
        const double y = TOP + HEIGHT * (across ? 1 : 1 - share_of(axis, value));

        fprintf(plot->page,
                "<path class=\"grid\" d=\"M%.1f %.1f%c%d\"/><text x=\"%.1f\" y=\"%.1f\" "
                "text-anchor=\"%s\">%g</text>\n",
                x, y, across ? 'v' : 'h', across ? -HEIGHT : WIDTH, across ? x : x - 8,
                y + (across ? 18 : 4), across ? "middle" : "end", value);
    }
}

void afe_plot_begin(const afe_plot *plot, const char *caption)
{
    FILE *page = plot->page;

    fputs("<figure><figcaption>", page);
    afe_html_escape(page, caption);
    fprintf(page, "</figcaption><svg viewBox=\"0 0 %d %d\" role=\"img\">\n", LEFT + WIDTH + RIGHT,
            TOP + HEIGHT + BOTTOM);
    draw_ticks(plot, true);
    draw_ticks(plot, false);
    fprintf(page, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">", LEFT + WIDTH / 2,
            TOP + HEIGHT + 40);
    afe_html_escape(page, plot->x.label);
    fprintf(page, "</text><text transform=\"translate(14 %d) rotate(-90)\" text-anchor=\"middle\">",
            TOP + HEIGHT / 2);
    afe_html_escape(page, plot->y.label);
    /* An inner viewport clips the curves to the axes. */
    fprintf(page,
            "</text><svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" style=\"width:%dpx\">\n",
            LEFT, TOP, WIDTH, HEIGHT, WIDTH);
}

void afe_plot_line(const afe_plot *plot, const char *style, const double *x, const double *y,
                   size_t count)
{
    fprintf(plot->page, "<polyline class=\"%s\" points=\"", style);
    for (size_t i = 0; i < count; i++)
        fprintf(plot->page, "%.1f,%.1f ", WIDTH * share_of(plot->x, x[i]),
                HEIGHT * (1 - share_of(plot->y, y[i])));
    fputs("\"/>\n", plot->page);
}

void afe_plot_end(const afe_plot *plot)
{
    fputs("</svg></svg></figure>\n", plot->page);
}
