#include "format/recording/recording.h"

#include "base/names.h"
#include "format/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct afe_recording {
    const afe_recording_format *format;
    afe_recording_state state;
    int file;
    bool is_stdout;
    size_t header_bytes;
    uint8_t bytes[]; /* for a row and the file's end, or for the header */
};

const afe_recording_format *afe_recording_format_for(const char *name, afe_error *error)
{
    static const struct {
        const char *extension;
        const afe_recording_format *format;
    } formats[] = {
        {"fits", &afe_fits_recording}, {"fit", &afe_fits_recording}, {"fts", &afe_fits_recording},
        {"png", &afe_png_recording},   {"tif", &afe_tiff_recording}, {"tiff", &afe_tiff_recording},
        {"npy", &afe_npy_recording},   {"csv", &afe_csv_recording},  {"txt", &afe_csv_recording}};
    const char *dot = strrchr(name, '.');
    const char *extension = dot && !strchr(dot, '/') ? dot + 1 : "csv";

    for (size_t i = 0; i < sizeof formats / sizeof formats[0]; i++) {
        if (afe_names_equal(extension, formats[i].extension))
            return formats[i].format;
    }
    afe_error_set(error, "cannot write lines as '%s'; use fits, png, tif, npy or csv", extension);
    return NULL;
}

static bool write_at(const afe_recording *r, uint64_t offset, const uint8_t *end, afe_error *error)
{
    return afe_write_at(r->file, r->is_stdout ? -1 : (off_t)offset, r->bytes,
                        (size_t)(end - r->bytes), error);
}

static bool write_header(afe_recording *r, afe_error *error)
{
    const uint8_t *end = r->format->header ? r->format->header(&r->state, r->bytes) : r->bytes;

    r->header_bytes = (size_t)(end - r->bytes);
    return write_at(r, 0, end, error);
}

static uint8_t *put_end(const afe_recording *r, const afe_recording_state *state, uint8_t *out)
{
    return r->format->end ? r->format->end(state, out) : out;
}

afe_recording *afe_recording_create(const afe_recording_format *format, const char *path,
                                    const afe_recording_info *info, afe_error *error)
{
    afe_recording *r = malloc(sizeof *r + afe_row_samples(info) * AFE_RECORDING_SAMPLE_BYTES +
                              2 * (size_t)AFE_RECORDING_HEADER_BYTES);

    if (!r) {
        (void)afe_fail_memory(error);
        return NULL;
    }
    *r = (afe_recording){format, {.info = *info}, .is_stdout = !path};
    r->file = path ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : dup(STDOUT_FILENO);
    if (r->file < 0)
        afe_error_set(error, "%s", strerror(errno));
    else if (write_header(r, error))
        return r;
    else
        close(r->file);
    free(r);
    return NULL;
}

/* The file's end is written with each row, so that there is always room for it. */
bool afe_recording_add_row(afe_recording *recording, const void *row, afe_error *error)
{
    afe_recording_state grown = recording->state;
    uint8_t *end = recording->format->row(&grown, row, recording->bytes);

    grown.height++;
    grown.row_bytes += (uint64_t)(end - recording->bytes);
    if (recording->format->most_bytes > 0 && grown.row_bytes > recording->format->most_bytes)
        return afe_fail(error, "this format holds no more; FITS and .npy have no limit");
    if (!write_at(recording, recording->header_bytes + recording->state.row_bytes,
                  put_end(recording, &grown, end), error))
        return false;
    recording->state = grown;
    return true;
}

bool afe_recording_close(afe_recording *recording, afe_error *error)
{
    if (!recording)
        return true;

    const uint64_t rows_end = recording->header_bytes + recording->state.row_bytes;
    const uint8_t *end = put_end(recording, &recording->state, recording->bytes);
    bool done = write_at(recording, rows_end, end, error) &&
                (recording->is_stdout ||
                 ftruncate(recording->file, (off_t)rows_end + (end - recording->bytes)) == 0 ||
                 afe_fail(error, "%s", strerror(errno))) &&
                write_header(recording, error);

    if (close(recording->file) != 0 && done)
        done = afe_fail(error, "%s", strerror(errno));
    free(recording);
    return done;
}
