/* The pages of a TIFF file: strips or tiles, interleaved or in planes. */
#include "format/image/decoder.h"
#include "format/image/tiff_open.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_SAMPLES_PER_PIXEL = 16 };

/* A strip is a tile as wide as the picture. A band is a row of tiles, in every plane. */
typedef struct tiff_file {
    TIFF *tiff;
    afe_error tiff_error;
    size_t width;
    unsigned per_pixel;
    uint16_t bits;
    unsigned planes;
    uint32_t tile_width;
    uint32_t tile_height;
    size_t tiles_across;
    size_t tile_size;
    size_t tile_row_size;
    bool by_scanline; /* a band is then one row, however tall the strips are */
    uint8_t *band;
} tiff_file;

static bool damaged(const tiff_file *t, afe_error *error)
{
    return afe_fail(error, "the TIFF is cut short or damaged: %.400s", t->tiff_error.text);
}

static uint16_t short_field(TIFF *tiff, uint32_t tag)
{
    uint16_t value = 0;
    afe_libtiff.TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static bool read_colour_model(tiff_file *t, afe_sample_layout *layout, afe_error *error)
{
    const uint16_t photometric = short_field(t->tiff, TIFFTAG_PHOTOMETRIC);

    switch (photometric) {
    case PHOTOMETRIC_MINISWHITE:
        layout->colour = AFE_GREY_INVERTED;
        return true;
    case PHOTOMETRIC_MINISBLACK:
        layout->colour = AFE_GREY;
        return true;
    case PHOTOMETRIC_RGB:
        layout->colour = AFE_RGB;
        return true;
    case PHOTOMETRIC_SEPARATED:
        layout->colour = AFE_CMYK;
        return true;
    case PHOTOMETRIC_PALETTE:
        layout->colour = AFE_PALETTE;
        return afe_libtiff.TIFFGetField(t->tiff, TIFFTAG_COLORMAP, &layout->palette[0],
                                        &layout->palette[1], &layout->palette[2]) ||
               afe_fail(error, "the TIFF's palette is missing");
    case PHOTOMETRIC_YCBCR:
        layout->colour = AFE_RGB;
        return (short_field(t->tiff, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG && t->planes == 1 &&
                afe_libtiff.TIFFSetField(t->tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB)) ||
               afe_fail(error, "YCbCr TIFF is supported with JPEG compression only");
    default:
        return afe_fail(error, "TIFF colour space %u is not supported; save it as RGB",
                        photometric);
    }
}

static afe_alpha read_alpha(TIFF *tiff)
{
    uint16_t count = 0;
    const uint16_t *kinds = NULL;

    if (!afe_libtiff.TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds) || count == 0)
        return AFE_OPAQUE;
    if (kinds[0] == EXTRASAMPLE_ASSOCALPHA)
        return AFE_ALPHA_PREMULTIPLIED;
    return kinds[0] == EXTRASAMPLE_UNASSALPHA ? AFE_ALPHA_STRAIGHT : AFE_OPAQUE;
}

static bool read_layout(tiff_file *t, afe_sample_layout *layout, afe_error *error)
{
    uint32_t width = 0;
    uint32_t height = 0;

    afe_libtiff.TIFFGetField(t->tiff, TIFFTAG_IMAGEWIDTH, &width);
    afe_libtiff.TIFFGetField(t->tiff, TIFFTAG_IMAGELENGTH, &height);
    if (!afe_check_image_size(width, height, error))
        return false;
    t->width = width;
    t->bits = short_field(t->tiff, TIFFTAG_BITSPERSAMPLE);
    t->per_pixel = short_field(t->tiff, TIFFTAG_SAMPLESPERPIXEL);
    t->planes =
        short_field(t->tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? t->per_pixel : 1;

    const uint16_t format = short_field(t->tiff, TIFFTAG_SAMPLEFORMAT);
    const bool is_float = format == SAMPLEFORMAT_IEEEFP && t->bits == AFE_FLOAT_DEPTH;
    if (!is_float && (t->bits == 0 || t->bits > 16 || format != SAMPLEFORMAT_UINT))
        return afe_fail(error, "TIFF samples must be unsigned integers of 1 to 16 bits, or in a "
                               "raw frame 32-bit floats");

    *layout = (afe_sample_layout){.width = width,
                                  .height = height,
                                  .alpha = read_alpha(t->tiff),
                                  .per_pixel = t->per_pixel,
                                  .max_value = is_float ? 0 : (1U << t->bits) - 1,
                                  .is_float = is_float,
                                  .orientation = short_field(t->tiff, TIFFTAG_ORIENTATION)};
    if (!read_colour_model(t, layout, error))
        return false;
    if (t->per_pixel < afe_colour_samples(layout->colour) + (layout->alpha != AFE_OPAQUE) ||
        t->per_pixel > MAX_SAMPLES_PER_PIXEL)
        return afe_fail(error, "%u samples a pixel do not fit the TIFF's colour space",
                        t->per_pixel);
    return true;
}

static bool allocate_band(tiff_file *t, size_t height, afe_error *error)
{
    t->tile_width = (uint32_t)t->width;
    t->tile_height = 1;
    if (afe_libtiff.TIFFIsTiled(t->tiff)) {
        afe_libtiff.TIFFGetField(t->tiff, TIFFTAG_TILEWIDTH, &t->tile_width);
        afe_libtiff.TIFFGetField(t->tiff, TIFFTAG_TILELENGTH, &t->tile_height);
    } else if (t->planes > 1) {
        afe_libtiff.TIFFGetFieldDefaulted(t->tiff, TIFFTAG_ROWSPERSTRIP, &t->tile_height);
        t->tile_height = t->tile_height < height ? t->tile_height : (uint32_t)height;
    } else {
        t->by_scanline = true;
    }

    const uint64_t row_size = afe_libtiff.TIFFIsTiled(t->tiff)
                                  ? afe_libtiff.TIFFTileRowSize64(t->tiff)
                                  : afe_libtiff.TIFFScanlineSize64(t->tiff);
    const uint64_t row_bits = (uint64_t)t->tile_width * t->bits * (t->per_pixel / t->planes);
    if (row_bits == 0 || t->tile_height == 0 || row_size * 8 < row_bits)
        return damaged(t, error);
    t->tiles_across = (t->width - 1) / t->tile_width + 1;
    if (row_size > AFE_MAX_DECODER_BYTES / t->tile_height / t->tiles_across / t->planes)
        return afe_fail(error, "a row of the TIFF's tiles or strips must fit in 1 GiB");

    t->tile_row_size = (size_t)row_size;
    t->tile_size = t->tile_row_size * t->tile_height;
    t->band = calloc(t->tiles_across * t->planes, t->tile_size);
    return t->band || afe_fail_memory(error);
}

static bool open_tiff(void *state, FILE *file, afe_sample_layout *layout, afe_error *error)
{
    tiff_file *t = state;

    if (!afe_tiff_load(error))
        return false;
    const int descriptor = lseek(fileno(file), 0, SEEK_SET) == 0 ? dup(fileno(file)) : -1;
    if (descriptor < 0)
        return afe_fail(error, "%s", strerror(errno));
    t->tiff = afe_tiff_open(descriptor, "rm", &t->tiff_error);
    if (!t->tiff)
        return damaged(t, error);
    return read_layout(t, layout, error) && allocate_band(t, layout->height, error);
}

/* Thumbnails and masks are no pages. */
static bool next_page(void *state, afe_sample_layout *layout, afe_error *error)
{
    tiff_file *t = state;

    free(t->band);
    *t = (tiff_file){.tiff = t->tiff};
    while (!afe_libtiff.TIFFLastDirectory(t->tiff)) {
        uint32_t kind = 0;
        if (!afe_libtiff.TIFFReadDirectory(t->tiff))
            return damaged(t, error);
        afe_libtiff.TIFFGetField(t->tiff, TIFFTAG_SUBFILETYPE, &kind);
        if (!(kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)))
            return read_layout(t, layout, error) && allocate_band(t, layout->height, error);
    }
    return true;
}

static bool read_tile(const tiff_file *t, uint32_t x, uint32_t y, uint16_t plane, uint8_t *tile)
{
    const tmsize_t size = (tmsize_t)t->tile_size;

    if (t->by_scanline)
        return afe_libtiff.TIFFReadScanline(t->tiff, tile, y, 0) >= 0;
    if (afe_libtiff.TIFFIsTiled(t->tiff))
        return afe_libtiff.TIFFReadEncodedTile(
                   t->tiff, afe_libtiff.TIFFComputeTile(t->tiff, x, y, 0, plane), tile, size) >= 0;
    return afe_libtiff.TIFFReadEncodedStrip(
               t->tiff, afe_libtiff.TIFFComputeStrip(t->tiff, y, plane), tile, size) >= 0;
}

static size_t words_per_sample(const tiff_file *t)
{
    return t->bits == AFE_FLOAT_DEPTH ? 2 : 1;
}

static void copy_tile_row(const tiff_file *t, const uint8_t *bytes, uint16_t *samples, size_t count)
{
    const size_t words = words_per_sample(t);

    if (t->bits < 16) {
        afe_unpack_samples(bytes, t->bits, samples, t->planes, count);
        return;
    }
    /* libtiff has put these in the machine's byte order. */
    for (size_t word = 0; word < words; word++) {
        for (size_t i = 0; i < count; i++)
            memcpy(&samples[i * t->planes * words + word], bytes + 2 * (i * words + word),
                   sizeof *samples);
    }
}

static bool read_tiff(void *state, size_t y, uint16_t *samples, afe_error *error)
{
    tiff_file *t = state;
    const size_t y_in_tile = y % t->tile_height;
    uint8_t *tile = t->band;

    for (unsigned plane = 0; plane < t->planes; plane++) {
        for (size_t x = 0; x < t->width; x += t->tile_width, tile += t->tile_size) {
            const size_t pixels = t->width - x < t->tile_width ? t->width - x : t->tile_width;
            if (y_in_tile == 0 && !read_tile(t, (uint32_t)x, (uint32_t)y, (uint16_t)plane, tile))
                return damaged(t, error);
            copy_tile_row(t, tile + y_in_tile * t->tile_row_size,
                          samples + (x * t->per_pixel + plane) * words_per_sample(t),
                          pixels * t->per_pixel / t->planes);
        }
    }
    return true;
}

static void close_tiff(void *state)
{
    tiff_file *t = state;

    if (t->tiff)
        afe_libtiff.TIFFClose(t->tiff);
    free(t->band);
}

const afe_decoder afe_tiff_decoder = {sizeof(tiff_file), open_tiff, read_tiff, close_tiff,
                                      next_page};
