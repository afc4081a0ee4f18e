/*
 * Converts pixels, each a reference level and a video level, through a chip's pins. The chip gets
 * its usual clock plan at the waveform's pixel rate. Whenever it samples, it is given the level
 * that belongs to the nearest sampling edge.
 */
#ifndef AFEKIT_TOOLS_DIGITIZE_CONVERTER_H
#define AFEKIT_TOOLS_DIGITIZE_CONVERTER_H

#include "sim/board.h"

/*
 * Pixels are converted a line at a time, with room for dummy and black pixels around them. The
 * length is a multiple of three, so that gains that rotate by pixel stay in step.
 */
enum { AFE_LINE_PIXELS = 768, AFE_LINE_OVERHEAD = 64 };

typedef struct afe_pixel {
    double time_s; /* of the video sample */
    float reference_v, video_v;
} afe_pixel;

/* It points into itself: open it where it will stay. */
typedef struct afe_wave_converter {
    afe_board board;
    afe_sensor *layout; /* a generic sensor, for its dummy and black pixels */
    afe_plan plan;

    afe_apertures apertures; /* with the requested register values */

    const afe_pixel *pixels;
    size_t pixel_count;
    int64_t line_ps;
    bool has_settled;
    uint16_t line[3 * (AFE_LINE_PIXELS + AFE_LINE_OVERHEAD)];
    afe_findings findings;
} afe_wave_converter;

/* Close it even if this fails. Of `model`, only `ideal` and `seed` count. A `sensor` puts the chip
 * in its usual mode for it. */
bool afe_wave_converter_open(afe_wave_converter *converter, const afe_part_info *chip,
                             const afe_part_info *sensor, const afe_config *config,
                             afe_model_setup model, double period_s, afe_error *error);
void afe_wave_converter_close(afe_wave_converter *converter);

/* The reason why the chip's mode needs a reference level, or NULL if it needs none. */
const char *afe_wave_converter_mismatch(const afe_wave_converter *converter);

/* Converts up to AFE_LINE_PIXELS. Returns plan.format.channel_count codes for each, red first. */
const uint16_t *afe_wave_converter_run(afe_wave_converter *converter, const afe_pixel *pixels,
                                       size_t count);

/* The channel of the code at this index in a converted line. */
unsigned afe_wave_converter_channel(const afe_wave_converter *converter, size_t index);

#endif
