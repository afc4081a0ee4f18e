#include "format/image/tiff_open.h"

#include "format/image/decoder.h"

#include <unistd.h>

static void keep_first(afe_error *tiff_error, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static void keep_first(afe_error *tiff_error, const char *format, va_list arguments)
{
    if (tiff_error && tiff_error->text[0] == '\0')
        vsnprintf(tiff_error->text, sizeof tiff_error->text, format, arguments);
}

#if TIFFLIB_VERSION >= 20221213 /* 4.5 has handlers for each file */

__attribute__((format(printf, 4, 0))) static int
on_message(TIFF *tiff, void *tiff_error, const char *module, const char *format, va_list arguments)
{
    (void)tiff;
    (void)module;
    keep_first(tiff_error, format, arguments);
    return 1;
}

static TIFF *open_quietly(int descriptor, const char *mode, afe_error *tiff_error)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;

    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, tiff_error);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)AFE_MAX_DECODER_BYTES);
    TIFF *tiff = TIFFFdOpenExt(descriptor, "TIFF", mode, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

#else /* one handler for the process, which cannot tell the files apart */

static TIFF *open_quietly(int descriptor, const char *mode, afe_error *tiff_error)
{
    (void)keep_first;
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    afe_error_set(tiff_error, "libtiff gave up");
    return TIFFFdOpen(descriptor, "TIFF", mode);
}

#endif

TIFF *afe_tiff_open(int descriptor, const char *mode, afe_error *tiff_error)
{
    TIFF *tiff = open_quietly(descriptor, mode, tiff_error);
    if (!tiff)
        close(descriptor);
    return tiff;
}
