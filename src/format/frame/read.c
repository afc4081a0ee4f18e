#include "format/frame/readers.h"
#include "format/image/image.h"
#include "format/text.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#define MAX_VALUE 1e15F

static bool read_picture(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                         afe_error *error)
{
    afe_image_info info = {0};
    afe_image_reader *reader = afe_image_open_codes(input, &info, error);
    bool done =
        reader && afe_frame_allocate(frame, info.width, info.height, info.channels, 1, error);

    (void)hints;
    for (size_t y = 0; done && y < info.height; y++) {
        const uint16_t *codes = afe_image_read_row(reader, error);
        done = codes != NULL;
        for (size_t i = 0; done && i < afe_frame_line_length(frame); i++)
            afe_frame_line(frame, y)[i] = codes[i];
    }
    frame->word_bits = info.depth;
    frame->stated_bits = info.code_bits == info.depth ? 0 : info.code_bits;
    snprintf(frame->form, sizeof frame->form, "%u-bit picture", info.depth);
    afe_image_close(reader);
    return done;
}

static bool refuse_archive(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                           afe_error *error)
{
    (void)frame;
    (void)hints;
    return afe_fail(error, "this is %s; unpack it first",
                    input->head[0] == 'P' ? "a zip, .npz or .xlsx file" : "a gzip file");
}

static afe_frame_reader *reader_for(const afe_input *input)
{
    const char *dot = strrchr(input->name, '.');

    if (dot && (strcasecmp(dot, ".raw") == 0 || strcasecmp(dot, ".bin") == 0))
        return afe_read_binary;
    if (afe_input_starts_with(input, "\x93NUMPY"))
        return afe_read_npy;
    if (afe_input_starts_with(input, "SIMPLE  ="))
        return afe_read_fits;
    if (afe_input_starts_with(input, "PK\3\4") || afe_input_starts_with(input, "\x1F\x8B\x08"))
        return refuse_archive;
    if (afe_image_has_signature(input))
        return read_picture;
    return afe_input_is_text(input) ? afe_read_columns : afe_read_binary;
}

/* Rejects values that are NaN or absurd, and sets `word_bits` if all the values can be codes. */
static bool check_values(afe_frame *frame, const afe_frame_hints *hints, afe_error *error)
{
    bool are_codes = true;
    float highest = 0;

    for (size_t i = 0; i < afe_frame_count(frame) * frame->pages; i++) {
        const float value = frame->values[i];
        if (!(fabsf(value) < MAX_VALUE))
            return afe_fail(error, "its value number %zu is blank, or beyond any signal", i + 1);
        are_codes = are_codes && value >= 0 && value <= UINT16_MAX && value == (float)(int)value;
        highest = value > highest ? value : highest;
    }
    if (are_codes && frame->word_bits == 0)
        frame->word_bits = highest <= UINT8_MAX && hints->bits <= 8 ? 8 : 16;
    return true;
}

static bool apply_hints(afe_frame *frame, const afe_frame_hints *hints, afe_error *error)
{
    if (hints->channels == 3 && frame->channels == 1) {
        if (frame->width < 3 || (frame->width % 3 != 0 && frame->height * frame->pages > 1))
            return afe_fail(error, "lines of %zu values are not of 3 colours", frame->width);
        frame->channels = 3;
        frame->width /= 3;
        frame->sections = (afe_sections){0};
    }
    if (hints->width == 0 || hints->width == frame->width) {
        frame->is_stream &= hints->width == 0;
        return true;
    }

    frame->height *= frame->pages;
    frame->pages = 1;
    if (hints->width > frame->width * frame->height)
        return afe_fail(error, "its %zu pixels do not fill a line of %zu",
                        frame->width * frame->height, hints->width);
    afe_frame_cut(frame, hints->width);
    return true;
}

bool afe_frame_read(afe_frame *frame, const char *path, const afe_frame_hints *hints,
                    afe_error *error)
{
    afe_input input;

    *frame = (afe_frame){0};
    bool done = afe_input_open(&input, path, error) &&
                (input.file || afe_fail(error, "%s", strerror(EISDIR)));
    if (done) {
        afe_frame_reader *read = reader_for(&input);
        done = (fseek(input.file, 0, SEEK_SET) == 0 || afe_fail(error, "%s", strerror(errno))) &&
               read(frame, &input, hints, error) && check_values(frame, hints, error) &&
               apply_hints(frame, hints, error);
    }
    afe_input_close(&input);
    if (!done)
        afe_error_prefix(error, strcmp(path, "-") == 0 ? "standard input" : path);
    return done;
}
