/* Puts samples together into a picture. They wait in a temporary file until its size is known. */
#ifndef AFEKIT_REPLAY_MOSAIC_H
#define AFEKIT_REPLAY_MOSAIC_H

#include "format/image/image.h"
#include "format/input.h"
#include "model/sensor/sensor.h"
#include "replay/sample.h"

typedef struct afe_mosaic {
    FILE *spool;
    afe_image_info info; /* once it has been laid out */

    unsigned colours; /* a bit for each that came */
    int64_t first_column, columns;
    bool drops_first_line;
    afe_sample next;
    bool has_next;
    uint16_t *row;
} afe_mosaic;

/* Close it even if this fails. */
bool afe_mosaic_open(afe_mosaic *mosaic, afe_error *error);
void afe_mosaic_close(afe_mosaic *mosaic);

void afe_mosaic_add(afe_mosaic *mosaic, const afe_sample *sample);

/*
 * Three channels make colour, whether they come pixel by pixel or line by line, and two are the odd
 * and even pixels. With a sensor, only its active pixels are kept.
 */
bool afe_mosaic_lay_out(afe_mosaic *mosaic, const afe_sensor_class *sensor, afe_error *error);

/* From the top again, and then each row in turn. What did not come is 0. */
void afe_mosaic_rewind(afe_mosaic *mosaic);
const uint16_t *afe_mosaic_next_row(afe_mosaic *mosaic);

#endif
