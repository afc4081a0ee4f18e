/* A report as one self-contained page, with plots in SVG. All text is escaped. */
#ifndef AFEKIT_FORMAT_HTML_H
#define AFEKIT_FORMAT_HTML_H

#include "base/error.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

/* NULL, with the reason, if the file cannot be made. */
FILE *afe_html_begin(const char *path, const char *title, afe_error *error);
bool afe_html_end(FILE *page, afe_error *error);

void afe_html_heading(FILE *page, const char *text);

/* `style` is "error", "warning" or "note". */
AFE_PRINTF(3) void afe_html_paragraph(FILE *page, const char *style, const char *format, ...);

/* A name and its value, on a line of their own. */
void afe_html_fact(FILE *page, const char *name, const char *value);

/* Grey or RGB, a byte for each sample. */
bool afe_html_picture(FILE *page, const uint8_t *pixels, size_t width, size_t height,
                      unsigned channels, const char *caption, afe_error *error);

void afe_html_escape(FILE *page, const char *text);

typedef struct afe_axis {
    const char *label;
    double from;
    double to;
} afe_axis;

typedef struct afe_plot {
    FILE *page;
    afe_axis x;
    afe_axis y;
    const char *const
        *lanes; /* in place of y's ticks: a name for each unit of it, from the bottom */
} afe_plot;

void afe_plot_begin(const afe_plot *plot, const char *caption);
void afe_plot_end(const afe_plot *plot);

/* `style` is "curve", "red", "green", "faint" for one of many, or "limit" for an area to keep out
 * of. */
void afe_plot_line(const afe_plot *plot, const char *style, const double *x, const double *y,
                   size_t count);

/* A dot, in the same styles. */
void afe_plot_dot(const afe_plot *plot, const char *style, double x, double y);

/* A cell of a map, by its lower left corner. `share` is 0 to 1. */
void afe_plot_cell(const afe_plot *plot, double x, double y, double size, double share);

/* Values at even steps of x. */
typedef struct afe_series {
    const char *style;
    const double *values;
    size_t count;
    double first_x;
    double step_x;
} afe_series;

/* A whole plot, with axes that fit the series. */
void afe_html_chart(FILE *page, const char *caption, const char *x_label, const char *y_label,
                    const afe_series *series, size_t count);

/* To fit an axis: start empty, include each value, and pad. */
#define AFE_EMPTY_AXIS(label) ((afe_axis){label, HUGE_VAL, -HUGE_VAL})
void afe_axis_include(afe_axis *axis, double value);
afe_axis afe_axis_padded(afe_axis axis);

#endif
