#include "format/image/decoder.h"
#include "format/image/orientation.h"
#include "format/recognise.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct afe_image_reader {
    const char *name; /* NULL when reading codes; the caller then owns the input */
    afe_input input;
    const afe_array *array; /* in place of the input */
    const afe_decoder *decoder;
    void *state;
    afe_sample_layout layout;
    afe_oriented_image oriented;
    size_t next_row;
    uint16_t *samples;
    uint16_t *row;
};

#define MAGIC(text) text, sizeof(text) - 1

static const struct signature {
    const char *magic;
    size_t length;
    const afe_decoder *decoder;
    const char *refused; /* the name of a format that is known, and not read */
} signatures[] = {
    {MAGIC("\x89PNG"), &afe_png_decoder, NULL},
    {MAGIC("\xFF\xD8\xFF"), &afe_jpeg_decoder, NULL},
    {MAGIC("II*"), &afe_tiff_decoder, NULL},
    {MAGIC("II+"), &afe_tiff_decoder, NULL},
    {MAGIC("MM\0*"), &afe_tiff_decoder, NULL},
    {MAGIC("MM\0+"), &afe_tiff_decoder, NULL},
    {MAGIC("P1"), &afe_pnm_decoder, NULL},
    {MAGIC("P2"), &afe_pnm_decoder, NULL},
    {MAGIC("P3"), &afe_pnm_decoder, NULL},
    {MAGIC("P4"), &afe_pnm_decoder, NULL},
    {MAGIC("P5"), &afe_pnm_decoder, NULL},
    {MAGIC("P6"), &afe_pnm_decoder, NULL},
    {MAGIC("\xEF\xBB\xBFP"), &afe_pnm_decoder, NULL},

    {MAGIC("P7"), NULL, "PAM"},
    {MAGIC("GIF8"), NULL, "GIF"},
    {MAGIC("BM"), NULL, "BMP"},
    {MAGIC("RIFF"), NULL, "WebP or another RIFF file"},
    {MAGIC("%PDF"), NULL, "PDF"},
    {MAGIC("SIMPLE  ="), NULL, "FITS"},
    {MAGIC("\xFF\xFEP\0"), NULL, "UTF-16 text"},
    {MAGIC("\xFE\xFF\0P"), NULL, "UTF-16 text"},
};

bool afe_check_image_size(uint64_t width, uint64_t height, afe_error *error)
{
    if (width == 0 || height == 0)
        return afe_fail(error, "the picture has no pixels");
    if (width > AFE_MAX_IMAGE_WIDTH || height > AFE_MAX_IMAGE_HEIGHT)
        return afe_fail(error, "%" PRIu64 " x %" PRIu64 " pixels is over the limit of %u x %u",
                        width, height, AFE_MAX_IMAGE_WIDTH, AFE_MAX_IMAGE_HEIGHT);
    return true;
}

static const struct signature *signature_of(const afe_input *input)
{
    for (size_t i = 0; i < sizeof signatures / sizeof signatures[0]; i++) {
        if (memcmp(input->head, signatures[i].magic, signatures[i].length) == 0)
            return &signatures[i];
    }
    return NULL;
}

bool afe_image_has_signature(const afe_input *input)
{
    /* A table's heading may start as PNM does: "P1,P2,P3". */
    const char *next = input->head + 1 + strspn(input->head + 1, "0123456789,; \t");
    return signature_of(input) && !(input->head[0] == 'P' && *next == 'P');
}

static bool identify(afe_image_reader *reader, afe_error *error)
{
    const struct signature *known = signature_of(&reader->input);

    if (!reader->input.file)
        return afe_fail(error, "%s", strerror(EISDIR));
    if (!known && !afe_input_check_format(&reader->input, AFE_FOR_OTHER, error))
        return false;
    if (fseek(reader->input.file, 0, SEEK_SET) != 0)
        return afe_fail(error, "%s", strerror(errno));
    if (!known)
        return afe_fail(error, "not a PNG, TIFF, JPEG or PNM picture");
    reader->decoder = known->decoder;
    return reader->decoder ||
           afe_fail(error, "this is %s; convert it to PNG, TIFF, JPEG or PNM", known->refused);
}

/*
 * Only grey and RGB samples can be raw codes; the other colour models are converted. Floats have no
 * full scale to be inverted against.
 */
static bool keeps_codes(const afe_image_reader *reader)
{
    const afe_sample_layout *layout = &reader->layout;

    return !reader->name && (layout->colour == AFE_GREY || layout->colour == AFE_RGB ||
                             (layout->colour == AFE_GREY_INVERTED && layout->is_float));
}

static size_t words_per_sample(const afe_sample_layout *layout)
{
    return layout->is_float ? sizeof(float) / sizeof(uint16_t) : 1;
}

