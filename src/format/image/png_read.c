#include "format/image/decoder.h"

#include <png.h>
#include <stdlib.h>

typedef struct png_file {
    png_structp png;
    png_infop info;
    afe_error *error; /* of the call under way */
    size_t height;
    size_t row_samples;
    size_t row_size;
    unsigned bits;
    bool interlaced; /* and so held whole in `bytes` */
    uint8_t *bytes;
} png_file;

static void on_error(png_structp png, png_const_charp message)
{
    const png_file *p = png_get_error_ptr(png);

    if (png_get_io_ptr(png) && feof((FILE *)png_get_io_ptr(png)))
        afe_error_set(p->error, "the file is cut short");
    else
        afe_error_set(p->error, "damaged PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message; /* warnings concern chunks that do not affect the pixels */
}

static unsigned orientation_of(const png_file *p)
{
    png_uint_32 size = 0;
    png_bytep exif = NULL;

    return png_get_eXIf_1(p->png, p->info, &size, &exif) ? afe_exif_orientation(exif, size) : 0;
}

static bool read_header(png_file *p, FILE *file, afe_sample_layout *layout)
{
    png_init_io(p->png, file);
    png_set_user_limits(p->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(p->png, p->info);
    const size_t width = png_get_image_width(p->png, p->info);
    p->height = png_get_image_height(p->png, p->info);
    if (!afe_check_image_size(width, p->height, p->error))
        return false;

    png_set_expand(p->png);
    const int passes = png_set_interlace_handling(p->png);
    png_read_update_info(p->png, p->info);
    const unsigned type = png_get_color_type(p->png, p->info);
    p->bits = png_get_bit_depth(p->png, p->info);
    *layout = (afe_sample_layout){
        .width = width,
        .height = p->height,
        .colour = (type & PNG_COLOR_MASK_COLOR) ? AFE_RGB : AFE_GREY,
        .alpha = (type & PNG_COLOR_MASK_ALPHA) ? AFE_ALPHA_STRAIGHT : AFE_OPAQUE,
        .per_pixel = png_get_channels(p->png, p->info),
        .max_value = (1U << p->bits) - 1,
        .orientation = orientation_of(p),
    };
    p->row_samples = width * layout->per_pixel;
    p->row_size = png_get_rowbytes(p->png, p->info);
    p->interlaced = passes > 1;

    if (p->interlaced && p->height > AFE_MAX_DECODER_BYTES / p->row_size)
        return afe_fail(p->error,
                        "an interlaced PNG must fit in 1 GiB; save it without interlacing");
    p->bytes = calloc(p->interlaced ? p->height : 1, p->row_size);
    if (!p->bytes)
        return afe_fail_memory(p->error);
    for (int pass = 0; p->interlaced && pass < passes; pass++) {
        for (size_t y = 0; y < p->height; y++)
            png_read_row(p->png, p->bytes + y * p->row_size, NULL);
    }
    return true;
}

static bool open_png(void *state, FILE *file, afe_sample_layout *layout, afe_error *error)
{
    png_file *p = state;

    p->error = error;
    p->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, p, on_error, on_warning);
    p->info = png_create_info_struct(p->png);
    if (!p->info)
        return afe_fail_memory(error);
    if (setjmp(png_jmpbuf(p->png)))
        return false;
    return read_header(p, file, layout);
}

static bool read_png(void *state, size_t y, uint16_t *samples, afe_error *error)
{
    png_file *p = state;

    p->error = error;
    if (setjmp(png_jmpbuf(p->png)))
        return false;
    if (!p->interlaced)
        png_read_row(p->png, p->bytes, NULL);
    afe_unpack_samples(p->bytes + (p->interlaced ? y * p->row_size : 0), p->bits, samples, 1,
                       p->row_samples);
    if (y + 1 == p->height)
        png_read_end(p->png, NULL); /* checks the last checksums */
    return true;
}

static void close_png(void *state)
{
    png_file *p = state;

    png_destroy_read_struct(&p->png, &p->info, NULL);
    free(p->bytes);
}

const afe_decoder afe_png_decoder = {sizeof(png_file), open_png, read_png, close_png, NULL};
