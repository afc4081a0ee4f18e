/* PBM, PGM and PPM, plain and raw. */
#include "format/image/decoder.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct pnm {
    FILE *file;
    bool plain;
    bool bitmap;
    unsigned max_value;
    unsigned bits;
    size_t row_samples;
    uint8_t *bytes;
} pnm;

static int next_outside_comments(FILE *file)
{
    int c = getc(file);
    if (c != '#')
        return c;
    while (c != '\n' && c != '\r' && c != EOF)
        c = getc(file);
    return c;
}

/* Also consumes the blank after the number. A bitmap's pixels are single digits, and need none. */
static bool read_number(FILE *file, bool lone_digit, uint64_t *value, afe_error *error)
{
    int c = next_outside_comments(file);
    while (isspace(c))
        c = next_outside_comments(file);
    if (c == EOF)
        return afe_fail(error, "the file is cut short");

    for (*value = 0; isdigit(c) && *value <= UINT32_MAX; c = next_outside_comments(file)) {
        *value = *value * 10 + (uint64_t)(c - '0');
        if (lone_digit)
            return true;
    }
    return c == EOF || isspace(c) ||
           afe_fail(error, "PNM has whole numbers and blanks, but not at byte %ld", ftell(file));
}

static bool open_pnm(void *state, FILE *file, afe_sample_layout *layout, afe_error *error)
{
    pnm *p = state;
    uint64_t width = 0;
    uint64_t height = 0;
    uint64_t max_value = 1;

    /* An editor may have put a byte-order mark in front of a plain file. */
    for (int c = 0; c != 'P' && c != EOF;)
        c = getc(file);
    const int kind = getc(file) - '1';
    if (kind < 0 || kind > 5)
        return afe_fail(error, "not a PNG, TIFF, JPEG or PNM picture");
    *p = (pnm){.file = file, .plain = kind < 3, .bitmap = kind % 3 == 0};
    if (!read_number(file, false, &width, error) || !read_number(file, false, &height, error) ||
        !afe_check_image_size(width, height, error) ||
        (!p->bitmap && !read_number(file, false, &max_value, error)))
        return false;
    if (max_value == 0 || max_value > UINT16_MAX)
        return afe_fail(error, "the header's maximum value is not from 1 to 65535");

    static const afe_colour_model models[] = {AFE_GREY_INVERTED, AFE_GREY, AFE_RGB};
    *layout = (afe_sample_layout){.width = (size_t)width,
                                  .height = (size_t)height,
                                  .colour = models[kind % 3],
                                  .per_pixel = afe_colour_samples(models[kind % 3]),
                                  .max_value = (unsigned)max_value};
    p->max_value = layout->max_value;
    p->bits = max_value > UINT8_MAX ? 16 : 8;
    if (p->bitmap)
        p->bits = 1;
    p->row_samples = layout->width * layout->per_pixel;
    p->bytes = calloc(p->row_samples, 2);
    return p->bytes || afe_fail_memory(error);
}

static bool over_maximum(const pnm *p, size_t y, afe_error *error)
{
    return afe_fail(error, "row %zu has a value over the header's maximum of %u", y + 1,
                    p->max_value);
}

static bool read_plain(pnm *p, size_t y, uint16_t *samples, afe_error *error)
{
    for (size_t i = 0; i < p->row_samples; i++) {
        uint64_t value = 0;
        if (!read_number(p->file, p->bitmap, &value, error))
            return false;
        if (value > p->max_value)
            return over_maximum(p, y, error);
        samples[i] = (uint16_t)value;
    }
    return true;
}

static bool read_pnm(void *state, size_t y, uint16_t *samples, afe_error *error)
{
    pnm *p = state;
    const size_t size = (p->row_samples * p->bits + 7) / 8;

    if (p->plain)
        return read_plain(p, y, samples, error);
    if (fread(p->bytes, 1, size, p->file) != size)
        return afe_fail(error, "the file is cut short in row %zu", y + 1);
    afe_unpack_samples(p->bytes, p->bits, samples, 1, p->row_samples);
    for (size_t i = 0; p->max_value + 1 < 1U << p->bits && i < p->row_samples; i++) {
        if (samples[i] > p->max_value)
            return over_maximum(p, y, error);
    }
    return true;
}

static void close_pnm(void *state)
{
    free(((pnm *)state)->bytes);
}

const afe_decoder afe_pnm_decoder = {sizeof(pnm), open_pnm, read_pnm, close_pnm, NULL};
