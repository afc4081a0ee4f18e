/* Opens a TIFF so that libtiff stores its error message, and prints nothing. */
#ifndef AFEKIT_FORMAT_IMAGE_TIFF_OPEN_H
#define AFEKIT_FORMAT_IMAGE_TIFF_OPEN_H

#include "base/error.h"

#include <tiffio.h>

/* Takes over the descriptor. `tiff_error` gets the first error, and must outlive the handle. */
TIFF *afe_tiff_open(int descriptor, const char *mode, afe_error *tiff_error);

#endif
