#include "tools/common/context.h"

#include <stdarg.h>
#include <stdio.h>

bool afe_context_continue(const afe_context *context, afe_error *error)
{
    return !context->should_continue || context->should_continue(context->user) ||
           afe_fail(error, "interrupted");
}

bool afe_context_progress(const afe_context *context, const char *what, size_t done, size_t total,
                          afe_error *error)
{
    if (context->progress)
        context->progress(context->user, what, done, total);
    return afe_context_continue(context, error);
}

void afe_context_notice(const afe_context *context, const char *format, ...)
{
    char text[512];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (context->notice)
        context->notice(context->user, text);
}
