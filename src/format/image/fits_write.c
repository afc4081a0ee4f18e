/*
 * One image, by the FITS Standard 4.0. Colours are planes, and rows count from the bottom, so a row
 * of pixels goes to several places in the file. CFITSIO is slow at that, and is not used here.
 */
#include "format/image/encoder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RECORD_BYTES = 2880, CARD_BYTES = 80, BAND_BYTES = 1 << 18 };

typedef struct fits_file {
    int descriptor;
    afe_image_info info;
    size_t row_bytes; /* in one plane */
    size_t band_rows;
    uint8_t *band; /* for each plane, rows that are written together, in the file's order */
} fits_file;

static bool write_at(const fits_file *f, off_t offset, const void *bytes, size_t size,
                     afe_error *error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            pwrite(f->descriptor, (const char *)bytes + done, size - done, offset + (off_t)done);
        if (count < 0)
            return afe_fail(error, "%s", strerror(errno));
        done += (size_t)count;
    }
    return true;
}

static off_t row_offset(const fits_file *f, unsigned plane, size_t row)
{
    return RECORD_BYTES + ((off_t)plane * (off_t)f->info.height + (off_t)row) * (off_t)f->row_bytes;
}

static void add_card(char *header, const char *card)
{
    sprintf(header + strlen(header), "%-*s", CARD_BYTES, card);
}

static void add_number(char *header, const char *keyword, size_t value)
{
    char card[CARD_BYTES];

    snprintf(card, sizeof card, "%-8s= %20zu", keyword, value);
    add_card(header, card);
}

static bool write_header(const fits_file *f, bool is_srgb, afe_error *error)
{
    const afe_image_info *info = &f->info;
    char header[RECORD_BYTES + 1] = "";

    add_card(header, "SIMPLE  =                    T");
    add_number(header, "BITPIX", info->depth);
    add_number(header, "NAXIS", info->channels == 1 ? 2 : 3);
    add_number(header, "NAXIS1", info->width);
    add_number(header, "NAXIS2", info->height);
    if (info->channels > 1)
        add_number(header, "NAXIS3", info->channels);
    add_card(header, "EXTEND  =                    T");
    if (info->depth == 16) {
        add_number(header, "BZERO", 32768);
        add_number(header, "BSCALE", 1);
    }
    add_card(header, "ROWORDER= 'BOTTOM-UP'");
    if (!is_srgb)
        add_card(header, "BUNIT   = 'adu     '           / ADC codes");
    add_card(header, "END");
    while (strlen(header) < RECORD_BYTES)
        add_card(header, "");
    return write_at(f, 0, header, RECORD_BYTES, error);
}

static bool create(void *state, const char *path, const afe_image_info *info, bool is_srgb,
                   afe_error *error)
{
    fits_file *f = state;

    f->descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (f->descriptor < 0)
        return afe_fail(error, "%s", strerror(errno));
    f->info = *info;
    f->row_bytes = info->width * info->depth / 8;
    f->band_rows = BAND_BYTES / f->row_bytes + 1;
    f->band = calloc(f->band_rows * info->channels, f->row_bytes);
    return (f->band || afe_fail_memory(error)) && write_header(f, is_srgb, error);
}

/* Samples of 16 bits are signed, and BZERO restores them. */
static void take_plane(const afe_image_info *info, const uint8_t *samples, unsigned plane,
                       uint8_t *restrict row)
{
    const size_t width = info->width;
    const size_t step = info->channels;

    for (size_t x = 0; info->depth == 8 && x < width; x++)
        row[x] = samples[x * step + plane];
    for (size_t x = 0; info->depth == 16 && x < width; x++) {
        row[2 * x] = samples[2 * (x * step + plane)] ^ 0x80;
        row[2 * x + 1] = samples[2 * (x * step + plane) + 1];
    }
}

static bool write_row(void *state, size_t y, void *samples, size_t size, afe_error *error)
{
    fits_file *f = state;
    const size_t held = y % f->band_rows + 1;
    const size_t row = f->info.height - 1 - y;

    (void)size;
    for (unsigned plane = 0; plane < f->info.channels; plane++) {
        uint8_t *first = f->band + ((plane + 1) * f->band_rows - held) * f->row_bytes;

        take_plane(&f->info, samples, plane, first);
        if ((held == f->band_rows || row == 0) &&
            !write_at(f, row_offset(f, plane, row), first, held * f->row_bytes, error))
            return false;
    }
    return true;
}

static bool finish(void *state, afe_error *error)
{
    static const uint8_t padding[RECORD_BYTES];
    fits_file *f = state;
    const off_t end = row_offset(f, f->info.channels, 0);

    if (!write_at(f, end, padding, (size_t)(RECORD_BYTES - end % RECORD_BYTES) % RECORD_BYTES,
                  error))
        return false;

    const int descriptor = f->descriptor;
    f->descriptor = -1;
    return close(descriptor) == 0 || afe_fail(error, "%s", strerror(errno));
}

static void destroy(void *state)
{
    fits_file *f = state;

    if (f->descriptor >= 0)
        close(f->descriptor);
    free(f->band);
}

const afe_encoder afe_fits_encoder = {sizeof(fits_file), true, create, write_row, finish, destroy};
