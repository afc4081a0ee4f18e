#include "base/names.h"
#include "format/frame/readers.h"
#include "format/image/encoder.h"
#include "format/output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef void stream_writer(const afe_frame *frame, FILE *file);

static const char *extension_of(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && !strchr(dot, '/') ? dot + 1 : "csv";
}

static stream_writer *stream_writer_for(const char *extension)
{
    if (afe_names_equal(extension, "npy"))
        return afe_write_npy;
    return afe_names_equal(extension, "csv") || afe_names_equal(extension, "txt")
               ? afe_write_columns
               : NULL;
}

bool afe_frame_check_name(const char *name, afe_error *error)
{
    if (stream_writer_for(extension_of(name)) || afe_image_format_named(extension_of(name), error))
        return true;
    afe_error_append(error, "; or npy or csv");
    return false;
}

static bool write_picture(afe_frame_writer *writer, const afe_frame *frame,
                          const afe_image_format *format, afe_error *error)
{
    const afe_image_info info = {.width = frame->width,
                                 .height = frame->height,
                                 .channels = frame->channels,
                                 .depth = frame->word_bits};
    const float scale = frame->word_bits == 8 ? UINT16_MAX / UINT8_MAX : 1;

    if (frame->word_bits == 0)
        return afe_fail(error, "the values are not codes from 0 to 65535; use npy or csv");
    if (format->channels && format->channels != frame->channels)
        return afe_fail(error, "the frame is %s; use pnm",
                        frame->channels == 1 ? "grey" : "colour");

    uint16_t *row = calloc(afe_frame_line_length(frame), sizeof *row);
    bool done = (row || afe_fail_memory(error)) &&
                (writer->picture ? afe_image_add_page(writer->picture, &info, error)
                                 : (writer->picture = afe_image_create(format, writer->path, &info,
                                                                       false, error)) != NULL);
    for (size_t y = 0; done && y < frame->height; y++) {
        for (size_t i = 0; i < afe_frame_line_length(frame); i++)
            row[i] = (uint16_t)(afe_frame_line(frame, y)[i] * scale);
        done = afe_image_write_row(writer->picture, row, error);
    }
    free(row);
    return done;
}

static bool is_written_by(const afe_encoder *encoder, const char *name)
{
    afe_error ignored;
    const afe_image_format *format = afe_image_format_named(extension_of(name), &ignored);

    return format && format->encoder == encoder;
}

bool afe_frame_file_fits_in(const afe_frame_file *file, const char *name)
{
    bool has_pages = false;

    for (size_t i = 0; i < file->count; i++)
        has_pages |= file->frames[i].pages > 1;
    return is_written_by(&afe_tiff_encoder, name) ||
           (!has_pages && (file->count == 1 ||
                           (file->frames->fits_file && is_written_by(&afe_fits_encoder, name))));
}

bool afe_frame_writer_add(afe_frame_writer *writer, const afe_frame *frame, afe_error *error)
{
    const char *name = writer->name;
    stream_writer *write = stream_writer_for(extension_of(name));

    if (frame->fits_file && is_written_by(&afe_fits_encoder, name))
        return afe_rewrite_fits(writer, frame, error);
    if (!write) {
        const afe_image_format *format = afe_image_format_named(extension_of(name), error);
        return format && write_picture(writer, frame, format, error);
    }

    FILE *file = fopen(writer->path, "wb");
    if (!file)
        return afe_fail(error, "%s", strerror(errno));
    write(frame, file);
    return afe_close_written(file, error);
}

bool afe_frame_writer_close(afe_frame_writer *writer, bool is_complete, afe_error *error)
{
    if (writer->fits)
        return afe_close_rewritten_fits(writer, is_complete, error);

    const bool done = is_complete && (!writer->picture || afe_image_finish(writer->picture, error));
    afe_image_destroy(writer->picture);
    return done;
}

bool afe_frame_write(const afe_frame *frame, const char *name, const char *path, afe_error *error)
{
    afe_frame_writer writer = {.name = name, .path = path};
    return afe_frame_writer_close(&writer, afe_frame_writer_add(&writer, frame, error), error);
}