static bool start_page(afe_image_reader *reader, afe_image_info *info, afe_error *error)
{
    const afe_sample_layout *layout = &reader->layout;
    const size_t sample_size = words_per_sample(layout) * sizeof *reader->samples;

    *info = (afe_image_info){.width = layout->width,
                             .height = layout->height,
                             .channels = layout->colour <= AFE_GREY_INVERTED ? 1 : 3,
                             .depth = layout->max_value > UINT8_MAX ? 16 : 8,
                             .code_bits = 32 - (unsigned)__builtin_clz(layout->max_value | 1U)};
    if (layout->is_float && !keeps_codes(reader))
        return afe_fail(error, "floats are read only from a raw frame in grey or RGB; save it with "
                               "unsigned integers of 1 to 16 bits");
    if (layout->is_float)
        info->depth = info->code_bits = AFE_FLOAT_DEPTH;
    if (!reader->name && !keeps_codes(reader))
        info->depth = info->code_bits = 16;
    if (!afe_orientation_open(&reader->oriented, reader->name ? layout->orientation : 0, info,
                              error))
        return false;
    reader->samples = calloc(layout->width, layout->per_pixel * sample_size);
    reader->row = calloc(info->width > layout->width ? info->width : layout->width,
                         info->channels * sample_size);
    return (reader->samples && reader->row) || afe_fail_memory(error);
}

static bool start(afe_image_reader *reader, afe_image_info *info, afe_error *error)
{
    reader->state = calloc(1, reader->decoder->state_size);
    if (!reader->state)
        return afe_fail_memory(error);
    if (reader->array)
        *(afe_array *)reader->state = *reader->array;
    return reader->decoder->open(reader->state, reader->input.file, &reader->layout, error) &&
           start_page(reader, info, error);
}

bool afe_image_next_page(afe_image_reader *reader, afe_image_info *info, afe_error *error)
{
    free(reader->samples);
    free(reader->row);
    reader->samples = reader->row = NULL;
    reader->next_row = 0;
    reader->layout = (afe_sample_layout){0};
    *info = (afe_image_info){0};
    if (reader->decoder->next_page &&
        !reader->decoder->next_page(reader->state, &reader->layout, error))
        return false;
    return reader->layout.width == 0 || start_page(reader, info, error);
}

static afe_image_reader *open_reader(const char *name, afe_error *error)
{
    afe_image_reader *reader = calloc(1, sizeof *reader);

    if (reader)
        reader->name = name;
    else
        afe_error_set(error, "out of memory");
    return reader;
}

static void prefix_name(const afe_image_reader *reader, afe_error *error)
{
    if (reader->name)
        afe_error_prefix(error, reader->name);
}

static afe_image_reader *fail_and_close(afe_image_reader *reader, afe_error *error)
{
    prefix_name(reader, error);
    afe_image_close(reader);
    return NULL;
}

afe_image_reader *afe_image_open(const char *path, afe_image_info *info, afe_error *error)
{
    afe_image_reader *reader = open_reader(strcmp(path, "-") == 0 ? "standard input" : path, error);

    return !reader || (afe_input_open(&reader->input, path, error) && identify(reader, error) &&
                       start(reader, info, error))
               ? reader
               : fail_and_close(reader, error);
}

afe_image_reader *afe_image_open_codes(const afe_input *input, afe_image_info *info,
                                       afe_error *error)
{
    afe_image_reader *reader = open_reader(NULL, error);

    if (!reader)
        return NULL;
    reader->input = *input;
    return identify(reader, error) && start(reader, info, error) ? reader
                                                                 : fail_and_close(reader, error);
}

afe_image_reader *afe_image_open_array(const afe_array *array, afe_image_info *info,
                                       afe_error *error)
{
    afe_image_reader *reader = open_reader(array->name, error);

    if (!reader)
        return NULL;
    reader->array = array;
    reader->decoder = &afe_array_decoder;
    return start(reader, info, error) ? reader : fail_and_close(reader, error);
}

afe_image_reader *afe_image_open_chart(afe_image_info *info, afe_error *error)
{
    afe_image_reader *reader = open_reader("the test chart", error);

    if (!reader)
        return NULL;
    reader->decoder = &afe_chart_decoder;
    return start(reader, info, error) ? reader : fail_and_close(reader, error);
}

static bool read_stored_row(afe_image_reader *reader, size_t y, afe_error *error)
{
    const afe_sample_layout *layout = &reader->layout;
    const size_t kept_words = afe_colour_samples(layout->colour) * words_per_sample(layout);
    const size_t stored_words = layout->per_pixel * words_per_sample(layout);

    if (!reader->decoder->read(reader->state, y, reader->samples, error)) {
        prefix_name(reader, error);
        return false;
    }
    if (!keeps_codes(reader)) {
        afe_flatten_row(layout, reader->samples, reader->row);
        return true;
    }
    for (size_t x = 0; x < layout->width; x++)
        memcpy(reader->row + x * kept_words, reader->samples + x * stored_words,
               kept_words * sizeof *reader->row);
    return true;
}

const uint16_t *afe_image_read_row(afe_image_reader *reader, afe_error *error)
{
    const size_t y = reader->next_row++;

    if (!reader->oriented.pixels)
        return read_stored_row(reader, y, error) ? reader->row : NULL;
    for (size_t stored_y = 0; y == 0 && stored_y < reader->layout.height; stored_y++) {
        if (!read_stored_row(reader, stored_y, error))
            return NULL;
        afe_orientation_store_row(&reader->oriented, stored_y, reader->row);
    }
    afe_orientation_read_row(&reader->oriented, y, reader->row);
    return reader->row;
}

void afe_image_close(afe_image_reader *reader)
{
    if (!reader)
        return;
    if (reader->state && reader->decoder->close)
        reader->decoder->close(reader->state);
    if (reader->name)
        afe_input_close(&reader->input);
    free(reader->state);
    free(reader->oriented.pixels);
    free(reader->samples);
    free(reader->row);
    free(reader);
}
