#include "format/image/tiff_open.h"

#include "format/image/decoder.h"

#include <unistd.h>

static void keep_first(afe_error *complaint, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static void keep_first(afe_error *complaint, const char *format, va_list arguments)
{
    if (complaint && complaint->text[0] == '\0')
        vsnprintf(complaint->text, sizeof complaint->text, format, arguments);
}

#if TIFFLIB_VERSION >= 20221213 /* 4.5 has handlers for each file */

__attribute__((format(printf, 4, 0))) static int
on_message(TIFF *tiff, void *complaint, const char *module, const char *format, va_list arguments)
{
    (void)tiff;
    (void)module;
    keep_first(complaint, format, arguments);
    return 1;
}

static TIFF *open_quietly(int descriptor, const char *mode, afe_error *complaint)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;

    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, complaint);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)AFE_MAX_DECODER_BYTES);
    TIFF *tiff = TIFFFdOpenExt(descriptor, "TIFF", mode, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

#else /* one handler for the process, which cannot tell the files apart */

static TIFF *open_quietly(int descriptor, const char *mode, afe_error *complaint)
{
    (void)keep_first;
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    afe_error_set(complaint, "libtiff gave up");
    return TIFFFdOpen(descriptor, "TIFF", mode);
}

#endif

TIFF *afe_tiff_open(int descriptor, const char *mode, afe_error *complaint)
{
    TIFF *tiff = open_quietly(descriptor, mode, complaint);
    if (!tiff)
        close(descriptor);
    return tiff;
}
