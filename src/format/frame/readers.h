/* What each format supplies to read.c and write.c. */
#ifndef AFEKIT_FORMAT_FRAME_READERS_H
#define AFEKIT_FORMAT_FRAME_READERS_H

#include "format/frame/frame_file.h"
#include "format/input.h"

/* The file is at its start. A reader sets `word_bits` only if its format determines them. */
typedef bool afe_frame_reader(afe_frame *frame, const afe_input *input,
                              const afe_frame_hints *hints, afe_error *error);

afe_frame_reader afe_read_binary, afe_read_npy, afe_read_columns;

/* For a format that may hold several frames. */
typedef bool afe_frames_reader(afe_frame_file *file, afe_error *error);

afe_frames_reader afe_read_npz, afe_read_fits, afe_read_pictures;

/* Adds a zeroed frame. It is valid until the next is added. */
afe_frame *afe_frame_file_add(afe_frame_file *file, afe_error *error);

/* Sets the label to the kind of part, followed by a name that comes from the file. */
bool afe_frame_label(afe_frame *frame, const char *kind, const char *name, afe_error *error);

/* Drops a frame, and notes why. The list is closed up when the reader has returned. */
void afe_frame_file_skip(afe_frame_file *file, afe_frame *frame, const char *reason);

/* array.c. Of a .npy file's array, only the type and the shape are used. */
bool afe_read_array(afe_frame_file *file, const afe_array *array, afe_error *error);
bool afe_check_frame_shape(const afe_array *array, afe_error *error);

/* Allocates a frame for all of the array's values. Once they are in, afe_drop_alpha() must follow.
 */
bool afe_allocate_for_array(afe_frame *frame, const afe_array *array, const char *kind,
                            afe_error *error);
void afe_drop_alpha(afe_frame *frame);

/* Whether a .npy file has numbers on axes that a frame can have. If not, `why` says so. */
bool afe_npy_is_frame(FILE *file, afe_error *why);

bool afe_rewrite_fits(afe_frame_writer *writer, const afe_frame *frame, afe_error *error);
bool afe_close_rewritten_fits(afe_frame_writer *writer, bool is_complete, afe_error *error);
void afe_write_npy(const afe_frame *frame, FILE *file);
void afe_write_columns(const afe_frame *frame, FILE *file);

bool afe_read_numbers(FILE *file, afe_number_type type, float *values, size_t count,
                      afe_error *error);

#endif
