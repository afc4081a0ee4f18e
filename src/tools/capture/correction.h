/* Turns a camera's line into a row of the result: cut to the lit pixels, less a dark, over a white.
 */
#ifndef AFEKIT_TOOLS_CAPTURE_CORRECTION_H
#define AFEKIT_TOOLS_CAPTURE_CORRECTION_H

#include "format/array.h"
#include "tools/camera/connection.h"

typedef struct afe_correction {
    afe_span kept; /* of the line's samples */
    /* A row is (code - dark) * gain. These are NULL if it has the codes as they came. */
    float *dark, *gain, *row;
    bool has_white;
    double other_exposure_s; /* of the dark or the white, if its file says that it is not the
                                camera's */
} afe_correction;

typedef struct afe_correction_request {
    const char *dark, *white; /* name files or arrays of lines, which are averaged; or are NULL */
    bool is_lit_only;
} afe_correction_request;

/* After a failure the correction is as it was. */
bool afe_correction_set(afe_correction *correction, const afe_camera_info *info,
                        const afe_correction_request *request, const afe_array *arrays,
                        afe_error *error);
void afe_correction_close(afe_correction *correction);

/* `i` counts the kept samples. Adding 0 turns -0 into 0. */
static inline float afe_correct_sample(const afe_correction *correction, size_t i, float code)
{
    return correction->row ? (code - correction->dark[i]) * correction->gain[i] + 0.0F : code;
}

/* Floats if there is a dark or a white, and else codes. They last until the next line. */
const void *afe_correct(const afe_correction *correction, const uint16_t *line);

/* Warns of a dark or a white that does not belong to this whole line. */
void afe_check_correction(const afe_correction *correction, const afe_camera_info *info,
                          const float *line, unsigned top_code, afe_findings *findings);

#endif
