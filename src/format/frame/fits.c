/* Every image in a FITS file. Three planes are colours, and any other count is pages. */
#include "format/frame/fits.h"

#include "base/names.h"
#include "format/fits_header.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_FILE_BYTES ((uint64_t)1 << 30)

enum { MAX_AXES = 3 };

struct afe_cfitsio afe_cfitsio;
static const char *const function_names[] = {AFE_CFITSIO_FUNCTIONS(AFE_FUNCTION_NAME) NULL};
static afe_library library = {AFE_CFITSIO_PLACE, function_names, &afe_cfitsio, false};

/* Cameras store the first line first, unless they say otherwise. */
bool afe_fits_is_bottom_up(fitsfile *fits)
{
    char order[FLEN_VALUE] = "";
    int status = 0;

    afe_cfitsio.fits_read_key_str(fits, "ROWORDER", order, NULL, &status);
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

        afe_cfitsio.fits_read_img_flt(fits, 0, (LONGLONG)(i * frame->width) + 1,
                                      (LONGLONG)frame->width, blank, line, &has_blanks, status);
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

    afe_cfitsio.fits_get_hduaddrll(fits, &header, &data, &end, status);
    return (afe_cfitsio.fits_is_compressed_image(fits, status)
                ? (double)end
                : (double)data + data_bytes) <= (double)file_size;
}

/* The usual names of the planes that pipelines put beside a frame. */
static bool is_auxiliary(const char *name)
{
    static const char *const names[] = {"ERR", "ERROR", "UNCERT", "VAR",    "VARIANCE", "IVAR",
                                        "DQ",  "MASK",  "BPM",    "WEIGHT", "WHT"};

    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        if (afe_names_equal(name, names[i]))
            return true;
    }
    return false;
}

static bool read_image(afe_frame_file *file, afe_fits *f, afe_error *error)
{
    LONGLONG sizes[MAX_AXES] = {1, 1, 1};
    char name[FLEN_VALUE] = "";
    char kind[24];
    int type = 0;
    int bits = 0;
    int axes = 0;
    int ignored = 0;

    if (afe_cfitsio.fits_get_hdu_type(f->fits, &type, &f->status) == 0 && type == IMAGE_HDU)
        afe_cfitsio.fits_get_img_paramll(f->fits, MAX_AXES, &bits, &axes, sizes, &f->status);
    const double count = (double)sizes[0] * (double)sizes[1] * (double)sizes[2];
    if (f->status != 0 || axes == 0 || count == 0)
        return true;
    if (!is_complete(f->fits, count * abs(bits) / 8, f->size, &f->status))
        return afe_fail(error, "the file is cut short");

    afe_frame *frame = afe_frame_file_add(file, error);
    if (!frame)
        return false;
    frame->fits_file = file->input.file;
    snprintf(kind, sizeof kind, "extension %d",
             afe_cfitsio.fits_get_hdu_num(f->fits, &frame->fits_hdu) - 1);
    afe_cfitsio.fits_read_key_str(f->fits, "EXTNAME", name, NULL, &ignored);
    afe_cfitsio.fits_read_key_dbl(f->fits, "EXPTIME", &frame->exposure_s, NULL, &(int){0});
    if (frame->fits_hdu > 1 && !afe_frame_label(frame, kind, name, error))
        return false;
    if (frame->fits_hdu > 1 && (axes > MAX_AXES || is_auxiliary(name))) {
        afe_frame_file_skip(file, frame, axes > MAX_AXES ? "over 3 axes" : "errors or flags");
        return true;
    }
    if (axes > MAX_AXES)
        return afe_fail(error, "its image has more than 3 axes");

    frame->is_stream = axes == 1;
    snprintf(frame->form, sizeof frame->form, "FITS, BITPIX %d%s", bits,
             afe_fits_is_bottom_up(f->fits) ? ", last row first" : "");
    if (!afe_frame_allocate(frame, (uint64_t)sizes[0], (uint64_t)sizes[1], sizes[2] == 3 ? 3 : 1,
                            sizes[2] == 3 ? 1 : (uint64_t)sizes[2], error))
        return false;
    afe_fits_read_sections(frame, f->fits);
    return read_planes(frame, f->fits, &f->status, error);
}

static bool check_status(const afe_fits *f, afe_error *error)
{
    char message[FLEN_STATUS];

    afe_cfitsio.fits_get_errstatus(f->status, message);
    return f->status == 0 || afe_fail(error, "the FITS file is damaged or cut short: %s", message);
}

/* Reads into memory, since CFITSIO takes no stream, and treats parts of a path as commands. */
bool afe_fits_open(afe_fits *f, FILE *file, afe_error *error)
{
    const uint64_t size = afe_file_size(file);

    *f = (afe_fits){.size = (size_t)size};
    if (!afe_library_load(&library, error))
        return false;
    if (size > MAX_FILE_BYTES)
        return afe_fail(error, "a FITS file may have 1 GiB at most");
    f->padded_size =
        (f->size + AFE_FITS_RECORD_BYTES - 1) / AFE_FITS_RECORD_BYTES * AFE_FITS_RECORD_BYTES;
    f->bytes = calloc(f->padded_size, 1);
    if (!f->bytes)
        return afe_fail_memory(error);
    if (fseek(file, 0, SEEK_SET) != 0 || fread(f->bytes, 1, f->size, file) != f->size)
        return afe_fail(error, "it cannot be read");
    afe_cfitsio.fits_open_memfile(&f->fits, "frame", READONLY, &f->bytes, &f->padded_size, 0, NULL,
                                  &f->status);
    return check_status(f, error);
}

void afe_fits_close(afe_fits *f)
{
    int ignored = 0;

    if (f->fits)
        afe_cfitsio.fits_close_file(f->fits, &ignored);
    free(f->bytes);
}

/* The standard allows records of any kind after the last extension. */
bool afe_fits_next(afe_fits *f)
{
    static const char keyword[] = "XTENSION";
    LONGLONG end = 0;

    return afe_cfitsio.fits_get_hduaddrll(f->fits, NULL, NULL, &end, &f->status) == 0 &&
           f->status == 0 && end > 0 && (uint64_t)end < f->padded_size &&
           strncmp((const char *)f->bytes + end, keyword, strlen(keyword)) == 0 &&
           afe_cfitsio.fits_movrel_hdu(f->fits, 1, NULL, &f->status) == 0;
}

bool afe_read_fits(afe_frame_file *file, afe_error *error)
{
    afe_fits f;
    bool done = afe_fits_open(&f, file->input.file, error) && read_image(file, &f, error);

    while (done && afe_fits_next(&f))
        done = read_image(file, &f, error);
    done = done && check_status(&f, error) &&
           (file->count > 0 || afe_fail(error, "the FITS file has no image"));
    afe_fits_close(&f);
    return done;
}
