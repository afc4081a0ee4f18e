/* Raw frames in files: PNG, TIFF, PNM, FITS, NumPy, headerless binary and text. */
#ifndef AFEKIT_FORMAT_FRAME_FRAME_FILE_H
#define AFEKIT_FORMAT_FRAME_FRAME_FILE_H

#include "base/frame.h"

/* What a file may not say for itself. Zeroed, it says nothing. */
typedef struct afe_frame_hints {
    size_t width;      /* in place of the file's own */
    unsigned bits;     /* up to 8, a headerless file has a byte for each code; else two */
    unsigned channels; /* 3 if grey values are red, green and blue in turn */
    size_t column;     /* the one to take from a text file, counted from 1 */
    uint64_t skip;     /* bytes at the start of a headerless file */
    bool big_endian;
} afe_frame_hints;

/* The format is told by content, or by .raw and .bin. Free the frame even if this fails. */
bool afe_frame_read(afe_frame *frame, const char *path, const afe_frame_hints *hints,
                    afe_error *error);

/* Whether the extension of `name` is one that afe_frame_write() knows. */
bool afe_frame_check_name(const char *name, afe_error *error);

/* Writes the first page to `path`, in the format that `name` ends in. */
bool afe_frame_write(const afe_frame *frame, const char *name, const char *path, afe_error *error);

#endif
