/* Estimates a video link's eye, then brings a simulated link up and sends test data over it. */
#ifndef AFEKIT_TOOLS_LINK_LINK_H
#define AFEKIT_TOOLS_LINK_LINK_H

#include "sim/config.h"
#include "tools/common/link_options.h"

typedef struct afe_link_request {
    afe_link_options link;
    afe_config config; /* its parameters alone */
    uint64_t seed;
    const char *report; /* an HTML file */
    const char *trace;  /* a VCD file */
} afe_link_request;

bool afe_tool_link(const afe_link_request *request, afe_job *job, afe_error *error);

#endif
