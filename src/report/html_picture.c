#include "report/html_figure.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

static void put_base64(afe_writer *writer, const uint8_t *bytes, size_t count)
{
    static const char digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    enum { PADDING = 64 };

    for (size_t first = 0; first < count; first += 3) {
        uint32_t bits = 0;
        for (size_t i = first; i < first + 3; i++)
            bits = bits << 8 | (i < count ? bytes[i] : 0U);
        for (size_t i = 0; i < 4; i++)
            afe_put_char(writer, digits[first + i <= count ? bits >> (18 - 6 * i) & 63 : PADDING]);
    }
}

void afe_put_img(afe_writer *writer, const afe_bitmap *bitmap)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)bitmap->width,
                       .height = (png_uint_32)bitmap->height,
                       .format = bitmap->channels == 3 ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY};
    /* Twice the rows with their filter bytes, and room for the chunks, is more than any PNG takes.
     */
    png_alloc_size_t size = 2 * (bitmap->width * bitmap->channels + 1) * bitmap->height + 4096;
    uint8_t *png = malloc(size);

    if (png && png_image_write_to_memory(&image, png, &size, 0, bitmap->pixels, 0, NULL)) {
        afe_put_string(writer, "<img alt=\"\" src=\"data:image/png;base64,");
        put_base64(writer, png, size);
        afe_put_string(writer, "\">");
    } else {
        writer->has_failed = !afe_fail_memory(writer->error);
    }
    free(png);
}

void afe_put_scale(afe_writer *writer, const afe_item *figure)
{
    /* The stops crowd towards black, where the shade changes fastest. */
    enum { STOPS = 16 };
    const afe_plot_axis *scale = figure->scale;

    afe_put_string(writer, "<div class=\"scale\"><div");
    if (figure->kind == AFE_ITEM_PICTURE) {
        afe_put_string(writer, " style=\"background:linear-gradient(90deg");
        for (int stop = 0; stop < STOPS; stop++)
            afe_put_format(writer, ",#%x%x%x %.1f%%", stop, stop, stop,
                           100 * pow(stop / (STOPS - 1.0), AFE_PICTURE_GAMMA));
        afe_put_string(writer, ")\"");
    }
    afe_put_format(writer, "></div><span>%g</span><span>", scale->from);
    afe_put_html(writer, scale->label);
    afe_put_format(writer, "</span><span>%g</span></div>\n", scale->to);
}
