/* Raw codes, reduced to a small picture for a report. */
#ifndef AFEKIT_TOOLS_COMMON_PREVIEW_H
#define AFEKIT_TOOLS_COMMON_PREVIEW_H

#include "base/frame.h"
#include "report/figure.h"
#include "tools/common/picture_builder.h"

typedef struct afe_preview {
    afe_frame small;
    size_t stride;     /* between its pixels, in a line of the original */
    size_t row_stride; /* between its rows */
} afe_preview;

/* Free the preview even if these fail. */
bool afe_preview_open(afe_preview *preview, size_t width, size_t height, unsigned channels,
                      afe_error *error);
bool afe_preview_frame(afe_preview *preview, const afe_frame *frame, afe_error *error);
bool afe_preview_picture(afe_preview *preview, afe_picture_builder *picture, afe_error *error);
void afe_preview_free(afe_preview *preview);

/* Fills a preview from afe_preview_open(), which takes what it needs of each row. */
void afe_preview_add_row(afe_preview *preview, size_t y, const uint16_t *codes);

/* Adds the preview as it is, for samples that are sRGB already, from 0 to 65535. */
bool afe_report_srgb_preview(afe_item *parent, const afe_preview *preview, const char *caption,
                             afe_error *error);

/* Adds the preview with its lowest value black and its highest white, and a scale of them. */
bool afe_report_preview(afe_item *parent, const afe_preview *preview, const char *caption,
                        afe_error *error);
void afe_report_middle_row(afe_item *parent, const afe_preview *preview);

/* Red, green and blue for the channels of a colour frame, and blue for a grey one. */
afe_pen afe_channel_pen(unsigned channel, unsigned channels);

#endif
