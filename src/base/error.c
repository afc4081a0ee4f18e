#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void afe_error_set(afe_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void afe_error_append(afe_error *error, const char *format, ...)
{
    const size_t used = strlen(error->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text + used, sizeof error->text - used, format, arguments);
    va_end(arguments);
}

void afe_error_prefix(afe_error *error, const char *subject)
{
    const afe_error cause = *error;
    afe_error_set(error, "%.500s: %s", subject, cause.text);
}
