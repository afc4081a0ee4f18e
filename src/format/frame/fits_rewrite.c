/*
 * Writes a frame into a copy of the FITS file that it came from. The copy keeps the headers, the
 * data type, the row order and the other extensions. Compressed images are stored uncompressed.
 */
#include "format/frame/fits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Whether a card of a compressed image is about the image, and not about how it is stored. */
static bool describes_image(char *card)
{
    const int kind = afe_cfitsio.fits_get_keyclass(card);

    return kind != TYP_STRUC_KEY && kind != TYP_CMPRS_KEY && kind != TYP_CKSUM_KEY &&
           strncmp(card, "TTYPE", 5) != 0 && strncmp(card, "ZHECKSUM", 8) != 0 &&
           strncmp(card, "ZDATASUM", 8) != 0;
}

/* fits_img_decompress() would do, but it spoils a header whose cards are in Astropy's order. */
static void unpack_image(fitsfile *from, fitsfile *to, int *status)
{
    enum { BLOCK = 4096, MAX_AXES = 6 };
    double values[BLOCK];
    char card[FLEN_CARD];
    long sizes[MAX_AXES] = {0};
    LONGLONG count = 1;
    int bits = 0;
    int axes = 0;
    int cards = 0;
    int has_blanks = 0;

    afe_cfitsio.fits_get_img_param(from, MAX_AXES, &bits, &axes, sizes, status);
    afe_cfitsio.fits_create_img(to, bits, axes < MAX_AXES ? axes : MAX_AXES, sizes, status);
    afe_cfitsio.fits_get_hdrspace(from, &cards, NULL, status);
    for (int i = 1; i <= cards && afe_cfitsio.fits_read_record(from, i, card, status) == 0; i++) {
        if (describes_image(card))
            afe_cfitsio.fits_write_record(to, card, status);
    }
    afe_cfitsio.fits_set_hdustruc(to, status);
    afe_cfitsio.fits_set_bscale(from, 1, 0, status);
    afe_cfitsio.fits_set_bscale(to, 1, 0, status);

    for (int axis = 0; axis < axes && axis < MAX_AXES; axis++)
        count *= sizes[axis];
    for (LONGLONG done = 0; *status == 0 && done < count; done += BLOCK) {
        const LONGLONG length = count - done < BLOCK ? count - done : BLOCK;
        afe_cfitsio.fits_read_img_dbl(from, 0, done + 1, length, bits < 0 ? (double)NAN : 0, values,
                                      &has_blanks, status);
        afe_cfitsio.fits_write_img_dbl(to, 0, done + 1, length, values, status);
    }
    afe_cfitsio.fits_set_hdustruc(to, status); /* takes up the header's scaling again */
}

static bool create_copy(fitsfile **copy, FILE *original, const char *path, int *status,
                        afe_error *error)
{
    afe_fits f;
    const bool is_open = afe_fits_open(&f, original, error);

    if (is_open && afe_cfitsio.fits_create_diskfile(copy, path, &f.status) == 0) {
        do {
            if (afe_cfitsio.fits_is_compressed_image(f.fits, &f.status))
                unpack_image(f.fits, *copy, &f.status);
            else
                afe_cfitsio.fits_copy_hdu(f.fits, *copy, 0, &f.status);
        } while (afe_fits_next(&f));
    }
    *status = f.status;
    afe_fits_close(&f);
    return is_open;
}

/* How the frame's lines lie in the image. */
typedef struct layout {
    long sizes[3];
    int bits;
    long lost; /* first lines that the frame no longer has; -1 if its lines are not the image's */
} layout;

