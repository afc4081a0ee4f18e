/* Turns a camera's line into a row of the result: cut to the lit pixels, less a dark, over a white.
 */
#ifndef AFEKIT_TOOLS_CAPTURE_CORRECTION_H
#define AFEKIT_TOOLS_CAPTURE_CORRECTION_H

#include "tools/camera/connection.h"

typedef struct afe_correction {
    afe_span kept; /* of the line's samples */
    /* A row is (code - dark) * gain. These are NULL if it has the codes as they came. */
    float *dark, *gain, *row;
} afe_correction;

/* `dark` and `white` name files of lines, which are averaged; or are NULL. Close it even if this
 * fails. */
bool afe_correction_open(afe_correction *correction, const afe_camera_info *info, bool is_lit_only,
                         const char *dark, const char *white, afe_error *error);
void afe_correction_close(afe_correction *correction);

/* `i` counts the kept samples. Adding 0 turns -0 into 0. */
static inline float afe_correct_sample(const afe_correction *correction, size_t i, float code)
{
    return correction->row ? (code - correction->dark[i]) * correction->gain[i] + 0.0F : code;
}

/* Floats if there is a dark or a white, and else codes. They last until the next line. */
const void *afe_correct(const afe_correction *correction, const uint16_t *line);

#endif
