/*
 * A report's plots and pictures, which only HTML shows.
 *
 *     afe_item *plot = afe_report_plot(section, AFE_FITTED_AXIS("pixel"),
 *                                      (afe_plot_axis){"code", 0, 4095}, "Line %d.", y);
 *     afe_report_series(plot, AFE_PEN_BLUE, codes, count, 0, 1);
 */
#ifndef AFEKIT_REPORT_FIGURE_H
#define AFEKIT_REPORT_FIGURE_H

#include "report/report.h"

typedef struct afe_plot_axis {
    const char *label;
    double from;
    double to; /* if it equals `from`, the axis spans what is drawn */
} afe_plot_axis;

#define AFE_FITTED_AXIS(label) ((afe_plot_axis){label, 0, 0})

typedef struct afe_plot_axes {
    afe_plot_axis x;
    afe_plot_axis y;
    const char *const *lanes;
} afe_plot_axes;

typedef enum afe_pen {
    AFE_PEN_BLUE,
    AFE_PEN_RED,
    AFE_PEN_GREEN,
    AFE_PEN_FAINT, /* for one of many curves */
    AFE_PEN_LIMIT  /* for an area to keep out of */
} afe_pen;

typedef struct afe_plot_point {
    double x;
    double y;
} afe_plot_point;

typedef enum afe_shape_kind {
    AFE_SHAPE_LINE,
    AFE_SHAPE_DOT,
    AFE_SHAPE_CELL,
    AFE_SHAPE_LABEL
} afe_shape_kind;

typedef struct afe_shape {
    afe_shape_kind kind;
    afe_pen pen;
    double opacity;   /* of a cell, whose points are its lower left and upper right corners */
    const char *text; /* of a label */
    size_t count;
    afe_plot_point points[];
} afe_shape;

typedef struct afe_bitmap {
    size_t width;
    size_t height;
    unsigned channels;     /* 1 for grey, or 3 for RGB */
    const uint8_t *pixels; /* a byte for each sample */
} afe_bitmap;

AFE_PRINTF(4)
afe_item *afe_report_plot(afe_item *parent, afe_plot_axis x, afe_plot_axis y, const char *caption,
                          ...);

/* Makes the y axis `count` named lanes, each one unit high, from the bottom up. */
void afe_report_lanes(afe_item *plot, const char *const *names, size_t count);

/* Points that are not finite are left out of every shape. */
void afe_report_line(afe_item *plot, afe_pen pen, const double *x, const double *y, size_t count);
void afe_report_dot(afe_item *plot, afe_pen pen, double x, double y);

/* A word or two, centred just above the point. Near an edge of the plot it moves inwards. */
void afe_report_label(afe_item *plot, afe_pen pen, double x, double y, const char *text);

/* Values at even steps of x. A long series is thinned in a way that loses no peak. */
void afe_report_series(afe_item *plot, afe_pen pen, const double *values, size_t count,
                       double first_x, double step_x);

/* A square of a map, by its lower left corner. `opacity` is 0 to 1. */
void afe_report_cell(afe_item *plot, double x, double y, double size, double opacity);

afe_item *afe_report_picture(afe_item *parent, afe_bitmap bitmap, const char *caption);

/* A picture with a scale has the samples 255 * share ^ (1 / AFE_PICTURE_GAMMA). */
#define AFE_PICTURE_GAMMA 2.2

/* Says what the shades mean: a picture's from black to white, or cells' from clear to opaque. */
void afe_report_scale(afe_item *figure, afe_plot_axis scale);

#endif
