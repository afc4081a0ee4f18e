/* The finding for a capture or a waveform whose file ends early. */
#ifndef AFEKIT_TOOLS_COMMON_TRUNCATED_H
#define AFEKIT_TOOLS_COMMON_TRUNCATED_H

#include "model/findings.h"

static inline void afe_flag_truncated(afe_findings *findings, int64_t end_ps)
{
    static const afe_rule truncated = {"truncated", AFE_SEVERITY_WARNING, NULL,
                                       "the file is cut short, and was read up to the cut",
                                       "Export it again for the rest."};

    afe_flag(findings, &truncated, end_ps);
}

#endif
