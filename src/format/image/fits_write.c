/*
 * One image, by the FITS Standard 4.0. Colours are planes, and rows count from the bottom, so a row
 * of pixels goes to several places in the file. CFITSIO is slow at that, and is not used here.
 */
#include "format/fits_header.h"
#include "format/image/encoder.h"
#include "format/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAND_BYTES = 1 << 18 };

typedef struct fits_file {
    int descriptor;
    afe_image_info info;
    size_t row_bytes; /* in one plane */
    size_t band_rows;
    uint8_t *band; /* for each plane, rows that are written together, in the file's order */
} fits_file;

static off_t row_offset(const fits_file *f, unsigned plane, size_t row)
{
    return AFE_FITS_RECORD_BYTES +
           ((off_t)plane * (off_t)f->info.height + (off_t)row) * (off_t)f->row_bytes;
}

static bool write_header(const fits_file *f, bool is_srgb, afe_error *error)
{
    const afe_image_info *info = &f->info;
    uint8_t header[AFE_FITS_RECORD_BYTES];
    uint8_t *out = afe_begin_fits_header(header);

    out = afe_put_fits_integer(out, "BITPIX", info->depth, "");
    out = afe_put_fits_integer(out, "NAXIS", info->channels == 1 ? 2 : 3, "");
    out = afe_put_fits_integer(out, "NAXIS1", (int64_t)info->width, "");
    out = afe_put_fits_integer(out, "NAXIS2", (int64_t)info->height, "");
    if (info->channels > 1)
        out = afe_put_fits_integer(out, "NAXIS3", info->channels, "");
    out = afe_put_fits_card(out, "EXTEND", "T", "");
    if (info->depth == 16) {
        out = afe_put_fits_integer(out, "BZERO", 32768, "");
        out = afe_put_fits_integer(out, "BSCALE", 1, "");
    }
    out = afe_put_fits_string(out, "ROWORDER", "BOTTOM-UP", "");
    if (!is_srgb)
        out = afe_put_fits_string(out, "BUNIT", "adu", "ADC codes");
    afe_end_fits_header(out);
    return afe_write_at(f->descriptor, 0, header, sizeof header, error);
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
            !afe_write_at(f->descriptor, row_offset(f, plane, row), first, held * f->row_bytes,
                          error))
            return false;
    }
    return true;
}

static bool finish(void *state, afe_error *error)
{
    static const uint8_t padding[AFE_FITS_RECORD_BYTES];
    fits_file *f = state;
    const off_t end = row_offset(f, f->info.channels, 0);

    if (!afe_write_at(f->descriptor, end, padding, afe_fits_padding((uint64_t)end), error))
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
