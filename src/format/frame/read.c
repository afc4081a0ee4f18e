#include "format/frame/readers.h"
#include "format/image/image.h"
#include "format/recognise.h"
#include "format/text.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#define MAX_VALUE 1e15F

/* A name such as "dark.raw.gz" counts too. */
static bool is_named_headerless(const char *name, const char *ending)
{
    const size_t length = strlen(name);
    const size_t tail = strlen(".raw") + strlen(ending);

    return length >= tail && strcasecmp(name + length - strlen(ending), ending) == 0 &&
           (strncasecmp(name + length - tail, ".raw", 4) == 0 ||
            strncasecmp(name + length - tail, ".bin", 4) == 0);
}

static bool read_one(afe_frame_file *file, afe_frame_reader *read, const afe_frame_hints *hints,
                     afe_error *error)
{
    afe_frame *frame = afe_frame_file_add(file, error);

    return frame &&
           (fseek(file->input.file, 0, SEEK_SET) == 0 || afe_fail(error, "%s", strerror(errno))) &&
           read(frame, &file->input, hints, error);
}

static bool read_frames(afe_frame_file *file, const afe_frame_hints *hints, afe_error *error)
{
    afe_input *input = &file->input;

    if (!input->file)
        return afe_fail(error, "%s", strerror(EISDIR));

    const bool is_packed =
        afe_input_starts_with(input, AFE_GZIP_MAGIC) && !is_named_headerless(input->name, "");
    if (is_packed && !afe_input_gunzip(input, error))
        return false;
    if (is_packed && afe_input_starts_with(input, AFE_GZIP_MAGIC))
        return afe_fail(error, "it is compressed twice; unpack it first");
    /* A user who skips a header knows what the file is. */
    if (hints->skip == 0 && !afe_input_check_format(input, AFE_FOR_FRAMES, error))
        return false;
    if (is_named_headerless(input->name, is_packed ? ".gz" : ""))
        return read_one(file, afe_read_binary, hints, error);
    if (afe_input_starts_with(input, "\x93NUMPY"))
        return read_one(file, afe_read_npy, hints, error);
    if (afe_input_starts_with(input, "SIMPLE  ="))
        return afe_read_fits(file, error);
    if (afe_input_starts_with(input, AFE_ZIP_MAGIC))
        return afe_read_npz(file, error);
    if (afe_image_has_signature(input))
        return afe_read_pictures(file, error);
    return read_one(file, afe_input_is_text(input) ? afe_read_columns : afe_read_binary, hints,
                    error);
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

/* Closes up the list. Among several frames, one with blank values is skipped too. */
static bool keep_sound_frames(afe_frame_file *file, const afe_frame_hints *hints, afe_error *error)
{
    size_t kept = 0;

    for (size_t i = 0; i < file->count; i++) {
        afe_frame *frame = &file->frames[i];
        if (frame->values && check_values(frame, hints, error))
            file->frames[kept++] = *frame;
        else if (frame->values && file->count == 1)
            return false;
        else if (frame->values)
            afe_frame_file_skip(file, frame, error->text);
    }
    file->count = kept;
    return kept > 0 || afe_fail(error, "it has no frame; skipped %s", file->skipped);
}

/* Keeps one page of one frame. `number` counts the pages of all frames, from 1. */
static bool pick_image(afe_frame_file *file, size_t number, afe_error *error)
{
    afe_frame picked = {0};
    size_t total = 0;

    for (size_t i = 0; i < file->count; i++) {
        afe_frame *frame = &file->frames[i];
        if (number > total && number <= total + frame->pages) {
            const afe_frame page = afe_frame_page(frame, number - total - 1);
            memmove(frame->values, page.values, afe_frame_count(frame) * sizeof *page.values);
            picked = afe_frame_page(frame, 0);
            frame->values = NULL;
        }
        total += frame->pages;
        afe_frame_free(frame);
    }
    if (!picked.values)
        return afe_fail(error, AFE_ARG("image") " is past its last frame, number %zu", total);

    const size_t used = strlen(picked.form);
    snprintf(picked.form + used, sizeof picked.form - used, ", frame %zu of %zu", number, total);
    file->frames[0] = picked;
    file->count = 1;
    return true;
}

static void complete_form(const afe_frame_file *file, afe_frame *frame)
{
    afe_error form;

    afe_error_set(&form, "%s%s%s", frame->form, frame->label[0] ? ", from " : "", frame->label);
    if (file->skipped[0] && frame == file->frames)
        afe_error_append(&form, "; skipped %s", file->skipped);
    if (file->unnamed_skips > 0 && frame == file->frames)
        afe_error_append(&form, " and %zu more", file->unnamed_skips);
    snprintf(frame->form, sizeof frame->form, "%.*s", (int)sizeof frame->form - 1, form.text);
}

bool afe_frame_file_read(afe_frame_file *file, const char *path, const afe_frame_hints *hints,
                         afe_error *error)
{
    const afe_array *array = afe_find_array(hints->arrays, path);

    *file = (afe_frame_file){0};
    bool done =
        (array ? afe_read_array(file, array, error)
               : afe_input_open(&file->input, path, error) && read_frames(file, hints, error)) &&
        keep_sound_frames(file, hints, error) &&
        (hints->image == 0 || pick_image(file, hints->image, error));

    for (size_t i = 0; done && i < file->count; i++) {
        complete_form(file, &file->frames[i]);
        done = apply_hints(&file->frames[i], hints, error);
    }
    if (!done)
        afe_error_prefix(error, strcmp(path, "-") == 0 ? "standard input" : path);
    return done;
}

bool afe_frame_read(afe_frame *frame, const char *path, const afe_frame_hints *hints,
                    afe_error *error)
{
    afe_frame_file file;
    const bool done = afe_frame_file_read(&file, path, hints, error);

    *frame = (afe_frame){0};
    if (done) {
        *frame = file.frames[0];
        frame->fits_file = NULL;
        file.frames[0].values = NULL;
    }
    if (done && file.count > 1) {
        const size_t used = strlen(frame->form);
        snprintf(frame->form + used, sizeof frame->form - used, "; the first of %zu", file.count);
    }
    afe_frame_file_close(&file);
    return done;
}
