/* A finding in words, the same in every form. */
#ifndef AFEKIT_REPORT_FINDING_WORDS_H
#define AFEKIT_REPORT_FINDING_WORDS_H

#include <afekit/finding.h>

typedef struct afe_finding_words {
    const char *severity;
    char problem[512];    /* with what was measured, and the limit */
    char occurrences[96]; /* how often and when, with a comma first; or empty */
    const char *remedy;
} afe_finding_words;

afe_finding_words afe_describe_finding(const afe_finding *finding);

#endif
