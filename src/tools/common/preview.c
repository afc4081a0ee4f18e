#include "tools/common/preview.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SIDE = 800 };

/* The stride is odd, so that a difference between odd and even pixels stays visible. */
static size_t stride_for(size_t count)
{
    return (count + MAX_SIDE - 1) / MAX_SIDE | 1;
}

bool afe_preview_open(afe_preview *preview, size_t width, size_t height, unsigned channels,
                      afe_error *error)
{
    *preview = (afe_preview){.stride = stride_for(width), .row_stride = stride_for(height)};
    return afe_frame_allocate(&preview->small, (width - 1) / preview->stride + 1,
                              (height - 1) / preview->row_stride + 1, channels, 1, error);
}

static size_t source_of(const afe_preview *preview, size_t index)
{
    const unsigned channels = preview->small.channels;
    return index / channels * preview->stride * channels + index % channels;
}

bool afe_preview_frame(afe_preview *preview, const afe_frame *frame, afe_error *error)
{
    const afe_frame *small = &preview->small;

    if (!afe_preview_open(preview, frame->width, frame->height, frame->channels, error))
        return false;
    for (size_t y = 0; y < small->height; y++) {
        for (size_t i = 0; i < afe_frame_line_length(small); i++)
            afe_frame_line(small, y)[i] =
                afe_frame_line(frame, y * preview->row_stride)[source_of(preview, i)];
    }
    return true;
}

void afe_preview_add_row(afe_preview *preview, size_t y, const uint16_t *codes)
{
    const afe_frame *small = &preview->small;

    for (size_t i = 0; y % preview->row_stride == 0 && i < afe_frame_line_length(small); i++)
        afe_frame_line(small, y / preview->row_stride)[i] = codes[source_of(preview, i)];
}

bool afe_preview_picture(afe_preview *preview, afe_picture_builder *picture, afe_error *error)
{
    if (!afe_preview_open(preview, picture->info.width, picture->info.height,
                          picture->info.channels, error))
        return false;
    afe_picture_builder_rewind(picture);
    for (size_t y = 0; y < picture->info.height; y++)
        afe_preview_add_row(preview, y, afe_picture_builder_next_row(picture));
    return true;
}

void afe_preview_free(afe_preview *preview)
{
    afe_frame_free(&preview->small);
}

/* `range` is black to white. With a label, it is linear in light and is shown as a scale. */
static bool add_picture(afe_item *parent, const afe_frame *small, afe_plot_axis range,
                        const char *caption, afe_error *error)
{
    const size_t count = afe_frame_count(small);
    const double span = range.to - range.from;
    uint8_t *pixels = malloc(count);

    if (!pixels)
        return afe_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        const double share = span > 0 ? ((double)small->values[i] - range.from) / span : 0;
        pixels[i] =
            (uint8_t)lround(UINT8_MAX * (range.label ? pow(share, 1 / AFE_PICTURE_GAMMA) : share));
    }

    afe_item *picture = afe_report_picture(
        parent, (afe_bitmap){small->width, small->height, small->channels, pixels}, caption);
    if (range.label)
        afe_report_scale(picture, range);
    free(pixels);
    return true;
}

bool afe_report_srgb_preview(afe_item *parent, const afe_preview *preview, const char *caption,
                             afe_error *error)
{
    return add_picture(parent, &preview->small, (afe_plot_axis){NULL, 0, UINT16_MAX}, caption,
                       error);
}

bool afe_report_preview(afe_item *parent, const afe_preview *preview, const char *caption,
                        afe_error *error)
{
    const afe_frame *small = &preview->small;
    const char *label = small->channels == 1 ? "code" : "code of each colour";
    float lowest = small->values[0];
    float highest = lowest;

    for (size_t i = 1; i < afe_frame_count(small); i++) {
        lowest = fminf(lowest, small->values[i]);
        highest = fmaxf(highest, small->values[i]);
    }
    return add_picture(parent, small, (afe_plot_axis){label, (double)lowest, (double)highest},
                       caption, error);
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
