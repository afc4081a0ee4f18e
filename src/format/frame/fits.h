/* What the files that read and write FITS frames share. */
#ifndef AFEKIT_FORMAT_FRAME_FITS_H
#define AFEKIT_FORMAT_FRAME_FITS_H

#include "format/frame/readers.h"

#include <fitsio.h>

/* Whether the current image's first row is the last line that was read out. */
bool afe_fits_is_bottom_up(fitsfile *fits);

/* Sets the sections of a frame that has its size already. */
void afe_fits_read_sections(afe_frame *frame, fitsfile *fits);

#endif
