/* The brightest place in a camera's line, and whether it is saturated. */
#ifndef AFEKIT_TOOLS_CAPTURE_PEAK_H
#define AFEKIT_TOOLS_CAPTURE_PEAK_H

#include "tools/camera/connection.h"

typedef struct afe_peak {
    size_t pixel; /* counted from the line's start */
    unsigned code;
    unsigned top_code; /* of the converter; a guess if the camera does not tell its bits */
    bool is_clipped;   /* at the end of the converter's range */
    bool is_saturated; /* that, or flat as where the sensor is full */
} afe_peak;

/* A single hot pixel is no peak. */
afe_peak afe_find_peak(const afe_camera_info *info, const uint16_t *line);

/* A code on a scale that light raises. */
static inline unsigned afe_brightness(const afe_camera_info *info, unsigned top_code, unsigned code)
{
    const unsigned limited = code < top_code ? code : top_code;

    return info->light_lowers_codes ? top_code - limited : limited;
}

/* What the context's show_line() gets. */
typedef struct afe_line_view {
    const afe_camera_info *info;
    const uint16_t *codes;
    uint64_t lines, lost_lines; /* so far */
} afe_line_view;

#endif
