/* Pictures, read and written a row at a time. */
#ifndef AFEKIT_FORMAT_IMAGE_IMAGE_H
#define AFEKIT_FORMAT_IMAGE_IMAGE_H

#include "format/array.h"
#include "format/input.h"

#include <stddef.h>
#include <stdint.h>

#define AFE_MAX_IMAGE_WIDTH 262144U
#define AFE_MAX_IMAGE_HEIGHT 16777216U

/* Only a reader of codes gives this depth. A row then has the bytes of floats. */
#define AFE_FLOAT_DEPTH 32U

/* In a row, samples run from 0 to 65535 at either depth, and colours are interleaved. */
typedef struct afe_image_info {
    size_t width;
    size_t height;
    unsigned channels;  /* 1 or 3 */
    unsigned depth;     /* 8 or 16: enough for the file's samples; or AFE_FLOAT_DEPTH */
    unsigned code_bits; /* the samples' real width; set only when reading */
} afe_image_info;

typedef struct afe_image_reader afe_image_reader;
typedef struct afe_image_writer afe_image_writer;

/*
 * Opens a PNG, TIFF, JPEG or PNM, recognised by content. "-" is standard input. The picture is
 * turned upright, and any transparency is laid over white.
 */
afe_image_reader *afe_image_open(const char *path, afe_image_info *info, afe_error *error);

/*
 * For raw frames: the rows have the file's own numbers and order, unscaled and without alpha,
 * and an error does not name the file. The input must outlive the reader.
 */
afe_image_reader *afe_image_open_codes(const afe_input *input, afe_image_info *info,
                                       afe_error *error);

/* Moves a reader of codes to a TIFF's next page. After the last page, `info` is zeroed. */
bool afe_image_next_page(afe_image_reader *reader, afe_image_info *info, afe_error *error);

/* Whether the input starts like a picture, even one in a format that cannot be read. */
bool afe_image_has_signature(const afe_input *input);

/* Reads the rows from where they are, so the array must outlive the reader. */
afe_image_reader *afe_image_open_array(const afe_array *array, afe_image_info *info,
                                       afe_error *error);

/* The built-in test chart. */
afe_image_reader *afe_image_open_chart(afe_image_info *info, afe_error *error);

/* The next row from the top, valid until the next call. */
const uint16_t *afe_image_read_row(afe_image_reader *reader, afe_error *error);
void afe_image_close(afe_image_reader *reader);

typedef struct afe_image_format {
    const char *extension;
    unsigned channels; /* the only number of channels that it can hold; 0 for any */
    const struct afe_encoder *encoder;
} afe_image_format;

const afe_image_format *afe_image_format_named(const char *extension, afe_error *error);

/* `path` must not exist. `is_srgb` is false for codes, which are not colours. */
afe_image_writer *afe_image_create(const afe_image_format *format, const char *path,
                                   const afe_image_info *info, bool is_srgb, afe_error *error);
bool afe_image_write_row(afe_image_writer *writer, const uint16_t *row, afe_error *error);

/* Starts another page of codes, after the last row of one. Only TIFF has pages. */
bool afe_image_add_page(afe_image_writer *writer, const afe_image_info *info, afe_error *error);

/* Completes the file, after its last row. */
bool afe_image_finish(afe_image_writer *writer, afe_error *error);
void afe_image_destroy(afe_image_writer *writer);

#endif
