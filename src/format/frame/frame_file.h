/* Raw frames in files: PNG, TIFF, PNM, FITS, NumPy, headerless binary and text. */
#ifndef AFEKIT_FORMAT_FRAME_FRAME_FILE_H
#define AFEKIT_FORMAT_FRAME_FRAME_FILE_H

#include "base/frame.h"
#include "format/array.h"
#include "format/input.h"

/* What the user knows and the file may not state. A member that is 0 gives no hint. */
typedef struct afe_frame_hints {
    size_t width;      /* overrides the file's own */
    unsigned bits;     /* a headerless file has 1 byte per code up to 8 bits, and 2 above */
    unsigned channels; /* 3 if grey values are red, green and blue in turn */
    size_t column;     /* the one to take from a text file, counted from 1 */
    size_t image;      /* the one to take from a file of several frames, counted from 1 */
    uint64_t skip;     /* bytes at the start of a headerless file */
    bool big_endian;
    const afe_array *arrays; /* a path may name one of these */
} afe_frame_hints;

/* The frames of one file. Their values together stay within AFE_MAX_FRAME_VALUES. */
typedef struct afe_frame_file {
    afe_frame *frames; /* one at least; each may have several pages */
    size_t count;

    /* Private. */
    afe_input input;
    size_t capacity;
    size_t value_count;   /* of all frames but the last */
    char skipped[200];    /* the parts that are no frames, and why */
    size_t unnamed_skips; /* those that did not fit there */
} afe_frame_file;

/* The format is recognised by content, or by .raw or .bin. Close the file even on failure. */
bool afe_frame_file_read(afe_frame_file *file, const char *path, const afe_frame_hints *hints,
                         afe_error *error);
void afe_frame_file_close(afe_frame_file *file);

/* Reads a file's first frame, with its pages. Free the frame even on failure. */
bool afe_frame_read(afe_frame *frame, const char *path, const afe_frame_hints *hints,
                    afe_error *error);

/* Whether the extension of `name` is one that afe_frame_write() knows. */
bool afe_frame_check_name(const char *name, afe_error *error);

/* Whether a file of this name can take all pages of all frames. If not, it takes one. */
bool afe_frame_file_fits_in(const afe_frame_file *file, const char *name);

/* Writes to `path`, in the format that `name` ends in. The other members start as zeros. */
typedef struct afe_frame_writer {
    const char *name, *path;
    struct afe_image_writer *picture;
    void *fits;
} afe_frame_writer;

/* Writes the first page. A FITS frame goes into a copy of its own file, if that is still open. */
bool afe_frame_writer_add(afe_frame_writer *writer, const afe_frame *frame, afe_error *error);

/* Always call it last. It completes the file if `is_complete`, and returns whether that is done. */
bool afe_frame_writer_close(afe_frame_writer *writer, bool is_complete, afe_error *error);

/* The same, for a single frame. */
bool afe_frame_write(const afe_frame *frame, const char *name, const char *path, afe_error *error);

#endif
