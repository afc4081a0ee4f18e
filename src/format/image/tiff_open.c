#include "format/image/tiff_open.h"

#include "format/image/decoder.h"

#include <unistd.h>

struct afe_libtiff afe_libtiff;

bool afe_tiff_load(afe_error *error)
{
    static const char *const function_names[] = {AFE_LIBTIFF_FUNCTIONS(AFE_FUNCTION_NAME) NULL};
    static afe_library library = {AFE_LIBTIFF_PLACE, function_names, &afe_libtiff, false};

    return afe_library_load(&library, error);
}

static void keep_first(afe_error *tiff_error, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static void keep_first(afe_error *tiff_error, const char *format, va_list arguments)
{
    if (tiff_error && tiff_error->text[0] == '\0')
        vsnprintf(tiff_error->text, sizeof tiff_error->text, format, arguments);
}

#if AFE_TIFF_HAS_OPEN_OPTIONS /* with handlers for each file */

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
    TIFFOpenOptions *options = afe_libtiff.TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;

    afe_libtiff.TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, tiff_error);
    afe_libtiff.TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    afe_libtiff.TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)AFE_MAX_DECODER_BYTES);
    TIFF *tiff = afe_libtiff.TIFFFdOpenExt(descriptor, "TIFF", mode, options);
    afe_libtiff.TIFFOpenOptionsFree(options);
    return tiff;
}

#else /* one handler for the process, which cannot tell the files apart */

static TIFF *open_quietly(int descriptor, const char *mode, afe_error *tiff_error)
{
    (void)keep_first;
    afe_libtiff.TIFFSetErrorHandler(NULL);
    afe_libtiff.TIFFSetWarningHandler(NULL);
    afe_error_set(tiff_error, "libtiff gave up");
    return afe_libtiff.TIFFFdOpen(descriptor, "TIFF", mode);
}

#endif

TIFF *afe_tiff_open(int descriptor, const char *mode, afe_error *tiff_error)
{
    TIFF *tiff = open_quietly(descriptor, mode, tiff_error);
    if (!tiff)
        close(descriptor);
    return tiff;
}
