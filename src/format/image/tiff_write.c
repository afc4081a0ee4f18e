/* Uncompressed strips, which every reader takes. */
#include "format/image/encoder.h"
#include "format/image/tiff_open.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

/* Classic TIFF ends at 4 GiB, and the strip tables need some of it. */
#define CLASSIC_LIMIT 0xF0000000U

typedef struct tiff_file {
    TIFF *tiff;
    afe_error tiff_error;
} tiff_file;

static bool failed(const tiff_file *t, afe_error *error)
{
    return afe_fail(error, "%.400s", errno != 0 ? strerror(errno) : t->tiff_error.text);
}

static bool create(void *state, const char *path, const afe_image_info *info, bool is_srgb,
                   afe_error *error)
{
    tiff_file *t = state;
    const uint64_t size = (uint64_t)info->width * info->height * info->channels * info->depth / 8;

    (void)is_srgb;
    if (!afe_tiff_load(error))
        return false;
    errno = 0;
    if (t->tiff && !afe_libtiff.TIFFWriteDirectory(t->tiff)) /* the page before */
        return failed(t, error);
    const int descriptor = t->tiff ? -1 : open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0)
        t->tiff = afe_tiff_open(descriptor, size < CLASSIC_LIMIT ? "w" : "w8", &t->tiff_error);

    TIFF *tiff = t->tiff;
    return (tiff && afe_libtiff.TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)info->width) &&
            afe_libtiff.TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)info->height) &&
            afe_libtiff.TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, info->depth) &&
            afe_libtiff.TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, info->channels) &&
            afe_libtiff.TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
            afe_libtiff.TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                                     info->channels == 1 ? PHOTOMETRIC_MINISBLACK
                                                         : PHOTOMETRIC_RGB) &&
            afe_libtiff.TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP,
                                     afe_libtiff.TIFFDefaultStripSize(tiff, 0))) ||
           failed(t, error);
}

static bool write_row(void *state, size_t y, void *samples, size_t size, afe_error *error)
{
    tiff_file *t = state;

    (void)size;
    errno = 0;
    return afe_libtiff.TIFFWriteScanline(t->tiff, samples, (uint32_t)y, 0) >= 0 || failed(t, error);
}

static bool finish(void *state, afe_error *error)
{
    tiff_file *t = state;

    errno = 0;
    return afe_libtiff.TIFFFlush(t->tiff) || failed(t, error);
}

static void destroy(void *state)
{
    tiff_file *t = state;
    if (t->tiff)
        afe_libtiff.TIFFClose(t->tiff);
}

const afe_encoder afe_tiff_encoder = {sizeof(tiff_file), false, create, write_row, finish, destroy};
