/*
 * Takes pixels' two levels through a chip's pins. The chip is clocked by the rig's own plan at the
 * waveform's rate, and finds each level at the instant that it samples.
 */
#ifndef AFEKIT_TOOLS_DIGITIZE_CONVERTER_H
#define AFEKIT_TOOLS_DIGITIZE_CONVERTER_H

#include "sim/fixture.h"

/* The pixels of one line, which starts with black ones. A multiple of three, for rotating gains. */
enum { AFE_LINE_PIXELS = 768, AFE_LINE_OVERHEAD = 64 };

typedef struct afe_pixel {
    double time_s; /* of the video sample */
    float reference_v, video_v;
} afe_pixel;

/* It points into itself: open it where it will stay. */
typedef struct afe_wave_converter {
    afe_fixture fixture;
    afe_sensor *layout; /* lends the plan its dummy and black pixels */
    afe_plan plan;

    afe_apertures apertures; /* at the registers asked for */

    const afe_pixel *pixels;
    size_t pixel_count;
    int64_t line_ps;
    bool has_settled;
    uint16_t line[3 * (AFE_LINE_PIXELS + AFE_LINE_OVERHEAD)];
    afe_findings findings;
} afe_wave_converter;

/* Close it even if this fails. Of `model`, only `ideal` and `seed` count. */
bool afe_wave_converter_open(afe_wave_converter *converter, const afe_chip *chip,
                             const afe_config *request, afe_model_setup model, double period_s,
                             afe_error *error);
void afe_wave_converter_close(afe_wave_converter *converter);

/* Why the chip's mode cannot do without a reference level, or NULL. */
const char *afe_wave_converter_mismatch(const afe_wave_converter *converter);

/* Up to AFE_LINE_PIXELS. Each has plan.format.channel_count codes in the result, red to blue. */
const uint16_t *afe_wave_converter_run(afe_wave_converter *converter, const afe_pixel *pixels,
                                       size_t count);

/* That of a line's code with this index. */
unsigned afe_wave_converter_channel(const afe_wave_converter *converter, size_t index);

#endif
