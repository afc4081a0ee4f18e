/* Reads text by lines or by words: UTF-8 or UTF-16, with or without a BOM, with any line ending. */
#ifndef AFEKIT_FORMAT_TEXT_H
#define AFEKIT_FORMAT_TEXT_H

#include "format/input.h"

#include <stdint.h>

typedef struct afe_text afe_text;

/* By its first bytes. It moves the file's position. */
bool afe_input_is_text(const afe_input *input);

/* From the start of the input. */
afe_text *afe_text_open(const afe_input *input, afe_error *error);
void afe_text_close(afe_text *text);

/* Valid until the next call, and the caller's to change. NULL at the end, or after a failure. */
char *afe_text_line(afe_text *text);
char *afe_text_word(afe_text *text);

/*
 * For a reader in a hurry: what is at hand, as it is in the file, with a zero at its end. It may
 * then pass over words of it, each with the blank or the line ending behind it.
 */
const char *afe_text_at_hand(const afe_text *text);
void afe_text_pass(afe_text *text, const char *end, uint64_t lines);

/* Of the last line or word. */
uint64_t afe_text_line_number(const afe_text *text);
bool afe_text_was_cut(const afe_text *text); /* the file ended right behind it */

/* After NULL: false if that was a failure. */
bool afe_text_ended(const afe_text *text, afe_error *error);

/* Puts "line N: " before the error, and returns false. */
bool afe_text_blame(const afe_text *text, afe_error *error);
#define afe_text_fail(text, error, ...)                                                            \
    (afe_error_set(error, __VA_ARGS__), afe_text_blame(text, error), false)

/* A copy that is safe to show: valid UTF-8, taking stray bytes for Latin-1, with no controls. */
char *afe_text_clean_copy(const char *name);

#endif
