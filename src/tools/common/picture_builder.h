/* Builds a picture from samples. They are kept in a temporary file until its size is known. */
#ifndef AFEKIT_TOOLS_COMMON_PICTURE_BUILDER_H
#define AFEKIT_TOOLS_COMMON_PICTURE_BUILDER_H

#include "format/image/image.h"
#include "format/input.h"
#include "model/sensor/sensor.h"
#include "tools/common/sample.h"

typedef struct afe_picture_builder {
    FILE *spool;
    uint64_t room;       /* for more samples. The caller may lower it */
    int64_t line_gap_ps; /* lines with a shorter gap between them are joined. The caller's too */

    /* Once it has been laid out. */
    afe_image_info info;
    size_t short_rows; /* that lack a pixel */
    int64_t first_short_ps;

    /* Of the row that was read last. */
    int64_t row_time_ps;
    bool is_row_whole;

    unsigned colours; /* a bit for each colour that has a sample */
    int64_t first_column, columns;
    bool drops_first_line;
    afe_sample next;      /* after joining */
    uint64_t stored_line; /* its line before that */
    int64_t joined_columns;
    bool has_next;
    uint16_t *row;
} afe_picture_builder;

/* Close it even if this fails. */
bool afe_picture_builder_open(afe_picture_builder *builder, afe_error *error);
void afe_picture_builder_close(afe_picture_builder *builder);

void afe_picture_builder_add(afe_picture_builder *builder, const afe_sample *sample);

/*
 * Works out the size, after the last sample. Three channels make a colour picture, whether they
 * come pixel by pixel or line by line. Two channels are the odd and even pixels of a grey one. With
 * a sensor, only its active pixels are kept.
 */
bool afe_picture_builder_lay_out(afe_picture_builder *builder, const afe_sensor_class *sensor,
                                 afe_error *error);

/* Reads the picture row by row. A pixel that has no sample is 0. */
void afe_picture_builder_rewind(afe_picture_builder *builder);
const uint16_t *afe_picture_builder_next_row(afe_picture_builder *builder);

#endif
