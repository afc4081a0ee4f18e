#include "format/image/encoder.h"
#include "format/output.h"

#include <errno.h>
#include <png.h>
#include <string.h>

/* On a noisy scan, higher levels take several times as long and save little. */
#define COMPRESSION_LEVEL 2

typedef struct png_file {
    FILE *file;
    png_structp png;
    png_infop info;
    afe_error *error; /* of the call under way */
} png_file;

static void on_error(png_structp png, png_const_charp message)
{
    const png_file *p = png_get_error_ptr(png);

    afe_error_set(p->error, "%s", ferror(p->file) ? strerror(errno) : message);
    png_longjmp(png, 1);
}

static void write_header(png_file *p, const afe_image_info *info, bool is_srgb)
{
    png_init_io(p->png, p->file);
    png_set_user_limits(p->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_compression_level(p->png, COMPRESSION_LEVEL);
    png_set_IHDR(p->png, p->info, (png_uint_32)info->width, (png_uint_32)info->height,
                 (int)info->depth, info->channels == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (is_srgb)
        png_set_sRGB(p->png, p->info, PNG_sRGB_INTENT_PERCEPTUAL);
    png_write_info(p->png, p->info);
}

static bool create(void *state, const char *path, const afe_image_info *info, bool is_srgb,
                   afe_error *error)
{
    png_file *p = state;

    p->error = error;
    p->file = fopen(path, "wb");
    if (!p->file)
        return afe_fail(error, "%s", strerror(errno));
    p->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, p, on_error, NULL);
    p->info = png_create_info_struct(p->png);
    if (!p->info)
        return afe_fail_memory(error);
    if (setjmp(png_jmpbuf(p->png)))
        return false;
    write_header(p, info, is_srgb);
    return true;
}

static bool write_row(void *state, size_t y, void *samples, size_t size, afe_error *error)
{
    png_file *p = state;

    (void)y;
    (void)size;
    p->error = error;
    if (setjmp(png_jmpbuf(p->png)))
        return false;
    png_write_row(p->png, samples);
    return true;
}

static bool finish(void *state, afe_error *error)
{
    png_file *p = state;

    p->error = error;
    if (setjmp(png_jmpbuf(p->png)))
        return false;
    png_write_end(p->png, NULL);

    FILE *file = p->file;
    p->file = NULL;
    return afe_close_written(file, error);
}

static void destroy(void *state)
{
    png_file *p = state;

    png_destroy_write_struct(&p->png, &p->info);
    if (p->file)
        fclose(p->file);
}

const afe_encoder afe_png_encoder = {sizeof(png_file), true, create, write_row, finish, destroy};
