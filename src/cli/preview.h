/* Raw codes, made small and visible for a report. */
#ifndef AFEKIT_CLI_PREVIEW_H
#define AFEKIT_CLI_PREVIEW_H

#include "base/frame.h"
#include "tools/common/picture_builder.h"

typedef struct cli_preview {
    afe_frame small;
    size_t stride; /* of its pixels in the original's lines */
} cli_preview;

/* Free the preview even if these fail. */
bool cli_preview_frame(cli_preview *preview, const afe_frame *frame, afe_error *error);
bool cli_preview_mosaic(cli_preview *preview, afe_picture_builder *mosaic, afe_error *error);
void cli_preview_free(cli_preview *preview);

/* Its lowest value is black, and its highest white. */
bool cli_preview_draw(FILE *page, const cli_preview *preview, const char *caption,
                      afe_error *error);
void cli_preview_plot_middle(FILE *page, const cli_preview *preview);

/* For plots. */
const char *cli_channel_style(unsigned channel, unsigned channels);

#endif
