#include "tools/common/preview.h"

#include <math.h>
#include <stdlib.h>

#define GAMMA 2.2F

enum { MAX_SIDE = 800 };

/* The stride is odd, so that a difference between odd and even pixels stays visible. */
static size_t stride_for(size_t count)
{
    return (count + MAX_SIDE - 1) / MAX_SIDE | 1;
}

static bool allocate(afe_preview *preview, size_t width, size_t height, unsigned channels,
                     afe_error *error)
{
    *preview = (afe_preview){.stride = stride_for(width)};
    return afe_frame_allocate(&preview->small, (width - 1) / preview->stride + 1,
                              (height - 1) / stride_for(height) + 1, channels, 1, error);
}

static size_t source_of(const afe_preview *preview, size_t index)
{
    const unsigned channels = preview->small.channels;
    return index / channels * preview->stride * channels + index % channels;
}

bool afe_preview_frame(afe_preview *preview, const afe_frame *frame, afe_error *error)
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

bool afe_preview_picture(afe_preview *preview, afe_picture_builder *picture, afe_error *error)
{
    const afe_frame *small = &preview->small;
    const size_t stride = stride_for(picture->info.height);

    if (!allocate(preview, picture->info.width, picture->info.height, picture->info.channels,
                  error))
        return false;
    afe_picture_builder_rewind(picture);
    for (size_t y = 0; y < picture->info.height; y++) {
        const uint16_t *codes = afe_picture_builder_next_row(picture);
        for (size_t i = 0; y % stride == 0 && i < afe_frame_line_length(small); i++)
            afe_frame_line(small, y / stride)[i] = codes[source_of(preview, i)];
    }
    return true;
}

void afe_preview_free(afe_preview *preview)
{
    afe_frame_free(&preview->small);
}

bool afe_report_preview(afe_item *parent, const afe_preview *preview, const char *caption,
                        afe_error *error)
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
    afe_report_picture(parent, (afe_bitmap){small->width, small->height, small->channels, pixels},
                       caption);
    free(pixels);
    return true;
}

void afe_report_middle_row(afe_item *parent, const afe_preview *preview)
{
    const afe_frame *small = &preview->small;
    afe_item *plot = afe_report_plot(parent, AFE_FITTED_AXIS("pixel"), AFE_FITTED_AXIS("code"),
                                     "Its middle row.");
    double codes[MAX_SIDE];

    for (unsigned channel = 0; channel < small->channels; channel++) {
        for (size_t x = 0; x < small->width; x++)
            codes[x] = afe_frame_at(small, x, small->height / 2, channel);
        afe_report_series(plot, afe_channel_pen(channel, small->channels), codes, small->width, 0,
                          (double)preview->stride);
    }
}

afe_pen afe_channel_pen(unsigned channel, unsigned channels)
{
    static const afe_pen pens[] = {AFE_PEN_RED, AFE_PEN_GREEN, AFE_PEN_BLUE};
    return channels == 3 ? pens[channel] : AFE_PEN_BLUE;
}
