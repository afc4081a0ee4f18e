/* What the files that read and write FITS frames share. */
#ifndef AFEKIT_FORMAT_FRAME_FITS_H
#define AFEKIT_FORMAT_FRAME_FITS_H

#include "format/frame/readers.h"

#include <fitsio.h>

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
