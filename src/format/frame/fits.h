/* What the files that read and write FITS frames share. */
#ifndef AFEKIT_FORMAT_FRAME_FITS_H
#define AFEKIT_FORMAT_FRAME_FITS_H

#include "base/library.h"
#include "format/frame/readers.h"

#include <fitsio.h>

/* clang-format off */
#define AFE_CFITSIO_FUNCTIONS(X) \
    X(fits_close_file) X(fits_copy_hdu) X(fits_create_diskfile) X(fits_create_img) \
    X(fits_delete_file) X(fits_delete_key) X(fits_get_errstatus) X(fits_get_hdrspace) \
    X(fits_get_hdu_num) X(fits_get_hdu_type) X(fits_get_hduaddrll) X(fits_get_img_param) \
    X(fits_get_img_paramll) X(fits_get_keyclass) X(fits_is_compressed_image) \
    X(fits_modify_key_dbl) X(fits_modify_key_str) X(fits_movabs_hdu) X(fits_movrel_hdu) \
    X(fits_open_memfile) X(fits_read_img_dbl) X(fits_read_img_flt) X(fits_read_key_dbl) \
    X(fits_read_key_lng) X(fits_read_key_str) X(fits_read_record) X(fits_resize_img) \
    X(fits_set_bscale) X(fits_set_hdustruc) X(fits_verify_chksum) X(fits_write_chksum) \
    X(fits_write_img_dbl) X(fits_write_record)
/* clang-format on */

/* afe_fits_open() loads them. */
extern struct afe_cfitsio {
    AFE_CFITSIO_FUNCTIONS(AFE_FUNCTION_POINTER)
} afe_cfitsio;

/* A FITS file in memory. */
typedef struct afe_fits {
    fitsfile *fits;
    int status; /* once it is set, CFITSIO's calls do nothing */
    void *bytes;
    size_t size, padded_size;
} afe_fits;

/* Opens it at the primary HDU. Close it even if this fails. */
bool afe_fits_open(afe_fits *f, FILE *file, afe_error *error);
void afe_fits_close(afe_fits *f);

/* Moves to the next extension. False after the last one, or if the status is set. */
bool afe_fits_next(afe_fits *f);

/* Whether the current image's first row is the last line that was read out. */
bool afe_fits_is_bottom_up(fitsfile *fits);

/* Sets the sections of a frame that has its size already. */
void afe_fits_read_sections(afe_frame *frame, fitsfile *fits);

/* Updates the keywords that count lines, for an image of `height` that loses its first `lost`. */
void afe_fits_drop_lines(fitsfile *fits, long height, long lost, int *status);

/* Deletes the sections, for an image whose lines are cut anew. */
void afe_fits_drop_sections(fitsfile *fits);

#endif
