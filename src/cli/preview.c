#include "cli/preview.h"

#include "format/html.h"

#include <stdlib.h>

#define GAMMA 2.2F

enum { LARGEST = 800 };

/* An odd stride keeps the stripes of odd and even pixels in sight. */
static size_t stride_for(size_t count)
{
    return (count + LARGEST - 1) / LARGEST | 1;
}

static bool allocate(cli_preview *preview, size_t width, size_t height, unsigned channels,
                     afe_error *error)
{
    *preview = (cli_preview){.stride = stride_for(width)};
    return afe_frame_allocate(&preview->small, (width - 1) / preview->stride + 1,
                              (height - 1) / stride_for(height) + 1, channels, 1, error);
}

static size_t source_of(const cli_preview *preview, size_t index)
{
    const unsigned channels = preview->small.channels;
    return index / channels * preview->stride * channels + index % channels;
}

bool cli_preview_frame(cli_preview *preview, const afe_frame *frame, afe_error *error)
{
    const afe_frame *small = &preview->small;

    if (!allocate(preview, frame->width, frame->height, frame->channels, error))
        return false;
    for (size_t y = 0; y < small->height; y++) {
        for (size_t i = 0; i < afe_frame_line_length(small); i++)
            afe_frame_line(small, y)[i] =
                afe_frame_line(frame, y * stride_for(frame->height))[source_of(preview, i)];
    }
    return true;
}

bool cli_preview_mosaic(cli_preview *preview, afe_picture_builder *mosaic, afe_error *error)
{
    const afe_frame *small = &preview->small;
    const size_t stride = stride_for(mosaic->info.height);

    if (!allocate(preview, mosaic->info.width, mosaic->info.height, mosaic->info.channels, error))
        return false;
    afe_picture_builder_rewind(mosaic);
    for (size_t y = 0; y < mosaic->info.height; y++) {
        const uint16_t *codes = afe_picture_builder_next_row(mosaic);
        for (size_t i = 0; y % stride == 0 && i < afe_frame_line_length(small); i++)
            afe_frame_line(small, y / stride)[i] = codes[source_of(preview, i)];
    }
    return true;
}

void cli_preview_free(cli_preview *preview)
{
    afe_frame_free(&preview->small);
}

bool cli_preview_draw(FILE *page, const cli_preview *preview, const char *caption, afe_error *error)
{
    const afe_frame *small = &preview->small;
    const size_t count = afe_frame_count(small);
    uint8_t *pixels = malloc(count);
    float lowest = small->values[0];
    float highest = lowest;

    if (!pixels)
        return afe_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        lowest = fminf(lowest, small->values[i]);
        highest = fmaxf(highest, small->values[i]);
    }
    for (size_t i = 0; i < count; i++) {
        const float share = highest > lowest ? (small->values[i] - lowest) / (highest - lowest) : 0;
        pixels[i] = (uint8_t)lroundf(UINT8_MAX * powf(share, 1 / GAMMA));
    }
    const bool done = afe_html_picture(page, pixels, small->width, small->height, small->channels,
                                       caption, error);
    free(pixels);
    return done;
}

void cli_preview_plot_middle(FILE *page, const cli_preview *preview)
{
    const afe_frame *small = &preview->small;
    double codes[3][LARGEST];
    afe_series series[3];

    for (unsigned channel = 0; channel < small->channels; channel++) {
        for (size_t x = 0; x < small->width; x++)
            codes[channel][x] = afe_frame_at(small, x, small->height / 2, channel);
        series[channel] = (afe_series){cli_channel_style(channel, small->channels), codes[channel],
                                       small->width, 0, (double)preview->stride};
    }
    afe_html_chart(page, "Its middle row.", "pixel", "code", series, small->channels);
}

const char *cli_channel_style(unsigned channel, unsigned channels)
{
    static const char *const styles[] = {"red", "green"};
    return channels == 3 && channel < 2 ? styles[channel] : "curve";
}
