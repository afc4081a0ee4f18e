/* Raw codes, reduced to a small picture for a report. */
#ifndef AFEKIT_TOOLS_COMMON_PREVIEW_H
#define AFEKIT_TOOLS_COMMON_PREVIEW_H

#include "base/frame.h"
#include "report/figure.h"
#include "tools/common/picture_builder.h"

typedef struct afe_preview {
    afe_frame small;
    size_t stride; /* between its pixels, in a line of the original */
} afe_preview;

/* Free the preview even if these fail. */
bool afe_preview_frame(afe_preview *preview, const afe_frame *frame, afe_error *error);
bool afe_preview_picture(afe_preview *preview, afe_picture_builder *picture, afe_error *error);
void afe_preview_free(afe_preview *preview);

/* Adds the preview as a picture, in which its lowest value is black and its highest is white. */
bool afe_report_preview(afe_item *parent, const afe_preview *preview, const char *caption,
                        afe_error *error);
void afe_report_middle_row(afe_item *parent, const afe_preview *preview);

/* Red, green and blue for the channels of a colour frame, and blue for a grey one. */
afe_pen afe_channel_pen(unsigned channel, unsigned channels);

#endif
