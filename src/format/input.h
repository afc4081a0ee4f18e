/* An input that can be read more than once. A pipe is copied to a temporary file first. */
#ifndef AFEKIT_FORMAT_INPUT_H
#define AFEKIT_FORMAT_INPUT_H

#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

/*
 * The limit on a file's times, either side of zero. In picoseconds, their sums still fit 64 bits.
 */
#define AFE_MAX_TIME_S 3000000

/* The limit on a compressed file that is unpacked as a whole. */
#define AFE_MAX_UNPACKED_BYTES ((uint64_t)1 << 30)
#define afe_fail_unpacked_size(error) afe_fail(error, "it unpacks to over 1 GiB; save a part of it")

#define AFE_GZIP_MAGIC "\x1F\x8B\x08"
#define AFE_ZIP_MAGIC "PK\3\4"

typedef struct afe_input {
    const char *name; /* "-" is standard input */
    FILE *file;       /* NULL for a folder */
    char head[32];    /* the file's first bytes, padded with zeros */
} afe_input;

/* Close it even if this fails. */
bool afe_input_open(afe_input *input, const char *name, afe_error *error);
void afe_input_close(afe_input *input);

bool afe_input_starts_with(const afe_input *input, const char *magic);

uint64_t afe_file_size(FILE *file);

/* Puts a spool that has been written in the place of the input's file. It takes the spool over. */
bool afe_input_replace(afe_input *input, FILE *spool, afe_error *error);

/* Replaces a gzip file by what it holds. */
bool afe_input_gunzip(afe_input *input, afe_error *error);

/* Opens a spool: an unnamed temporary file under $TMPDIR, which is deleted when it is closed. */
FILE *afe_spool_open(afe_error *error);

/* Rewinds a spool for reading, and reports any earlier write that failed. */
bool afe_spool_rewind(FILE *spool, afe_error *error);

#endif
