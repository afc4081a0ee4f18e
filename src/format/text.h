/* Reads text by lines or by words: UTF-8 or UTF-16, with or without a BOM, with any line ending. */
#ifndef AFEKIT_FORMAT_TEXT_H
#define AFEKIT_FORMAT_TEXT_H

#include "format/input.h"

#include <stdint.h>

#define AFE_DOS_EOF '\x1A' /* Ctrl-Z, which ends a DOS text file */

typedef struct afe_text afe_text;

/* Judges by the first kilobyte. It moves the file's position. */
bool afe_input_is_text(const afe_input *input);

/* Reading begins at the start of the input. */
afe_text *afe_text_open(const afe_input *input, afe_error *error);
void afe_text_close(afe_text *text);

/*
 * A line loses a terminal's colour codes, and the zeros that pad a header.
 * The result may be modified, and lasts until the next call. NULL at the end, or on failure.
 */
char *afe_text_line(afe_text *text);
char *afe_text_word(afe_text *text);

/*
 * A fast path. afe_text_peek() returns the buffered text that has not been read, with its line
 * endings as they are, and terminated by a zero. afe_text_skip() consumes it up to `end`, which
 * must follow the blank or line ending after a word. `lines` is the number of line endings skipped.
 */
const char *afe_text_peek(const afe_text *text);
void afe_text_skip(afe_text *text, const char *end, uint64_t lines);

/* The line number of the last line or word that was read. */
uint64_t afe_text_line_number(const afe_text *text);

/* Whether the file ends right after that line or word, which may therefore be incomplete. */
bool afe_text_at_eof(const afe_text *text);

/* Call it after a NULL line or word. Returns false, and sets the error, if reading failed. */
bool afe_text_check(const afe_text *text, afe_error *error);

/* Puts "line N: " before the error, and returns false. */
bool afe_text_prefix_line(const afe_text *text, afe_error *error);
#define afe_text_fail(text, error, ...)                                                            \
    (afe_error_set(error, __VA_ARGS__), afe_text_prefix_line(text, error), false)

/*
 * Allocates a copy that is safe to display: valid UTF-8, with no control characters. Bytes that are
 * not UTF-8 are read as Latin-1.
 */
char *afe_text_clean_copy(const char *name);

/* The same into a buffer, with as many whole characters as fit. */
void afe_text_clean(char *to, size_t size, const char *name);

#endif
