/* The first image in a FITS file. Three planes are colours, and any other count is pages. */
#include "format/frame/fits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_FILE_BYTES ((uint64_t)1 << 30)

enum { RECORD_BYTES = 2880, MAX_AXES = 3 };

/* Cameras store the first line first, unless they say otherwise. */
bool afe_fits_is_bottom_up(fitsfile *fits)
{
    char order[FLEN_VALUE] = "";
    int status = 0;

    fits_read_key_str(fits, "ROWORDER", order, NULL, &status);
    return strcmp(order, "BOTTOM-UP") == 0;
}

static bool read_planes(afe_frame *frame, fitsfile *fits, int *status, afe_error *error)
{
    const bool flips = afe_fits_is_bottom_up(fits);
    const size_t lines = frame->height * frame->channels * frame->pages;
    float *line = calloc(frame->width, sizeof *line);
    float blank = NAN;
    int has_blanks = 0;

    for (size_t i = 0; line && *status == 0 && i < lines; i++) {
        const size_t plane = i / frame->height;
        const size_t y = flips ? frame->height - 1 - i % frame->height : i % frame->height;
        float *to = frame->channels > 1 ? afe_frame_line(frame, y) + plane
                                        : afe_frame_line(frame, plane * frame->height + y);

        fits_read_img_flt(fits, 0, (LONGLONG)(i * frame->width) + 1, (LONGLONG)frame->width, blank,
                          line, &has_blanks, status);
        for (size_t x = 0; x < frame->width; x++)
            to[x * frame->channels] = line[x];
    }
    const bool allocated = line != NULL;
    free(line);
    return allocated || afe_fail_memory(error);
}

/* CFITSIO would read zeros past the end. Some writers leave out the last record's padding. */
static bool is_complete(fitsfile *fits, double data_bytes, uint64_t file_size, int *status)
{
    LONGLONG header = 0;
    LONGLONG data = 0;
    LONGLONG end = 0;

    fits_get_hduaddrll(fits, &header, &data, &end, status);
    return (fits_is_compressed_image(fits, status) ? (double)end : (double)data + data_bytes) <=
           (double)file_size;
}

static bool read_image(afe_frame *frame, fitsfile *fits, uint64_t file_size, int *status,
                       afe_error *error)
{
    LONGLONG sizes[MAX_AXES] = {1, 1, 1};
    int type = IMAGE_HDU;
    int bits = 0;
    int axes = 0;

    while (*status == 0 && axes == 0) {
        if (type == IMAGE_HDU)
            fits_get_img_paramll(fits, MAX_AXES, &bits, &axes, sizes, status);
        if (axes == 0 && fits_movrel_hdu(fits, 1, &type, status) == END_OF_FILE)
            return afe_fail(error, "the FITS file has no image");
    }
    if (*status != 0)
        return true;
    if (axes > MAX_AXES)
        return afe_fail(error, "its image has more than 3 axes");

    if (!is_complete(fits, (double)sizes[0] * (double)sizes[1] * (double)sizes[2] * abs(bits) / 8,
                     file_size, status))
        return afe_fail(error, "the file is cut short");

    frame->is_stream = axes == 1;

    snprintf(frame->form, sizeof frame->form, "FITS, BITPIX %d", bits);
    if (!afe_frame_allocate(frame, (uint64_t)sizes[0], (uint64_t)sizes[1], sizes[2] == 3 ? 3 : 1,
                            sizes[2] == 3 ? 1 : (uint64_t)sizes[2], error))
        return false;
    afe_fits_read_sections(frame, fits);
    return read_planes(frame, fits, status, error);
}

/* Reads from memory, since CFITSIO takes no stream, and treats parts of a path as commands. */
bool afe_read_fits(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                   afe_error *error)
{
    const uint64_t size = afe_file_size(input->file);
    size_t padded = (size_t)(size + RECORD_BYTES - 1) / RECORD_BYTES * RECORD_BYTES;
    fitsfile *fits = NULL;
    int status = 0;
    int ignored = 0;

    (void)hints;
    if (size > MAX_FILE_BYTES)
        return afe_fail(error, "a FITS file may have 1 GiB at most");
    void *bytes = calloc(padded, 1);
    bool done = bytes ? fread(bytes, 1, (size_t)size, input->file) == size ||
                            afe_fail(error, "it cannot be read")
                      : afe_fail_memory(error);
    if (done &&
        fits_open_memfile(&fits, "frame", READONLY, &bytes, &padded, 0, NULL, &status) == 0) {
        done = read_image(frame, fits, size, &status, error);
        fits_close_file(fits, &ignored);
    }
    free(bytes);
    if (!done || status == 0)
        return done;

    char message[FLEN_STATUS];
    fits_get_errstatus(status, message);
    return afe_fail(error, "the FITS file is damaged or cut short: %s", message);
}
