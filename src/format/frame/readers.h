/* What each format supplies to read.c and write.c. */
#ifndef AFEKIT_FORMAT_FRAME_READERS_H
#define AFEKIT_FORMAT_FRAME_READERS_H

#include "format/frame/frame_file.h"
#include "format/input.h"

/* The file is at its start. A reader sets `word_bits` only if its format determines them. */
typedef bool afe_frame_reader(afe_frame *frame, const afe_input *input,
                              const afe_frame_hints *hints, afe_error *error);

afe_frame_reader afe_read_binary, afe_read_npy, afe_read_fits, afe_read_columns;

void afe_write_npy(const afe_frame *frame, FILE *file);
void afe_write_columns(const afe_frame *frame, FILE *file);

/* How a binary file stores a number. */
typedef struct afe_number_type {
    char kind; /* 'u', 'i' or 'f' */
    unsigned size;
    bool big_endian;
} afe_number_type;

bool afe_read_numbers(FILE *file, afe_number_type type, float *values, size_t count,
                      afe_error *error);
uint64_t afe_file_size(FILE *file);

#endif
