#include "format/image/decoder.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

/* These two need <stdio.h>, and this order. */
#include <jpeglib.h>

#include <jerror.h>

typedef struct jpeg_file {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr handlers;
    jmp_buf on_failure;
    afe_error *error; /* of the call under way */
    size_t row_samples;
    uint8_t *bytes;
} jpeg_file;

static void on_error(j_common_ptr jpeg)
{
    jpeg_file *j = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];

    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JWRN_JPEG_EOF)
        afe_error_set(j->error, "the file is cut short");
    else if (jpeg->err->msg_code == JERR_NO_BACKING_STORE)
        afe_error_set(j->error, "a progressive JPEG must fit in 1 GiB; save it as baseline");
    else if (jpeg->err->msg_code == JERR_BAD_PRECISION)
        afe_error_set(j->error, "%d-bit JPEG is not supported", jpeg->err->msg_parm.i[0]);
    else
        afe_error_set(j->error, "unreadable JPEG: %s", message);
    longjmp(j->on_failure, 1);
}

/* libjpeg only warns of lost data, and fills in grey. Treat such warnings as errors. */
static void on_message(j_common_ptr jpeg, int level)
{
    const int code = jpeg->err->msg_code;
    const bool harmless =
        code == JWRN_EXTRANEOUS_DATA || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM;

    if (level < 0 && !harmless)
        on_error(jpeg);
}

static unsigned orientation_of(const jpeg_file *j)
{
    static const char label[6] = "Exif";

    for (jpeg_saved_marker_ptr m = j->jpeg.marker_list; m; m = m->next) {
        if (m->data_length >= sizeof label && memcmp(m->data, label, sizeof label) == 0)
            return afe_exif_orientation(m->data + sizeof label, m->data_length - sizeof label);
    }
    return 0;
}

static bool read_header(jpeg_file *j, FILE *file, afe_sample_layout *layout)
{
    jpeg_create_decompress(&j->jpeg);
    j->jpeg.mem->max_memory_to_use = (long)AFE_MAX_DECODER_BYTES;
    jpeg_stdio_src(&j->jpeg, file);
    jpeg_save_markers(&j->jpeg, JPEG_APP0 + 1, UINT16_MAX);
    jpeg_read_header(&j->jpeg, TRUE);

    *layout = (afe_sample_layout){.width = j->jpeg.image_width,
                                  .height = j->jpeg.image_height,
                                  .per_pixel = (unsigned)j->jpeg.num_components,
                                  .max_value = UINT8_MAX,
                                  .orientation = orientation_of(j)};
    if (j->jpeg.out_color_space == JCS_GRAYSCALE)
        layout->colour = AFE_GREY;
    else if (j->jpeg.out_color_space == JCS_RGB)
        layout->colour = AFE_RGB;
    else if (j->jpeg.out_color_space == JCS_CMYK)
        layout->colour = AFE_CMYK_INVERTED; /* Adobe's convention, which all follow */
    else
        return afe_fail(j->error, "JPEG with %u components is not supported", layout->per_pixel);

    j->row_samples = layout->width * layout->per_pixel;
    j->bytes = malloc(j->row_samples);
    if (!j->bytes)
        return afe_fail_memory(j->error);
    jpeg_start_decompress(&j->jpeg);
    return true;
}

static bool open_jpeg(void *state, FILE *file, afe_sample_layout *layout, afe_error *error)
{
    jpeg_file *j = state;

    j->error = error;
    j->jpeg.client_data = j;
    j->jpeg.err = jpeg_std_error(&j->handlers);
    j->handlers.error_exit = on_error;
    j->handlers.emit_message = on_message;
    if (setjmp(j->on_failure))
        return false;
    return read_header(j, file, layout);
}

static bool read_jpeg(void *state, size_t y, uint16_t *samples, afe_error *error)
{
    jpeg_file *j = state;

    (void)y;
    j->error = error;
    if (setjmp(j->on_failure))
        return false;
    jpeg_read_scanlines(&j->jpeg, &j->bytes, 1);
    afe_unpack_samples(j->bytes, 8, samples, 1, j->row_samples);
    return true;
}

static void close_jpeg(void *state)
{
    jpeg_file *j = state;

    jpeg_destroy_decompress(&j->jpeg);
    free(j->bytes);
}

const afe_decoder afe_jpeg_decoder = {sizeof(jpeg_file), open_jpeg, read_jpeg, close_jpeg, NULL};
