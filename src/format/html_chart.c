/* Plots whose axes follow from their data. */
#include "format/html.h"

#include <math.h>

/* About one for each pixel of a plot's width. */
enum { MOST_BUCKETS = 700 };

void afe_axis_include(afe_axis *axis, double value)
{
    if (!isfinite(value))
        return;
    axis->from = fmin(axis->from, value);
    axis->to = fmax(axis->to, value);
}

afe_axis afe_axis_padded(afe_axis axis)
{
    const double least = fmax(fabs(axis.to) * 1e-4, 1e-9);
    const double margin = axis.to - axis.from > least ? (axis.to - axis.from) / 25 : fmax(least, 1);

    return axis.from <= axis.to ? (afe_axis){axis.label, axis.from - margin, axis.to + margin}
                                : (afe_axis){axis.label, 0, 1};
}

/* A long series keeps the lowest and the highest of each bucket, so that no peak is lost. */
static void draw_series(const afe_plot *plot, const afe_series *series)
{
    const size_t per_bucket = series->count / MOST_BUCKETS + 1;
    double x[2 * MOST_BUCKETS];
    double y[2 * MOST_BUCKETS];
    size_t count = 0;

    for (size_t first = 0; first < series->count; first += per_bucket) {
        size_t lowest = first;
        size_t highest = first;
        for (size_t i = first; i < first + per_bucket && i < series->count; i++) {
            lowest = series->values[i] < series->values[lowest] ? i : lowest;
            highest = series->values[i] > series->values[highest] ? i : highest;
        }
        for (size_t i = first; i < first + per_bucket; i++) {
            if (i != lowest && i != highest)
                continue;
            x[count] = series->first_x + series->step_x * (double)i;
            y[count++] = series->values[i];
        }
    }
    if (count == 1)
        afe_plot_dot(plot, series->style, x[0], y[0]);
    else
        afe_plot_line(plot, series->style, x, y, count);
}

void afe_html_chart(FILE *page, const char *caption, const char *x_label, const char *y_label,
                    const afe_series *series, size_t count)
{
    afe_axis x = AFE_EMPTY_AXIS(x_label);
    afe_axis y = AFE_EMPTY_AXIS(y_label);

    for (const afe_series *s = series; s < series + count; s++) {
        for (size_t i = 0; i < s->count; i++) {
            afe_axis_include(&x, s->first_x + s->step_x * (double)i);
            afe_axis_include(&y, s->values[i]);
        }
    }

    const afe_plot plot = {page, afe_axis_padded(x), afe_axis_padded(y), NULL};
    afe_plot_begin(&plot, caption);
    for (size_t i = 0; i < count; i++)
        draw_series(&plot, &series[i]);
    afe_plot_end(&plot);
}
