/* Something wrong in how a part was used. One finding covers every breach of one rule. */
#ifndef AFEKIT_FINDING_H
#define AFEKIT_FINDING_H

#include <stdint.h>

typedef enum afe_severity {
    AFE_SEVERITY_WARNING = 0, /* works, but not as well as the datasheet says */
    AFE_SEVERITY_ERROR = 1,
    AFE_SEVERITY_UNDECIDABLE = 2 /* a capture's samples are too far apart to tell */
} afe_severity;

/* In place of a time, where a finding has none. */
#define AFE_NO_TIME INT64_MIN

/* Only the library makes one, and may add members at its end. */
typedef struct afe_finding {
    const char *rule; /* the datasheet's symbol, where it has one */
    afe_severity severity;
    const char *problem; /* a phrase */
    const char *remedy;  /* a sentence */
    int64_t first_time_ps;
    uint64_t count;
    const char *unit; /* of the next two; NULL where nothing was measured */
    double measured;  /* the farthest from the limit */
    double limit;     /* NaN where there is none */
} afe_finding;

#endif
