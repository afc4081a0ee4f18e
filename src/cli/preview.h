/* A recovered picture, made small and visible for a report. */
#ifndef AFEKIT_CLI_PREVIEW_H
#define AFEKIT_CLI_PREVIEW_H

#include "replay/mosaic.h"

enum { CLI_PREVIEW_SIZE = 760 };

typedef struct cli_preview {
    FILE *png;
    afe_image_info info;
    size_t full_width;
    double highest;
    double middle_row[3][CLI_PREVIEW_SIZE];
} cli_preview;

/* `scratch` is a free name, and is so again afterward. Free the preview even if this fails. */
bool cli_preview_make(cli_preview *preview, afe_mosaic *mosaic, const char *scratch,
                      afe_error *error);
void cli_preview_draw(FILE *page, const cli_preview *preview);
void cli_preview_free(cli_preview *preview);

#endif
