/* NumPy's .npz: a ZIP archive of .npy files. Scripts save axes and settings there beside frames. */
#include "format/archive.h"
#include "format/frame/readers.h"

#include <string.h>

/* The shortest line sensors have 64 pixels, and a crop may have fewer. */
enum { MIN_FRAME_VALUES = 16 };

static bool read_array(afe_frame_file *file, afe_archive *archive, const char *name,
                       afe_error *error)
{
    afe_frame *frame = afe_frame_file_add(file, error);
    afe_input member = {0};
    afe_error why;
    char stem[64];

    snprintf(stem, sizeof stem, "%.*s", (int)(strlen(name) - strlen(".npy")), name);
    if (!frame || !afe_frame_label(frame, "array", stem, error))
        return false;

    bool done = afe_archive_extract(archive, name, &member, error);
    if (done && afe_npy_is_frame(member.file, &why))
        done = afe_read_npy(frame, &member, NULL, error);
    else if (done)
        afe_frame_file_skip(file, frame, why.text);
    afe_input_close(&member);
    if (!done)
        afe_error_prefix(error, frame->label);
    return done;
}

/* An axis runs one way. A float may be too coarse to show each of its steps. */
static bool is_axis(const afe_frame *line)
{
    const float *values = line->values;
    size_t rises = 0;
    size_t falls = 0;

    for (size_t i = 1; i < line->width; i++) {
        rises += values[i] > values[i - 1];
        falls += values[i] < values[i - 1];
    }
    return (rises == 0) != (falls == 0) && 2 * (rises + falls) > line->width;
}

static const char *why_no_frame(const afe_frame_file *file, const afe_frame *array)
{
    if (afe_frame_count(array) < MIN_FRAME_VALUES)
        return "too few values";
    if (!array->is_stream)
        return NULL;
    for (const afe_frame *other = file->frames; other < file->frames + file->count; other++) {
        if (!other->is_stream && array->width != other->width &&
            array->width == (other->pages > 1 ? other->pages : other->height))
            return other->pages > 1 ? "a value for each frame" : "a value for each line";
    }
    return is_axis(array) ? "an axis" : NULL;
}

/* If no array looks like a frame, they are all kept. */
static void skip_other_arrays(afe_frame_file *file)
{
    bool has_frame = false;

    for (size_t i = 0; i < file->count; i++)
        has_frame |= file->frames[i].values && !why_no_frame(file, &file->frames[i]);
    for (size_t i = 0; has_frame && i < file->count; i++) {
        const char *reason = file->frames[i].values ? why_no_frame(file, &file->frames[i]) : NULL;
        if (reason)
            afe_frame_file_skip(file, &file->frames[i], reason);
    }
}

static bool read_arrays(afe_frame_file *file, afe_archive *archive, afe_error *error)
{
    const char *name = NULL;

    if (archive->is_cut)
        return afe_fail(error, "the ZIP archive is cut short or damaged");
    if (afe_archive_unpacked_bytes(archive) > (double)AFE_MAX_UNPACKED_BYTES)
        return afe_fail_unpacked_size(error);
    for (size_t i = 0; (name = afe_archive_name(archive, i)); i++) {
        const char *dot = strrchr(name, '.');
        if (dot && strcmp(dot, ".npy") == 0 && !read_array(file, archive, name, error))
            return false;
    }
    skip_other_arrays(file);
    return file->count > 0 ||
           afe_fail(error, "it is a ZIP archive with no NumPy array; unpack it first");
}

bool afe_read_npz(afe_frame_file *file, afe_error *error)
{
    afe_archive archive;
    const bool done =
        afe_archive_open(&archive, file->input.file, error) && read_arrays(file, &archive, error);

    afe_archive_close(&archive);
    return done;
}
