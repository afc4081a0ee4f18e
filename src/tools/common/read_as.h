/* The line in which a command says how it read its file. */
#ifndef AFEKIT_TOOLS_COMMON_READ_AS_H
#define AFEKIT_TOOLS_COMMON_READ_AS_H

#include "report/report.h"

/* Adds nothing if the text is empty. */
static inline void afe_report_read_as(afe_item *parent, const char *text)
{
    if (*text)
        afe_report_add(parent, AFE_FIELD("read_as", "Read as"), AFE_STRING(text));
}

/* The same as a note, for a list of channels, which has no facts to line it up with. */
static inline void afe_report_read_as_note(afe_item *parent, const char *text)
{
    if (!*text)
        return;
    afe_report_data(parent, "read_as", AFE_STRING(text));
    afe_report_note(parent, "Read as %s", text);
}

#endif
