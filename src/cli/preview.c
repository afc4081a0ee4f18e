#include "cli/preview.h"

#include "format/html.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define GAMMA 2.2

static double highest_of(afe_mosaic *mosaic)
{
    double highest = 1;

    afe_mosaic_rewind(mosaic);
    for (size_t y = 0; y < mosaic->info.height; y++) {
        const uint16_t *codes = afe_mosaic_next_row(mosaic);
        for (size_t i = 0; i < mosaic->info.width * mosaic->info.channels; i++)
            highest = fmax(highest, codes[i]);
    }
    return highest;
}

static bool write_rows(cli_preview *preview, afe_mosaic *mosaic, afe_image_writer *writer,
                       afe_error *error)
{
    const afe_image_info *info = &preview->info;
    uint16_t row[3 * CLI_PREVIEW_SIZE];
    const uint16_t *codes = mosaic->row;

    afe_mosaic_rewind(mosaic);
    for (size_t y = 0, read = 0; y < info->height; y++) {
        for (; read <= y * mosaic->info.height / info->height; read++)
            codes = afe_mosaic_next_row(mosaic);
        for (size_t i = 0; i < info->width * info->channels; i++) {
            const size_t x = i / info->channels;
            const size_t colour = i % info->channels;
            const size_t column = x * mosaic->info.width / info->width;
            const double code = codes[column * info->channels + colour];

            row[i] = (uint16_t)lround(65535 * pow(code / preview->highest, 1 / GAMMA));
            if (y == info->height / 2)
                preview->middle_row[colour][x] = code;
        }
        if (!afe_image_write_row(writer, row, error))
            return false;
    }
    return afe_image_finish(writer, error);
}

bool cli_preview_make(cli_preview *preview, afe_mosaic *mosaic, const char *scratch,
                      afe_error *error)
{
    const afe_image_info *full = &mosaic->info;

    preview->full_width = full->width;
    preview->highest = highest_of(mosaic);
    preview->info = (afe_image_info){
        full->width < CLI_PREVIEW_SIZE ? full->width : CLI_PREVIEW_SIZE,
        full->height < CLI_PREVIEW_SIZE ? full->height : CLI_PREVIEW_SIZE, full->channels, 8};
    afe_image_writer *writer = afe_image_create(afe_image_format_named("png", error), scratch,
                                                &preview->info, true, error);
    const bool written = writer && write_rows(preview, mosaic, writer, error);

    afe_image_destroy(writer);
    preview->png = written ? fopen(scratch, "rb") : NULL;
    return written &&
           ((preview->png && unlink(scratch) == 0) || afe_fail(error, "%s", strerror(errno)));
}

void cli_preview_draw(FILE *page, const cli_preview *preview)
{
    static const char *const styles[] = {"red", "green", "curve"};
    const afe_plot plot = {page,
                           {"pixel", 0, (double)preview->full_width},
                           {"code", 0, 1.05 * preview->highest},
                           NULL};
    double x[CLI_PREVIEW_SIZE];

    afe_html_heading(page, "Picture");
    afe_html_png(page, preview->png, "The codes, with the highest as white.");
    for (size_t i = 0; i < preview->info.width; i++)
        x[i] = (double)(i * preview->full_width) / (double)preview->info.width;
    afe_plot_begin(&plot, "Its middle row.");
    for (size_t colour = 0; colour < preview->info.channels && colour < 3; colour++)
        afe_plot_line(&plot, styles[preview->info.channels == 1 ? 2 : colour], x,
                      preview->middle_row[colour], preview->info.width);
    afe_plot_end(&plot);
}

void cli_preview_free(cli_preview *preview)
{
    if (preview->png)
        fclose(preview->png);
}
