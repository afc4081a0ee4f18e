/* One image; colours are planes. FITS counts its rows from the bottom. */
#include "format/image/encoder.h"

#include <errno.h>
#include <fitsio.h>
#include <stdlib.h>
#include <string.h>

typedef struct fits_file {
    fitsfile *fits;
    int status; /* once it is set, CFITSIO's calls do nothing */
    afe_image_info info;
    uint8_t *plane_row;
} fits_file;

static bool succeeded(const fits_file *f, afe_error *error)
{
    char message[FLEN_STATUS];

    if (f->status == 0)
        return true;
    fits_get_errstatus(f->status, message);
    return afe_fail(error, "%s", f->status == WRITE_ERROR && errno ? strerror(errno) : message);
}

static bool create(void *state, const char *path, const afe_image_info *info, bool is_srgb,
                   afe_error *error)
{
    fits_file *f = state;
    long axes[] = {(long)info->width, (long)info->height, (long)info->channels};

    f->info = *info;
    f->plane_row = calloc(info->width, info->depth / 8);
    if (!f->plane_row)
        return afe_fail_memory(error);

    /* Unlike fits_create_file(), this gives brackets in a path no special meaning. */
    fits_create_diskfile(&f->fits, path, &f->status);
    fits_create_img(f->fits, info->depth == 8 ? BYTE_IMG : USHORT_IMG, info->channels == 1 ? 2 : 3,
                    axes, &f->status);
    fits_write_key_str(f->fits, "ROWORDER", "BOTTOM-UP", "", &f->status);
    if (!is_srgb)
        fits_write_key_str(f->fits, "BUNIT", "adu", "ADC codes", &f->status);
    return succeeded(f, error);
}

static bool write_row(void *state, size_t y, void *samples, size_t size, afe_error *error)
{
    fits_file *f = state;
    const afe_image_info *info = &f->info;
    const size_t sample_size = size / info->width / info->channels;

    for (unsigned channel = 0; channel < info->channels; channel++) {
        long first_pixel[] = {1, (long)(info->height - y), (long)channel + 1};
        for (size_t x = 0; x < info->width; x++)
            memcpy(f->plane_row + x * sample_size,
                   (const uint8_t *)samples + (x * info->channels + channel) * sample_size,
                   sample_size);
        fits_write_pix(f->fits, info->depth == 8 ? TBYTE : TUSHORT, first_pixel,
                       (LONGLONG)info->width, f->plane_row, &f->status);
    }
    return succeeded(f, error);
}

static bool finish(void *state, afe_error *error)
{
    fits_file *f = state;

    fits_close_file(f->fits, &f->status);
    f->fits = NULL;
    return succeeded(f, error);
}

static void destroy(void *state)
{
    fits_file *f = state;
    int ignored = 0;

    if (f->fits)
        fits_delete_file(f->fits, &ignored); /* closing would first fill the missing rows */
    free(f->plane_row);
}

const afe_encoder afe_fits_encoder = {sizeof(fits_file), false, create, write_row, finish, destroy};
