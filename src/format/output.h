/*
 * An output file that appears complete or not at all. It is written to a temporary file, the draft,
 * which is then renamed into place, or copied if the destination is a pipe or a device.
 */
#ifndef AFEKIT_FORMAT_OUTPUT_H
#define AFEKIT_FORMAT_OUTPUT_H

#include "base/error.h"

#include <limits.h>
#include <stdio.h>
#include <sys/types.h>

/* Zeroed, it stands for no output: committing and discarding it do nothing. */
typedef struct afe_output {
    const char *name;     /* as the user gave it; "-" is standard output */
    char draft[PATH_MAX]; /* the file to write, which does not exist yet */
    char destination[PATH_MAX];
    bool is_stream;
} afe_output;

bool afe_output_open(afe_output *output, const char *name, afe_error *error);
bool afe_output_commit(afe_output *output, afe_error *error);

/* Puts "cannot write NAME: " before the error, and returns false. */
bool afe_output_fail(const afe_output *output, afe_error *error);

/* Always call it last: it removes whatever is left of the draft. */
void afe_output_discard(afe_output *output);

/* Whether two names refer to one regular file, or would once it is created. */
bool afe_same_file(const char *a, const char *b);

/* Closes a draft, and reports any write that failed. */
bool afe_close_written(FILE *file, afe_error *error);

/* Writes all the bytes at this offset. A negative one is for a stream, which has none. */
bool afe_write_at(int descriptor, off_t offset, const void *bytes, size_t size, afe_error *error);

/* Copies to the end of `from`. On failure errno says why. */
bool afe_copy_stream(FILE *from, FILE *to);

#endif
