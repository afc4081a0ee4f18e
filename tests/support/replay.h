/* Writes what a jig does to a VCD file, and checks that as a capture. */
#ifndef AFEKIT_TESTS_REPLAY_H
#define AFEKIT_TESTS_REPLAY_H

#include "support/jig.h"
#include "tools/check/replay.h"

typedef struct recording {
    char path[64];
    double sample_rate_hz; /* 0 for exact times */
    afe_findings findings;
} recording;

/* Before the jig is opened. */
void recording_start(recording *r);

/* With the jig's part, and its parameters. */
const afe_findings *recording_check(recording *r, const afe_model *model);

#endif
