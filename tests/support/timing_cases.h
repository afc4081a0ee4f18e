/*
 * Tries each row of a timing table at its limit, and a picosecond beyond: live, and as a capture.
 */
#ifndef AFEKIT_TESTS_TIMING_CASES_H
#define AFEKIT_TESTS_TIMING_CASES_H

#include "support/tester.h"

#define ERROR AFE_SEVERITY_ERROR
#define WARNING AFE_SEVERITY_WARNING

typedef struct timing_case {
    const char *rule;
    double limit_ns; /* from the datasheet; negated for a maximum */
    afe_severity severity;
    unsigned mode;      /* for `open` */
    const char *script; /* X is the interval */
} timing_case;

/* Also fails if a row of the part's table has no case. */
void check_timing_cases(const afe_part *part, const timing_case *cases, size_t count,
                        void (*open)(tester *dut, const afe_part *part, unsigned mode));

#endif
