/* The levels in one channel of a line. */
#ifndef AFEKIT_DRIVER_LINE_STATS_H
#define AFEKIT_DRIVER_LINE_STATS_H

#include <afekit/calibrate.h>

#include <stdbool.h>

/* Levels are on a full scale of 65536, so that the mean of narrow codes keeps its fraction. */
typedef struct afe_line_stats {
    uint16_t mean;
    uint16_t brightest; /* the highest mean of a run of pixels */
    uint16_t first_code;
    bool varies; /* some code differs from the first */
    bool clipped_low;
    bool clipped_high;
} afe_line_stats;

/* Measures every `stride`th code of the source's line, from index `first` on. */
void afe_measure_line(const afe_line_source *source, uint8_t first, uint8_t stride, uint8_t bits,
                      afe_line_stats *stats);

#endif
