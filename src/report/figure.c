#include "report/figure.h"

#include <math.h>

/* About one for each pixel of a plot's width. */
enum { MOST_BUCKETS = 700 };

afe_item *afe_report_plot(afe_item *parent, afe_plot_axis x, afe_plot_axis y, const char *caption,
                          ...)
{
    afe_item *plot = afe_report_append(parent, AFE_ITEM_PLOT, AFE_FIELD(NULL));
    va_list arguments;

    if (!plot)
        return NULL;
    va_start(arguments, caption);
    plot->field.label = afe_arena_format(plot->arena, "", caption, arguments);
    va_end(arguments);
    x.label = afe_arena_string(plot->arena, x.label ? x.label : "");
    y.label = afe_arena_string(plot->arena, y.label ? y.label : "");
    plot->axes = afe_arena_copy(plot->arena, &(afe_plot_axes){x, y, NULL}, sizeof *plot->axes);
    return plot->axes ? afe_report_only(plot, AFE_FORM_HTML) : NULL;
}

void afe_report_lanes(afe_item *plot, const char *const *names, size_t count)
{
    const char **copies =
        plot ? (const char **)afe_arena_take(plot->arena, count * sizeof *copies) : NULL;

    if (!copies)
        return;
    for (size_t i = 0; i < count; i++)
        copies[i] = afe_arena_string(plot->arena, names[i]);
    plot->axes->y = (afe_plot_axis){"", 0, (double)count};
    plot->axes->lanes = copies;
}

static afe_shape *add_shape(afe_item *plot, afe_shape_kind kind, afe_pen pen, size_t most_points)
{
    afe_item *item = afe_report_append(plot, AFE_ITEM_SHAPE, AFE_FIELD(NULL));
    afe_shape *shape =
        item ? afe_arena_take(item->arena, sizeof *shape + most_points * sizeof(afe_plot_point))
             : NULL;

    if (!shape)
        return NULL;
    shape->kind = kind;
    shape->pen = pen;
    item->shape = shape;
    return shape;
}

static void add_point(afe_shape *shape, double x, double y)
{
    if (shape && isfinite(x) && isfinite(y))
        shape->points[shape->count++] = (afe_plot_point){x, y};
}

void afe_report_line(afe_item *plot, afe_pen pen, const double *x, const double *y, size_t count)
{
    afe_shape *line = add_shape(plot, AFE_SHAPE_LINE, pen, count);

    for (size_t i = 0; i < count; i++)
        add_point(line, x[i], y[i]);
}

void afe_report_dot(afe_item *plot, afe_pen pen, double x, double y)
{
    add_point(add_shape(plot, AFE_SHAPE_DOT, pen, 1), x, y);
}

void afe_report_label(afe_item *plot, afe_pen pen, double x, double y, const char *text)
{
    afe_shape *label = add_shape(plot, AFE_SHAPE_LABEL, pen, 1);

    add_point(label, x, y);
    if (label)
        label->text = afe_arena_string(plot->arena, text);
}

/* Keeps the lowest and the highest value of each bucket, in their order. */
void afe_report_series(afe_item *plot, afe_pen pen, const double *values, size_t count,
                       double first_x, double step_x)
{
    const size_t per_bucket = count / MOST_BUCKETS + 1;
    afe_shape *line = add_shape(plot, count == 1 ? AFE_SHAPE_DOT : AFE_SHAPE_LINE, pen,
                                2 * (count / per_bucket + 1));

    for (size_t first = 0; first < count; first += per_bucket) {
        const size_t end = count - first > per_bucket ? first + per_bucket : count;
        size_t lowest = first;
        size_t highest = first;

        for (size_t i = first; i < end; i++) {
            lowest = values[i] < values[lowest] ? i : lowest;
            highest = values[i] > values[highest] ? i : highest;
        }
        for (size_t i = first; i < end; i++) {
            if (i == lowest || i == highest)
                add_point(line, first_x + step_x * (double)i, values[i]);
        }
    }
}

void afe_report_cell(afe_item *plot, double x, double y, double size, double opacity)
{
    afe_shape *cell = add_shape(plot, AFE_SHAPE_CELL, AFE_PEN_BLUE, 2);

    add_point(cell, x, y);
    add_point(cell, x + size, y + size);
    if (cell)
        cell->opacity = opacity;
}

afe_item *afe_report_picture(afe_item *parent, afe_bitmap bitmap, const char *caption)
{
    afe_item *picture = afe_report_append(parent, AFE_ITEM_PICTURE, AFE_FIELD(NULL, caption));

    if (!picture)
        return NULL;
    bitmap.pixels = afe_arena_copy(picture->arena, bitmap.pixels,
                                   bitmap.width * bitmap.height * bitmap.channels);
    picture->bitmap = afe_arena_copy(picture->arena, &bitmap, sizeof bitmap);
    return afe_report_only(picture, AFE_FORM_HTML);
}

void afe_report_scale(afe_item *figure, afe_plot_axis scale)
{
    if (!figure)
        return;
    scale.label = afe_arena_string(figure->arena, scale.label);
    figure->scale = afe_arena_copy(figure->arena, &scale, sizeof scale);
}
