/* PNG, with ISA-L's deflate. libpng can only use zlib's, which takes several times as long. */
#include "format/bytes.h"
#include "format/image/encoder.h"
#include "format/image/png_filter.h"
#include "format/output.h"

#include <errno.h>
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

enum { GREY = 0, RGB = 2 }; /* colour types */
enum { CHUNK_BYTES = 1 << 17 };

/* Neighbouring rows are alike, so one choice of filter serves this many. */
enum { ROWS_PER_CHOICE = 16 };

typedef struct png_file {
    FILE *file;
    uint8_t *storage; /* of the three rows below */
    afe_png_rows rows;
    uint8_t *filtered; /* the filter's number, and then the differences */
    afe_png_filter filter;

    struct isal_zstream deflater;
    uint8_t workspace[ISAL_DEF_LVL1_DEFAULT];
    uint8_t packed[CHUNK_BYTES];
} png_file;

static bool write_chunk(FILE *file, const char *type, const uint8_t *data, size_t size,
                        afe_error *error)
{
    uint8_t head[8];
    uint8_t crc[4];

    memcpy(afe_put_big(head, (uint32_t)size, 4), type, 4);
    afe_put_big(crc, crc32_gzip_refl(crc32_gzip_refl(0, head + 4, 4), data, size), 4);
    return (fwrite(head, sizeof head, 1, file) == 1 && fwrite(data, 1, size, file) == size &&
            fwrite(crc, sizeof crc, 1, file) == 1) ||
           afe_fail(error, "%s", strerror(errno));
}

static bool write_header(FILE *file, const afe_image_info *info, bool is_srgb, afe_error *error)
{
    static const uint8_t perceptual_intent = 0;
    uint8_t header[13] = {[8] = (uint8_t)info->depth, [9] = info->channels == 1 ? GREY : RGB};

    afe_put_big(header, (uint32_t)info->width, 4);
    afe_put_big(header + 4, (uint32_t)info->height, 4);
    fputs("\x89PNG\r\n\x1A\n", file);
    return write_chunk(file, "IHDR", header, sizeof header, error) &&
           (!is_srgb || write_chunk(file, "sRGB", &perceptual_intent, 1, error));
}

static bool allocate_rows(png_file *p, const afe_image_info *info, afe_error *error)
{
    const size_t pixel_size = info->channels * info->depth / 8;
    const size_t stride = (info->width + 1) * pixel_size;

    p->storage = calloc(3, stride);
    if (!p->storage)
        return afe_fail_memory(error);
    p->rows = (afe_png_rows){.current = p->storage + pixel_size,
                             .above = p->storage + stride + pixel_size,
                             .size = info->width * pixel_size,
                             .pixel_size = pixel_size};
    p->filtered = p->storage + 2 * stride;
    return true;
}

static bool create(void *state, const char *path, const afe_image_info *info, bool is_srgb,
                   afe_error *error)
{
    png_file *p = state;

    isal_deflate_init(&p->deflater);
    p->deflater.gzip_flag = IGZIP_ZLIB;
    p->deflater.level = 1; /* on a noisy scan, higher levels save only 1 or 2 % */
    p->deflater.level_buf = p->workspace;
    p->deflater.level_buf_size = sizeof p->workspace;
    p->deflater.next_out = p->packed;
    p->deflater.avail_out = sizeof p->packed;

    p->file = fopen(path, "wb");
    if (!p->file)
        return afe_fail(error, "%s", strerror(errno));
    return allocate_rows(p, info, error) && write_header(p->file, info, is_srgb, error);
}

static bool write_packed(png_file *p, afe_error *error)
{
    const size_t size = sizeof p->packed - p->deflater.avail_out;

    p->deflater.next_out = p->packed;
    p->deflater.avail_out = sizeof p->packed;
    return write_chunk(p->file, "IDAT", p->packed, size, error);
}

/* ISA-L returns when it has taken all of its input, or has filled its output. */
static bool pack(png_file *p, afe_error *error)
{
    for (;;) {
        if (isal_deflate(&p->deflater) != COMP_OK)
            return afe_fail(error, "ISA-L cannot compress it");
        if (p->deflater.avail_out > 0)
            return true;
        if (!write_packed(p, error))
            return false;
    }
}

static bool write_row(void *state, size_t y, void *samples, size_t size, afe_error *error)
{
    png_file *p = state;
    uint8_t *oldest = p->rows.above;

    p->rows.above = p->rows.current;
    p->rows.current = memcpy(oldest, samples, size);
    if (y == 0 ||
        y % ROWS_PER_CHOICE == 1) /* the first row, with none above it, is unlike the rest */
        p->filter = afe_png_best_filter(&p->rows, p->filtered + 1);
    p->filtered[0] = (uint8_t)p->filter;
    afe_png_apply_filter(p->filter, &p->rows, p->filtered + 1);

    p->deflater.next_in = p->filtered;
    p->deflater.avail_in = (uint32_t)size + 1;
    return pack(p, error);
}

static bool finish(void *state, afe_error *error)
{
    png_file *p = state;
    FILE *file = p->file;

    p->deflater.end_of_stream = 1;
    if (!pack(p, error) || !write_packed(p, error) ||
        !write_chunk(file, "IEND", p->packed, 0, error))
        return false;
    p->file = NULL;
    return afe_close_written(file, error);
}

static void destroy(void *state)
{
    png_file *p = state;

    if (p->file)
        fclose(p->file);
    free(p->storage);
}

const afe_encoder afe_png_encoder = {sizeof(png_file), true, create, write_row, finish, destroy};