static layout layout_of(fitsfile *fits, const afe_frame *frame, int *status)
{
    long old[] = {1, 1, 1};
    layout l = {0};

    afe_cfitsio.fits_get_img_param(fits, 3, &l.bits, NULL, old, status);
    l.sizes[2] = old[2] == 3 ? 3 : 1;
    l.sizes[1] = (long)frame->height;
    l.sizes[0] = (long)afe_frame_line_length(frame) / l.sizes[2];
    l.lost = l.sizes[0] == old[0] && l.sizes[1] <= old[1] && l.sizes[2] == old[2]
                 ? old[1] - l.sizes[1]
                 : -1;
    return l;
}

static void resize(fitsfile *fits, layout *l, int *status)
{
    if (l->lost < 0)
        afe_fits_drop_sections(fits);
    else
        afe_fits_drop_lines(fits, l->sizes[1] + l->lost, l->lost, status);
    afe_cfitsio.fits_resize_img(fits, l->bits, l->sizes[2] == 3 ? 3 : 2, l->sizes, status);
}

/*
 * A value that has not changed is taken from the file, with the digits that a float cannot hold.
 * Rows only move towards the file's start, so each is read before it is overwritten.
 */
static bool update_image(fitsfile *fits, const afe_frame *frame, int *status, afe_error *error)
{
    layout l = layout_of(fits, frame, status);
    const long width = l.sizes[0];
    const long height = l.sizes[1];
    const bool flips = afe_fits_is_bottom_up(fits);
    double *row = calloc((size_t)width, sizeof *row);

    if (!row)
        return afe_fail_memory(error);
    if (l.lost < 0)
        resize(fits, &l, status);
    for (long i = 0; *status == 0 && i < height * l.sizes[2]; i++) {
        const long plane = i / height;
        const long old_row = i + (plane + !flips) * l.lost;
        const float *from =
            afe_frame_line(frame, (size_t)(flips ? height - 1 - i % height : i % height)) + plane;
        bool is_changed = l.lost != 0;

        if (l.lost >= 0)
            afe_cfitsio.fits_read_img_dbl(fits, 0, old_row * width + 1, width, 0, row, NULL,
                                          status);
        for (long x = 0; x < width; x++, from += l.sizes[2]) {
            is_changed |= (float)row[x] != *from;
            row[x] = (float)row[x] != *from ? (double)*from : row[x];
        }
        if (is_changed)
            afe_cfitsio.fits_write_img_dbl(fits, 0, i * width + 1, width, row, status);
    }
    if (l.lost > 0)
        resize(fits, &l, status);
    free(row);
    return true;
}

static void update_checksums(fitsfile *fits, int *status)
{
    int data = 0;
    int whole = 0;

    if (afe_cfitsio.fits_verify_chksum(fits, &data, &whole, status) == 0 && (data < 0 || whole < 0))
        afe_cfitsio.fits_write_chksum(fits, status);
}

static bool check_status(int status, afe_error *error)
{
    char message[FLEN_STATUS];

    if (status == NUM_OVERFLOW)
        return afe_fail(error, "the repaired values do not fit the input's data type; use npy");
    afe_cfitsio.fits_get_errstatus(status, message);
    return status == 0 || afe_fail(error, "%s", message);
}

bool afe_rewrite_fits(afe_frame_writer *writer, const afe_frame *frame, afe_error *error)
{
    fitsfile *fits = writer->fits;
    int status = 0;
    bool done = fits || create_copy(&fits, frame->fits_file, writer->path, &status, error);

    writer->fits = fits;
    if (done && status == 0 &&
        afe_cfitsio.fits_movabs_hdu(fits, frame->fits_hdu, NULL, &status) == 0) {
        done = update_image(fits, frame, &status, error);
        update_checksums(fits, &status);
    }
    return done && check_status(status, error);
}

bool afe_close_rewritten_fits(afe_frame_writer *writer, bool is_complete, afe_error *error)
{
    int status = 0;

    if (!is_complete) {
        afe_cfitsio.fits_delete_file(writer->fits,
                                     &status); /* closing would first fill what is missing */
        return false;
    }
    return check_status(afe_cfitsio.fits_close_file(writer->fits, &status), error);
}
