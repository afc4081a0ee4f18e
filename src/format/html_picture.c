#include "format/html.h"

#include <png.h>
#include <stdlib.h>

static void write_base64(FILE *page, const uint8_t *bytes, size_t count)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    for (size_t first = 0; first < count; first += 3) {
        uint32_t bits = 0;
        for (size_t i = first; i < first + 3; i++)
            bits = bits << 8 | (i < count ? bytes[i] : 0U);
        for (size_t i = 0; i < 4; i++)
            putc(first + i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=', page);
    }
}

bool afe_html_picture(FILE *page, const uint8_t *pixels, size_t width, size_t height,
                      unsigned channels, const char *caption, afe_error *error)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)width,
                       .height = (png_uint_32)height,
                       .format = channels == 3 ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY};
    png_alloc_size_t size = 2 * (width * channels + 1) * height + 4096; /* more than it can take */
    uint8_t *png = malloc(size);
    const bool done = png && png_image_write_to_memory(&image, png, &size, 0, pixels, 0, NULL);

    if (done) {
        fputs("<figure><figcaption>", page);
        afe_html_escape(page, caption);
        fputs("</figcaption><img alt=\"\" src=\"data:image/png;base64,", page);
        write_base64(page, png, size);
        fputs("\"></figure>\n", page);
    }
    free(png);
    return done || afe_fail_memory(error);
}
