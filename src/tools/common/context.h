/* How a tool keeps in touch with its caller while it works. Each callback may be NULL. */
#ifndef AFEKIT_TOOLS_COMMON_CONTEXT_H
#define AFEKIT_TOOLS_COMMON_CONTEXT_H

#include "base/error.h"

#include <stddef.h>

struct afe_line_view;

/* One call at a time, but not always on the caller's thread. */
typedef struct afe_context {
    /* `what` is the thing that is counted, such as "line". `total` is 0 if there is no end. */
    void (*progress)(void *user, const char *what, size_t done, size_t total);
    /* False cancels the work. It is first asked before the tool makes any file. */
    bool (*should_continue)(void *user);
    /* Something about how the work was done that is no part of its result. */
    void (*notice)(void *user, const char *text);
    void *user;
    /* A line from a camera, as it comes. */
    void (*show_line)(void *user, const struct afe_line_view *view);
} afe_context;

/* False, with the error "interrupted", if the caller has cancelled the work. */
bool afe_context_continue(const afe_context *context, afe_error *error);

/* Tells the progress, and then is afe_context_continue(). */
bool afe_context_progress(const afe_context *context, const char *what, size_t done, size_t total,
                          afe_error *error);

AFE_PRINTF(2) void afe_context_notice(const afe_context *context, const char *format, ...);

#endif
