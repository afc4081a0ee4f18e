/* Puts samples together into a picture. They wait in a temporary file until its size is known. */
#ifndef AFEKIT_TOOLS_COMMON_PICTURE_BUILDER_H
#define AFEKIT_TOOLS_COMMON_PICTURE_BUILDER_H

#include "format/image/image.h"
#include "format/input.h"
#include "model/sensor/sensor.h"
#include "tools/common/sample.h"

typedef struct afe_picture_builder {
    FILE *spool;
    afe_image_info info; /* once it has been laid out */

    unsigned colours; /* a bit for each that came */
    int64_t first_column, columns;
    bool drops_first_line;
    afe_sample next;
    bool has_next;
    uint16_t *row;
} afe_picture_builder;

/* Close it even if this fails. */
bool afe_picture_builder_open(afe_picture_builder *mosaic, afe_error *error);
void afe_picture_builder_close(afe_picture_builder *mosaic);

void afe_picture_builder_add(afe_picture_builder *mosaic, const afe_sample *sample);

/*
 * Three channels make colour, whether they come pixel by pixel or line by line, and two are the odd
 * and even pixels. With a sensor, only its active pixels are kept.
 */
bool afe_picture_builder_lay_out(afe_picture_builder *mosaic, const afe_sensor_class *sensor,
                                 afe_error *error);

/* From the top again, and then each row in turn. What did not come is 0. */
void afe_picture_builder_rewind(afe_picture_builder *mosaic);
const uint16_t *afe_picture_builder_next_row(afe_picture_builder *mosaic);

#endif
