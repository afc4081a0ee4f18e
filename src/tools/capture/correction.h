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

/* The mean of some lines in the dark, or of a white. Zeroed, there is none. */
typedef struct afe_reference {
    float *mean;
    size_t length;
    double exposure_s; /* 0 if its file does not say */
    char name[256];
} afe_reference;

/* `path` names a file or one of the arrays; for NULL nothing is read. Free `mean` even if this
 * fails. */
bool afe_read_reference(afe_reference *reference, const char *path, const afe_array *arrays,
                        afe_error *error);

/* Close it even if this fails. It does not need the references afterwards. */
bool afe_correction_open(afe_correction *correction, const afe_camera_info *info, bool is_lit_only,
                         const afe_reference *dark, const afe_reference *white, afe_error *error);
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
