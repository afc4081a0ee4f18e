/* Raw frames in files: PNG, TIFF, PNM, FITS, NumPy, headerless binary and text. */
#ifndef AFEKIT_FORMAT_FRAME_FRAME_FILE_H
#define AFEKIT_FORMAT_FRAME_FRAME_FILE_H

#include "base/frame.h"

/* What the user knows and the file may not state. A member that is 0 gives no hint. */
typedef struct afe_frame_hints {
    size_t width;      /* overrides the file's own */
    unsigned bits;     /* a headerless file has 1 byte per code up to 8 bits, and 2 above */
    unsigned channels; /* 3 if grey values are red, green and blue in turn */
    size_t column;     /* the one to take from a text file, counted from 1 */
    uint64_t skip;     /* bytes at the start of a headerless file */
    bool big_endian;
} afe_frame_hints;

/* The format is recognised by content, or by .raw or .bin. Free the frame even on failure. */
bool afe_frame_read(afe_frame *frame, const char *path, const afe_frame_hints *hints,
                    afe_error *error);

/* Whether the extension of `name` is one that afe_frame_write() knows. */
bool afe_frame_check_name(const char *name, afe_error *error);

/* Writes the first page to `path`, in the format that `name` ends in. */
bool afe_frame_write(const afe_frame *frame, const char *name, const char *path, afe_error *error);

#endif
