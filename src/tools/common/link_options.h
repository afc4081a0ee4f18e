/* A video link as a request describes it and a report shows it, for `link` and for `scan`. */
#ifndef AFEKIT_TOOLS_COMMON_LINK_OPTIONS_H
#define AFEKIT_TOOLS_COMMON_LINK_OPTIONS_H

#include "sim/link/transport.h"
#include "tools/common/job.h"

typedef struct afe_link_options {
    const char *cable;
    afe_optional length_m;
    afe_optional pclk_hz;
    afe_optional txcn;
    afe_optional equalizer;
    bool tune;
} afe_link_options;

bool afe_link_options_are_given(const afe_link_options *options);

/* Checks the options, and makes a setup of them and the defaults. */
bool afe_link_options_resolve(const afe_link_options *options, afe_link_setup *setup,
                              afe_error *error);

static inline double afe_link_bit_rate_hz(const afe_link *link)
{
    return link->channel.pclk_hz * AFE_WORD_BITS;
}

/* Gives the section its title and the link's figures. */
void afe_report_link(afe_item *section, const afe_transport *transport);

#endif
