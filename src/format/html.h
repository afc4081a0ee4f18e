/* A report as one self-contained page, with plots in SVG. All text is escaped. */
#ifndef AFEKIT_FORMAT_HTML_H
#define AFEKIT_FORMAT_HTML_H

#include "base/error.h"

#include <stdio.h>

/* NULL, with the reason, if the file cannot be made. */
FILE *afe_html_begin(const char *path, const char *title, afe_error *error);
bool afe_html_end(FILE *page, afe_error *error);

void afe_html_heading(FILE *page, const char *text);

/* `style` is "error", "warning" or "note". */
AFE_PRINTF(3) void afe_html_paragraph(FILE *page, const char *style, const char *format, ...);

/* A name and its value, on a line of their own. */
void afe_html_fact(FILE *page, const char *name, const char *value);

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
} afe_plot;

void afe_plot_begin(const afe_plot *plot, const char *caption);
void afe_plot_end(const afe_plot *plot);

/* `style` is "curve", "faint" for one of many, or "limit" for an area to keep out of. */
void afe_plot_line(const afe_plot *plot, const char *style, const double *x, const double *y,
                   size_t count);

#endif
