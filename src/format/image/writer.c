#include "base/names.h"
#include "format/image/encoder.h"

#include <stdlib.h>
#include <string.h>

struct afe_image_writer {
    const afe_encoder *encoder;
    void *state;
    afe_image_info info;
    size_t next_row;
    uint8_t *bytes;
};

static const afe_image_format formats[] = {
    {"png", 0, &afe_png_encoder},   {"tif", 0, &afe_tiff_encoder}, {"tiff", 0, &afe_tiff_encoder},
    {"pnm", 0, &afe_pnm_encoder},   {"ppm", 3, &afe_pnm_encoder},  {"pgm", 1, &afe_pnm_encoder},
    {"fits", 0, &afe_fits_encoder}, {"fit", 0, &afe_fits_encoder}, {"fts", 0, &afe_fits_encoder},
};

const afe_image_format *afe_image_format_named(const char *extension, afe_error *error)
{
    for (size_t i = 0; i < sizeof formats / sizeof formats[0]; i++) {
        if (afe_names_equal(extension, formats[i].extension))
            return &formats[i];
    }
    afe_error_set(error, "cannot write '%s' pictures; use png, tif, pnm, ppm, pgm or fits",
                  extension);
    return NULL;
}

afe_image_writer *afe_image_create(const afe_image_format *format, const char *path,
                                   const afe_image_info *info, bool is_srgb, afe_error *error)
{
    afe_image_writer *writer = calloc(1, sizeof *writer);

    if (writer) {
        writer->encoder = format->encoder;
        writer->info = *info;
        writer->bytes = calloc(info->width, info->channels * info->depth / 8);
        writer->state = writer->bytes ? calloc(1, format->encoder->state_size) : NULL;
    }
    if (!writer || !writer->state)
        afe_error_set(error, "out of memory");
    else if (writer->encoder->create(writer->state, path, info, is_srgb, error))
        return writer;
    afe_image_destroy(writer);
    return NULL;
}

bool afe_image_add_page(afe_image_writer *writer, const afe_image_info *info, afe_error *error)
{
    if (writer->encoder != &afe_tiff_encoder)
        return afe_fail(error, "only a TIFF has pages");
    free(writer->bytes);
    writer->bytes = calloc(info->width, info->channels * info->depth / 8);
    writer->info = *info;
    writer->next_row = 0;
    return (writer->bytes || afe_fail_memory(error)) &&
           writer->encoder->create(writer->state, NULL, info, false, error);
}

/* Rounds to 8 bits: (sample + 128) / 257, in steps that vectorize well. 65281 is 2^24 / 257. */
static uint8_t nearest_byte(uint16_t sample)
{
    const uint16_t in_256ths = (uint16_t)(sample * UINT32_C(65281) >> 16);
    return (uint8_t)((uint16_t)(in_256ths + 128) >> 8);
}

bool afe_image_write_row(afe_image_writer *writer, const uint16_t *row, afe_error *error)
{
    const size_t count = writer->info.width * writer->info.channels;
    uint8_t *bytes = writer->bytes;

    if (writer->info.depth == 8) {
        for (size_t i = 0; i < count; i++)
            bytes[i] = nearest_byte(row[i]);
    } else if (writer->encoder->big_endian) {
        for (size_t i = 0; i < count; i++) {
            bytes[2 * i] = (uint8_t)(row[i] >> 8);
            bytes[2 * i + 1] = (uint8_t)row[i];
        }
    } else {
        memcpy(bytes, row, count * sizeof *row);
    }
    return writer->encoder->write(writer->state, writer->next_row++, bytes,
                                  count * writer->info.depth / 8, error);
}

bool afe_image_finish(afe_image_writer *writer, afe_error *error)
{
    return writer->encoder->finish(writer->state, error);
}

void afe_image_destroy(afe_image_writer *writer)
{
    if (!writer)
        return;
    if (writer->state)
        writer->encoder->destroy(writer->state);
    free(writer->state);
    free(writer->bytes);
    free(writer);
}
