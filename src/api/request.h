/* The inside of a request. */
#ifndef AFEKIT_API_REQUEST_H
#define AFEKIT_API_REQUEST_H

#include "command/command.h"

#include <afekit/tools.h>

#include <stdatomic.h>

struct afe_request {
    const afe_command *command; /* NULL if there is none of that name */
    void *fields;               /* the command's own request, which its options fill */
    afe_error error;            /* the first; empty while there is none */

    /* What `fields` points to. */
    struct afe_kept_text *texts;
    afe_array *arrays;
    size_t array_count;

    bool keeps_image;
    afe_progress_fn *progress;
    void *progress_context;
    atomic_bool is_cancelled;
};

#endif
