/* The markup of a page's plots and pictures. */
#ifndef AFEKIT_REPORT_HTML_FIGURE_H
#define AFEKIT_REPORT_HTML_FIGURE_H

#include "report/figure.h"
#include "report/writer.h"

void afe_put_svg(afe_writer *writer, const afe_item *plot);

/* An <img> with a PNG file in it. */
void afe_put_img(afe_writer *writer, const afe_bitmap *bitmap);

/* A ramp of the figure's shades, with their values. */
void afe_put_scale(afe_writer *writer, const afe_item *figure);

#endif
