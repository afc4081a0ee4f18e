/* Loads libtiff, and opens a TIFF so that libtiff stores its error message, and prints nothing. */
#ifndef AFEKIT_FORMAT_IMAGE_TIFF_OPEN_H
#define AFEKIT_FORMAT_IMAGE_TIFF_OPEN_H

#include "base/library.h"

#include <tiffio.h>

#define AFE_TIFF_HAS_OPEN_OPTIONS (TIFFLIB_VERSION >= 20221213) /* 4.5 */

/* clang-format off */
#if AFE_TIFF_HAS_OPEN_OPTIONS
#define AFE_LIBTIFF_OPENERS(X) \
    X(TIFFFdOpenExt) X(TIFFOpenOptionsAlloc) X(TIFFOpenOptionsFree) \
    X(TIFFOpenOptionsSetErrorHandlerExtR) X(TIFFOpenOptionsSetMaxSingleMemAlloc) \
    X(TIFFOpenOptionsSetWarningHandlerExtR)
#else
#define AFE_LIBTIFF_OPENERS(X) X(TIFFFdOpen) X(TIFFSetErrorHandler) X(TIFFSetWarningHandler)
#endif

#define AFE_LIBTIFF_FUNCTIONS(X) AFE_LIBTIFF_OPENERS(X) \
    X(TIFFClose) X(TIFFComputeStrip) X(TIFFComputeTile) X(TIFFDefaultStripSize) X(TIFFFlush) \
    X(TIFFGetField) X(TIFFGetFieldDefaulted) X(TIFFIsTiled) X(TIFFLastDirectory) \
    X(TIFFReadDirectory) X(TIFFReadEncodedStrip) X(TIFFReadEncodedTile) X(TIFFReadScanline) \
    X(TIFFScanlineSize64) X(TIFFSetField) X(TIFFTileRowSize64) X(TIFFWriteDirectory) \
    X(TIFFWriteScanline)
/* clang-format on */

extern struct afe_libtiff {
    AFE_LIBTIFF_FUNCTIONS(AFE_FUNCTION_POINTER)
} afe_libtiff;

/* Call it before any of the rest. */
bool afe_tiff_load(afe_error *error);

/* Takes over the descriptor. `tiff_error` gets the first error, and must outlive the handle. */
TIFF *afe_tiff_open(int descriptor, const char *mode, afe_error *tiff_error);

#endif
