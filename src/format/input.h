/* A file to read more than once. A pipe is copied to a temporary file first. */
#ifndef AFEKIT_FORMAT_INPUT_H
#define AFEKIT_FORMAT_INPUT_H

#include "base/error.h"

#include <stdio.h>

/* Times in a file may be this far from zero, which leaves room to add and subtract picoseconds. */
#define AFE_LONGEST_S 3000000

typedef struct afe_input {
    const char *name; /* "-" is standard input */
    FILE *file;       /* NULL for a folder */
    char head[32];    /* the first bytes, and then zeros */
} afe_input;

/* Close it even if this fails. */
bool afe_input_open(afe_input *input, const char *name, afe_error *error);
void afe_input_close(afe_input *input);

bool afe_input_starts_with(const afe_input *input, const char *magic);

/* A file under $TMPDIR that has no name, and so goes when it is closed. */
FILE *afe_spool_open(afe_error *error);

/* Makes it ready for reading, and reports any write that failed. */
bool afe_spool_rewind(FILE *spool, afe_error *error);

#endif
