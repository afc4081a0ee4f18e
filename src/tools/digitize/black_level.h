/* Finds the level without light, of a sensor that has no reference level in its pixels. */
#ifndef AFEKIT_TOOLS_DIGITIZE_BLACK_LEVEL_H
#define AFEKIT_TOOLS_DIGITIZE_BLACK_LEVEL_H

#include "tools/digitize/pixel_clock.h"

typedef struct afe_black_level {
    double volts;
    double polarity; /* -1 if light lowers the waveform */
    bool is_guess;   /* the waveform does not show that these are the dark pixels */
} afe_black_level;

/* `video_s` is the time into a pixel at which to read it. `given_v` is NaN unless it is known. */
bool afe_find_black_level(afe_black_level *black, afe_pixel_clock clock, double video_s,
                          const afe_clock_hints *hints, double given_v, afe_error *error);

#endif
