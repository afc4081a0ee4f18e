/* Opens a TIFF so that libtiff keeps its complaints for us, and prints nothing. */
#ifndef AFEKIT_FORMAT_IMAGE_TIFF_OPEN_H
#define AFEKIT_FORMAT_IMAGE_TIFF_OPEN_H

#include "base/error.h"

#include <tiffio.h>

/* Takes the descriptor over. `complaint` gets the first error, and must outlive the handle. */
TIFF *afe_tiff_open(int descriptor, const char *mode, afe_error *complaint);

#endif
