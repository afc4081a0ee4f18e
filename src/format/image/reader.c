#include "format/image/decoder.h"
#include "format/input.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct afe_image_reader {
    const char *name;
    afe_input input;
    const afe_decoder *decoder;
    void *state;
    afe_sample_layout layout;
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
    {MAGIC("\xFF\xFE"), NULL, "UTF-16 text"},
    {MAGIC("\xFE\xFF"), NULL, "UTF-16 text"},
    {MAGIC("P7"), NULL, "PAM"},
    {MAGIC("GIF8"), NULL, "GIF"},
    {MAGIC("BM"), NULL, "BMP"},
    {MAGIC("RIFF"), NULL, "WebP or another RIFF file"},
    {MAGIC("%PDF"), NULL, "PDF"},
    {MAGIC("SIMPLE  ="), NULL, "FITS"},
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

static bool identify(afe_image_reader *reader, afe_error *error)
{
    const char *refused = NULL;

    if (!reader->input.file)
        return afe_fail(error, "%s", strerror(EISDIR));
    if (fseek(reader->input.file, 0, SEEK_SET) != 0)
        return afe_fail(error, "%s", strerror(errno));
    for (size_t i = 0; i < sizeof signatures / sizeof signatures[0]; i++) {
        const struct signature *known = &signatures[i];
        if (memcmp(reader->input.head, known->magic, known->length) == 0) {
            reader->decoder = known->decoder;
            refused = known->refused;
        }
    }
    if (refused)
        return afe_fail(error, "this is %s; convert it to PNG, TIFF, JPEG or PNM", refused);
    return reader->decoder || afe_fail(error, "not a PNG, TIFF, JPEG or PNM picture");
}

static bool start(afe_image_reader *reader, afe_image_info *info, afe_error *error)
{
    afe_sample_layout *layout = &reader->layout;

    reader->state = calloc(1, reader->decoder->state_size);
    if (!reader->state)
        return afe_fail_memory(error);
    if (!reader->decoder->open(reader->state, reader->input.file, layout, error))
        return false;

    *info = (afe_image_info){.width = layout->width,
                             .height = layout->height,
                             .channels = layout->colour <= AFE_GREY_INVERTED ? 1 : 3,
                             .depth = layout->max_value > UINT8_MAX ? 16 : 8};
    reader->samples = calloc(layout->width, layout->per_pixel * sizeof *reader->samples);
    reader->row = calloc(layout->width, info->channels * sizeof *reader->row);
    return (reader->samples && reader->row) || afe_fail_memory(error);
}

static afe_image_reader *open_reader(const char *path, afe_image_info *info, afe_error *error)
{
    afe_image_reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        afe_error_set(error, "out of memory");
        return NULL;
    }

    reader->name = "the test chart";
    if (path)
        reader->name = strcmp(path, "-") == 0 ? "standard input" : path;
    else
        reader->decoder = &afe_chart_decoder;
    if ((!path || (afe_input_open(&reader->input, path, error) && identify(reader, error))) &&
        start(reader, info, error))
        return reader;
    afe_error_blame(error, reader->name);
    afe_image_close(reader);
    return NULL;
}

afe_image_reader *afe_image_open(const char *path, afe_image_info *info, afe_error *error)
{
    return open_reader(path, info, error);
}

afe_image_reader *afe_image_open_chart(afe_image_info *info, afe_error *error)
{
    return open_reader(NULL, info, error);
}

const uint16_t *afe_image_read_row(afe_image_reader *reader, afe_error *error)
{
    if (!reader->decoder->read(reader->state, reader->next_row++, reader->samples, error)) {
        afe_error_blame(error, reader->name);
        return NULL;
    }
    afe_flatten_row(&reader->layout, reader->samples, reader->row);
    return reader->row;
}

void afe_image_close(afe_image_reader *reader)
{
    if (!reader)
        return;
    if (reader->state && reader->decoder->close)
        reader->decoder->close(reader->state);
    afe_input_close(&reader->input);
    free(reader->state);
    free(reader->samples);
    free(reader->row);
    free(reader);
}
